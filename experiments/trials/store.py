"""The trials' logs in the database. The database decides every race."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple, cast

from django.db import transaction
from django.db.models import Q, QuerySet
from msgspec.structs import replace

from auction_core.game.commands import Command
from auction_core.game.events import Event, Interrupted, ModelCalled, Recalled, Said, TrialOpened
from experiments.eventlog.codec import decode_trial_event, encode
from experiments.models import ChatText, StoredCall, Team, Trial
from experiments.studies.pay import TrialOutcome
from experiments.trials import statements
from experiments.trials.snapshot import TrialSnapshot


class Commit(NamedTuple):
    """Events for the end of a trial's log, and the snapshot that they lead to."""

    trial: int
    events: Sequence[Event]
    snapshot: TrialSnapshot


class Retry(NamedTuple):
    """A change that lost a race, and the function that decides it again from a later snapshot."""

    trial: int
    known: TrialSnapshot
    decide: Callable[[TrialSnapshot], Commit]


def create(
    team: Team | None, trials: Iterable[tuple[int, int, TrialOpened]], at: datetime
) -> Trial:
    """Create trials that are to be played in this order, and return the last one.

    Each trial is given as its serial, its number and its first event.
    """
    trial, rows = None, []
    for serial, number, opened in trials:
        position = _position(TrialSnapshot.opened(at, opened))._asdict()
        trial = Trial.objects.create(
            team=team, after=trial, serial=serial, number=number, **position
        )
        rows.append((trial.pk, 1, at, opened))
    _insert(rows)
    return cast(Trial, trial)


def append(changes: Sequence[Commit]) -> list[bool]:
    """Commit the changes together. Return for each whether it won the race for its trial's log."""
    won, rows, snapshots = [], [], {}
    with transaction.atomic():
        seqs = statements.lock({change.trial for change in changes})
        for trial, new, snapshot in changes:
            won.append(seqs.get(trial) == snapshot.seq - len(new))  # It may have been deleted.
            if won[-1]:
                for seq, event in enumerate(new, seqs[trial] + 1):
                    rows.append(
                        (trial, seq, snapshot.clock.latest, _without_text(trial, seq, event))
                    )
                seqs[trial], snapshots[trial] = snapshot.seq, snapshot
                if (state := snapshot.state).fallbacks or state.model_moves:
                    counts = {"fallbacks": state.fallbacks, "model_moves": state.model_moves}
                    Trial.objects.filter(pk=trial).update(**counts)
        statements.update_positions(
            {trial: _position(snapshot) for trial, snapshot in snapshots.items()}
        )
        _insert(rows)
        if over := [key for key, snapshot in snapshots.items() if snapshot.state.ending]:
            Trial.objects.filter(after__in=over).update(after=None)  # Their teams may go on.
    return won


def retry(retries: Sequence[Retry]) -> list[Commit]:
    """Decide and commit under the trials' locks, so that another process cannot win again."""
    with transaction.atomic():
        statements.lock({each.trial for each in retries})
        logs = events_after([(each.trial, each.known.seq) for each in retries])
        changes = [
            each.decide(TrialSnapshot.of(log, each.known))
            for each, log in zip(retries, logs, strict=True)
        ]
        append([change for change in changes if change.events])
    return changes


def command(trial: int, given: Command, now: datetime) -> bool:
    """Run a command from outside the event loop, and return whether it caused any events.

    The referees notice within a second, as they notice another process's moves.
    """

    def decide(snapshot: TrialSnapshot) -> Commit:
        after, new = snapshot.take(given, max(now, snapshot.clock.latest))
        return Commit(trial, new, after)

    change = decide(known := load(trial))
    if change.events and not append([change])[0]:
        [change] = retry([Retry(trial, known, decide)])
    return bool(change.events)


def events(trial: int, after: int = 0) -> Iterator[tuple[datetime, Event]]:
    """Return a trial's events after a seq, with the chat texts that have not been erased."""
    return iter(events_after([(trial, after)])[0])


def events_after(known: Sequence[tuple[int, int]]) -> list[list[tuple[datetime, Event]]]:
    """Return the events after each pair of a trial and a seq. No trial may be given twice."""
    logs = statements.select(dict(known))
    return [[*_decoded(logs[trial])] for trial, _ in known]


