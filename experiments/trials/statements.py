"""The SQL statements that run for every move, each for many trials at once.

Through the ORM they cost more than the rules do. And after each statement, the database's thread
has to wait for its turn in the interpreter, so there must be few of them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from django.db import connection

from experiments.eventlog.codec import FORMAT

_ROWS_AT_ONCE = 1000


class Position(NamedTuple):
    """The columns of a `Trial` that follow from its log."""

    seq: int
    phase: str
    updated_at: datetime
    due_at: datetime | None
    outcome: str


class EventRow(NamedTuple):
    trial: int
    seq: int
    at: datetime
    body: str
    format: int = FORMAT


def lock(trials: Collection[int]) -> dict[int, int]:
    """Lock the trials until the transaction ends, and return the seq of each one."""
    # Rows are always locked in the same order, so that two processes cannot deadlock. On SQLite,
    # the transaction has locked the whole database already.
    locking = "FOR NO KEY UPDATE" if connection.vendor == "postgresql" else ""
    sql = f"SELECT id, seq FROM experiments_trial WHERE id IN (VALUES {{}}) ORDER BY id {locking}"
    return dict(_run(sql, "(%s)", [(trial,) for trial in sorted(trials)]))


def update_positions(positions: Mapping[int, Position]) -> None:
    stored = connection.ops.adapt_datetimefield_value
    time = "%s::timestamptz" if connection.vendor == "postgresql" else "%s"
    _run(
        "UPDATE experiments_trial SET seq = new.column2, phase = new.column3, "
        "updated_at = new.column4, due_at = new.column5, outcome = new.column6 "
        "FROM (VALUES {}) AS new WHERE id = new.column1",
        f"(%s, %s, %s, {time}, {time}, %s)",
        [
            (trial, seq, phase, stored(updated_at), stored(due_at), outcome)
            for trial, (seq, phase, updated_at, due_at, outcome) in positions.items()
        ],
    )


def insert(rows: Sequence[EventRow]) -> None:
    stored = connection.ops.adapt_datetimefield_value
    times = {at: stored(at) for at in {row.at for row in rows}}
    _run(
        "INSERT INTO experiments_trialevent (trial_id, seq, at, body, format) VALUES {}",
        "(%s, %s, %s, %s, %s)",
        [(trial, seq, times[at], body, format) for trial, seq, at, body, format in rows],
    )


def select(after: Mapping[int, int]) -> Mapping[int, list[EventRow]]:
    """Return each trial's events after the seq that is given for it."""
    logs = defaultdict(list)
    for trial, seq, at, body, format in _run(
        "SELECT trial_id, seq, at, body, format FROM (VALUES {}) AS known "
        "JOIN experiments_trialevent ON trial_id = known.column1 AND seq > known.column2 "
        "ORDER BY trial_id, seq",
        "(%s, %s)",
        [*after.items()],
    ):
        # Django keeps both databases in UTC, and SQLite does not say so.
        logs[trial].append(EventRow(trial, seq, at.replace(tzinfo=UTC), body, format))
    return logs


def _run(sql: str, row: str, values: Sequence[Sequence[Any]]) -> list[Any]:
    """Run a statement, with its braces replaced by one copy of `row` for each of the values."""
    found: list[Any] = []
    with connection.cursor() as cursor:
        for some in _chunks(values):
            cursor.execute(sql.format(", ".join([row] * len(some))), [v for r in some for v in r])
            found += cursor.fetchall() if sql.startswith("SELECT") else []
    return found


def _chunks(values: Sequence[Sequence[Any]]) -> Iterator[Sequence[Sequence[Any]]]:
    return (values[n : n + _ROWS_AT_ONCE] for n in range(0, len(values), _ROWS_AT_ONCE))
