"""The trials' logs in the database. The database decides every race."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db import transaction
from django.db.models import F

from auction_core.game.events import Event, Interrupted, TrialOpened
from experiments.live.table import Table
from experiments.models import Team, Trial, TrialEvent
from experiments.records.entries import FORMAT, decode_trial_event, encode


class Change(NamedTuple):
    """Events for the end of a trial's log, and the table that they lead to."""

    trial: int
    events: Sequence[Event]
    table: Table


def create(team: Team, serial: int, number: int, opened: TrialOpened, at: datetime) -> None:
    table = Table.opened(at, opened)
    trial = Trial.objects.create(team=team, serial=serial, number=number, **_standing(table))
    _row(trial.pk, 1, at, opened).save()


def append(changes: Sequence[Change]) -> list[bool]:
    """Commit the changes together. Returns whether each came first in its trial, and so counts."""
    won, rows = [False] * len(changes), list[TrialEvent]()
    with transaction.atomic():
        # Always in one order, so that two processes cannot lock each other out.
        for index, (trial, new, table) in sorted(enumerate(changes), key=lambda c: c[1].trial):
            follows = table.seq - len(new)
            if Trial.objects.filter(pk=trial, seq=follows).update(**_standing(table)):
                won[index], at = True, table.clock.latest
                rows += (_row(trial, seq, at, e) for seq, e in enumerate(new, follows + 1))
        TrialEvent.objects.bulk_create(rows)
    return won


def events(trial: int, after: int = 0) -> Iterator[tuple[datetime, Event]]:
    rows = TrialEvent.objects.filter(trial_id=trial, seq__gt=after).order_by("seq")
    return ((at, decode_trial_event(body)) for at, body in rows.values_list("at", "body"))


def load(trial: int, known: Table | None = None) -> Table:
    """The table as the log has it, reading only what `known` lacks."""
    log = events(trial, known.seq if known else 0)
    return (known or Table.opened(*next(log))).after(log)


def due(now: datetime) -> list[int]:
    return list(Trial.objects.filter(due_at__lte=now).order_by().values_list("pk", flat=True))


def positions(trials: Collection[int]) -> dict[int, int]:
    return dict(Trial.objects.filter(pk__in=trials).order_by().values_list("pk", "seq"))


def visited() -> list[int]:
    """The unfinished trials in which anything has happened."""
    return list(Trial.objects.exclude(phase="over").filter(seq__gt=1).values_list("pk", flat=True))


def give_back(since: datetime, now: datetime) -> None:
    """Log that no server ran from `since` until `now`, in each trial with a clock running."""
    running = Trial.objects.filter(phase__in=["offers", "revision"])
    timed = running | Trial.objects.filter(due_at__isnull=False)
    for trial in timed.select_for_update().order_by("pk"):
        # A move may have got in since the outage ended. Time before it is not given twice.
        lost = now - max(since, trial.updated_at)
        if lost > timedelta():
            Trial.objects.filter(pk=trial.pk).update(
                seq=trial.seq + 1, updated_at=now, due_at=F("due_at") + lost
            )
            _row(trial.pk, trial.seq + 1, now, Interrupted(lost.total_seconds())).save()


def _standing(table: Table) -> dict[str, object]:
    return {
        "seq": table.seq,
        "phase": table.state.phase,
        "updated_at": table.clock.latest,
        "due_at": table.due_at,
    }


def _row(trial: int, seq: int, at: datetime, event: Event) -> TrialEvent:
    return TrialEvent(trial_id=trial, seq=seq, at=at, format=FORMAT, body=encode(event).decode())