def events_with_calls(trial: int) -> Iterator[tuple[datetime, Event]]:
    """Return all of a trial's events, and in them the prompts and replies that are not erased."""
    log, calls = list(events(trial)), StoredCall.objects.filter(trial_id=trial)
    texts = {seq: each for seq, *each in calls.values_list("seq", "prompt", "reply")}
    for seq, (at, event) in enumerate(log, 1):
        if isinstance(event, ModelCalled):
            prompt, reply = texts[seq]
            event = ModelCalled(replace(event.call, prompt=prompt, reply=reply))
        yield at, event


def logs_since_recall(trial: int) -> list[list[Event]]:
    """Return the logs of the team's earlier trials, from the latest one with a `Recalled` event."""
    own, logs = Trial.objects.get(pk=trial), list[list[Event]]()
    earlier = Trial.objects.filter(team=own.team_id, number__lt=own.number).order_by("-number")
    for key in earlier.values_list("pk", flat=True):
        logs.insert(0, [event for _, event in events(key)])
        if any(isinstance(event, Recalled) for event in logs[0]):
            break
    return logs


def load(trial: int) -> TrialSnapshot:
    return TrialSnapshot.of(events(trial), known=None)


def unfinished() -> QuerySet[Trial]:
    return Trial.objects.exclude(phase="over").order_by("pk")


def due(now: datetime) -> dict[int, int]:
    """Return the trials in which something is due, each with the number of its events."""
    due_trials = Trial.objects.filter(after=None, due_at__lte=now)
    return dict(due_trials.order_by().values_list("pk", "seq"))


def positions(trials: Collection[int]) -> dict[int, int]:
    return dict(Trial.objects.filter(pk__in=trials).order_by().values_list("pk", "seq"))


def active_trials() -> list[int]:
    """Return the unfinished trials in which anything has happened."""
    return list(unfinished().filter(seq__gt=1, after=None).values_list("pk", flat=True))


def record_time_jump(since: datetime, now: datetime) -> None:
    """Log a jump of the time from `since` to `now`, in each trial that it affects.

    Either no server ran in between, or the clock was changed. So `now` may be the earlier one.
    """
    concerned = Q(after=None) & ~Q(phase="waiting", due_at=None)
    if now < since:  # No trial may be left with an event that lies in the future.
        concerned |= Q(updated_at__gt=now)
    positions, rows = {}, []
    for trial in unfinished().filter(concerned).select_for_update():
        # A move may have got in after the last heartbeat. Time before it is not given twice.
        lost = now - max(since, trial.updated_at)
        if lost > timedelta() or now < since:
            due_at = trial.due_at and trial.due_at + lost
            positions[trial.pk] = statements.Position(trial.seq + 1, trial.phase, now, due_at, "")
            rows.append((trial.pk, trial.seq + 1, now, Interrupted(lost.total_seconds())))
    statements.update_positions(positions)
    _insert(rows)


def _position(snapshot: TrialSnapshot) -> statements.Position:
    outcome = encode(TrialOutcome.of(snapshot.state)).decode() if snapshot.state.ending else ""
    return statements.Position(
        snapshot.seq, snapshot.state.phase, snapshot.clock.latest, snapshot.due_at, outcome
    )


def _without_text(trial: int, seq: int, event: Event) -> Event:
    """Store an event's texts in a table where they can be erased. Return it without them."""
    if isinstance(event, ModelCalled):
        call = event.call
        StoredCall.objects.create(
            trial_id=trial,
            seq=seq,
            is_ok=call.status == "ok",
            tokens=call.prompt_tokens + call.reply_tokens,
            seconds=call.seconds,
            prompt=call.prompt,
            reply=call.reply,
        )
        return ModelCalled(call.without_texts())
    if not isinstance(event, Said):
        return event
    ChatText.objects.create(trial_id=trial, seq=seq, seat=event.seat, text=event.text or "")
    return replace(event, text=None)


def _decoded(rows: Sequence[statements.EventRow]) -> Iterator[tuple[datetime, Event]]:
    texts: dict[int, str] | None = None
    for trial, seq, at, body, format in rows:
        if isinstance(event := decode_trial_event(body, format), Said):
            if texts is None:
                said = ChatText.objects.filter(trial_id=trial, seq__gte=seq)
                texts = dict(said.values_list("seq", "text"))
            event = replace(event, text=texts.get(seq))
        yield at, event


def _insert(rows: Iterable[tuple[int, int, datetime, Event]]) -> None:
    statements.insert(
        [statements.EventRow(trial, seq, at, encode(e).decode()) for trial, seq, at, e in rows]
    )
