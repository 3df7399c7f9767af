"""Turning a session's logs into the rows of its tables."""

from collections.abc import Iterable, Iterator, Sequence

from experiments.eventlog.entries import Entry
from experiments.eventlog.logs import SessionLog
from experiments.export.columns import NamedRow, Table
from experiments.export.session_rows import SESSION_ROWS
from experiments.export.tables import tables
from experiments.export.trial_rows import TRIAL_ROWS
from experiments.spreadsheets import FieldValue
from experiments.studies.pay import TrialOutcome

Tabled = dict[str, list[list[FieldValue]]]
"""Lists of rows, keyed by the name of their file."""


def tabulate(log: SessionLog) -> Iterator[tuple[Sequence[Entry], Tabled]]:
    """Yield each trial's entries with its rows, and last the rows that need the whole session."""
    described = {table.name: table for table in tables(log)}
    outcomes: dict[int, TrialOutcome] = {}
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


def _cells(table: Table, rows: Iterable[NamedRow], **shared: int) -> list[list[FieldValue]]:
    names = [column.name for column in table.columns]
    return [[row.get(name, shared.get(name)) for name in names] for row in rows]
