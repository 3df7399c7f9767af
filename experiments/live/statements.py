"""The statements that run for every move. Through the ORM they cost more than the rules do."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from django.db import connection

from experiments.records.entries import FORMAT


class Position(NamedTuple):
    """The columns of a `Trial` that follow from its log."""

    seq: int
    phase: str
    updated_at: datetime
    due_at: datetime | None
    outcome: str


def advance(trial: int, follows: int, to: Position) -> bool:
    """Whether the trial still stood at `follows`."""
    stored = connection.ops.adapt_datetimefield_value
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE experiments_trial SET seq = %s, phase = %s, updated_at = %s, due_at = %s, "
            "outcome = %s WHERE id = %s AND seq = %s",
            [
                to.seq,
                to.phase,
                stored(to.updated_at),
                stored(to.due_at),
                to.outcome,
                trial,
                follows,
            ],
        )
        return bool(cursor.rowcount)


def insert(rows: Iterable[tuple[int, int, datetime, str]]) -> None:
    """Each row is a trial, a seq, a time and an event's body."""
    stored = connection.ops.adapt_datetimefield_value
    with connection.cursor() as cursor:
        cursor.executemany(
            "INSERT INTO experiments_trialevent (trial_id, seq, at, format, body) "
            "VALUES (%s, %s, %s, %s, %s)",
            [(trial, seq, stored(at), FORMAT, body) for trial, seq, at, body in rows],
        )


def select(trial: int, after: int) -> Iterator[tuple[int, datetime, str]]:
    """Each later event's seq, time and body."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT seq, at, body FROM experiments_trialevent "
            "WHERE trial_id = %s AND seq > %s ORDER BY seq",
            [trial, after],
        )
        rows = cursor.fetchall()
    # Django keeps both databases in UTC, and SQLite does not say so.
    return ((seq, at.replace(tzinfo=UTC), body) for seq, at, body in rows)
