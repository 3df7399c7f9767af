"""From a session's logs to the cells of its tables."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from experiments.records.columns import Table, tables
from experiments.records.entries import Entry
from experiments.records.logs import SessionLog
from experiments.records.session_rows import SESSION_ROWS
from experiments.records.trial_rows import TRIAL_ROWS, Row
from experiments.studies.pay import Outcome

Cell = int | float | str | Decimal | datetime | None
Tabled = dict[str, list[list[Cell]]]
"""Rows, by the name of their file."""

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE = re.compile(r"-[0-9]+")


def tabulate(log: SessionLog) -> Iterator[tuple[Sequence[Entry], Tabled]]:
    """Each trial's entries with its rows, and last the rows that need the whole session."""
    described = {table.name: table for table in tables(log.opened.factors)}
    outcomes: dict[int, Outcome] = {}
    for trial in log.trials:
        serial, team = trial.scheduled.trial, log.state.teams[trial.scheduled.team]
        if team.members and trial.outcome:
            outcomes[serial] = trial.outcome
        yield (
            trial.entries,
            {
                described[name].file: _cells(described[name], rows(trial, team), trial=serial)
                for name, rows in TRIAL_ROWS.items()
            },
        )
    yield (
        (),
        {
            described[name].file: _cells(described[name], rows(log, outcomes))
            for name, rows in SESSION_ROWS.items()
        },
    )


def looks_like_a_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _NEGATIVE.fullmatch(text)


def csv_rows(rows: Iterable[list[Cell]]) -> Iterator[list[str]]:
    return (list(map(csv_field, row)) for row in rows)


def csv_field(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        # An apostrophe stops a spreadsheet from running someone's text as a formula.
        return f"'{value}" if looks_like_a_formula(value) else value
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _cells(table: Table, rows: Iterable[Row], **shared: int) -> list[list[Cell]]:
    names = [column.name for column in table.columns]
    return [[row.get(name, shared.get(name)) for name in names] for row in rows]
