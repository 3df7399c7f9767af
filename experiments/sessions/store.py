"""A session's own log in the database. One lock for each session decides every race."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import msgspec
from django.db import transaction
from django.utils import timezone
from msgspec.structs import replace

from experiments import models
from experiments.eventlog.codec import FORMAT, decode_session_event, encode
from experiments.eventlog.session_events import SessionLogEvent, SurveyAnswer, SurveyAnswered
from experiments.eventlog.session_state import SessionState
from experiments.models import Session, SurveyAnswers, Trial
from experiments.sessions.steps import TeamProgress
from experiments.studies.pay import TrialOutcome
from experiments.studies.study import Study, load_study

_decode_answers = msgspec.json.Decoder(tuple[SurveyAnswer, ...]).decode
_decode_outcome = msgspec.json.Decoder(TrialOutcome).decode


@dataclass
class _SessionCache:
    """What this process has read of one session. It may lag behind the log, but is never ahead."""

    state: SessionState | None = None
    study: Study | None = None


@lru_cache(maxsize=64)
def _cache_of(code: str) -> _SessionCache:
    return _SessionCache()


def current(session: Session) -> SessionState:
    known = _cache_of(session.code)
    state = known.state
    known.state = state.after(_log(session, state.seq)) if state else SessionState.of(_log(session))
    return known.state


def frozen_study(session: Session) -> Study:
    known = _cache_of(session.code)
    known.study = known.study or load_study(current(session).opened.study, is_frozen=True)
    return known.study


def whole_log(session: Session) -> list[tuple[datetime, SessionLogEvent]]:
    """Return the session's log, with the survey answers that have not been erased put back in."""
    log = list(_log(session))
    for seq, body in session.answers.filter(seq__lte=len(log)).values_list("seq", "body"):
        at, event = log[seq - 1]
        log[seq - 1] = at, replace(event, answers=_decode_answers(body))
    return log


def stored_answers(
    session: Session, participant: int
) -> dict[tuple[str, int | None], tuple[SurveyAnswer, ...]]:
    """Return a participant's answers, keyed by the survey's name and the trial that it followed."""
    bodies = dict(session.answers.filter(participant=participant).values_list("seq", "body"))
    rows = (
        session.events.filter(seq__in=bodies).order_by("seq").values_list("seq", "body", "format")
    )
    return {
        (event.survey, event.trial): _decode_answers(bodies[seq])
        for seq, body, format in rows
        if isinstance(event := decode_session_event(body, format), SurveyAnswered)
    }


def progress(session: Session, teams: Iterable[int] | None = None) -> TeamProgress:
    trials = Trial.objects.filter(team__session=session).exclude(phase="waiting").order_by()
    if teams is not None:
        trials = trials.filter(team__number__in=teams)
    rows = list(trials.values_list("serial", "outcome"))
    return TeamProgress(
        {serial: _decode_outcome(outcome) for serial, outcome in rows if outcome},
        frozenset(serial for serial, outcome in rows if not outcome),
    )


class SessionWriter:
    """Writes to a session's log while holding its lock. `state` includes what it has written."""

    def __init__(self, session: Session, state: SessionState, now: datetime) -> None:
        self.session, self.state, self.now = session, state, now

    def record(self, *events: SessionLogEvent) -> None:
        append(self.session, self.state.seq, self.now, events)
        self.state = self.state.after((self.now, event) for event in events)


@contextmanager
def writing(session: Session, now: datetime | None = None) -> Iterator[SessionWriter]:
    """Open a transaction that holds the session's lock, and yield a writer for its log.

    Inside it, read the writer's state. `current` would cache events that are not committed yet.
    """
    frozen_study(session)
    with transaction.atomic():
        Session.objects.select_for_update(no_key=True).get(pk=session.pk)
        writer = SessionWriter(session, before := current(session), now or timezone.now())
        yield writer
        if writer.state is not before:
            gathering = bool(writer.state.unseated())
            Session.objects.filter(pk=session.pk).update(gathering=gathering)


def append(session: Session, after: int, at: datetime, events: Iterable[SessionLogEvent]) -> None:
    rows = []
    for seq, event in enumerate(events, after + 1):
        if isinstance(event, SurveyAnswered):
            answers, event = encode(event.answers).decode(), replace(event, answers=None)
            SurveyAnswers.objects.create(
                session=session, seq=seq, participant=event.participant, body=answers
            )
        body = encode(event).decode()
        rows.append(models.SessionEvent(session=session, seq=seq, at=at, format=FORMAT, body=body))
    models.SessionEvent.objects.bulk_create(rows)


def _log(session: Session, after: int = 0) -> Iterator[tuple[datetime, SessionLogEvent]]:
    rows = session.events.filter(seq__gt=after).order_by("seq").values_list("at", "body", "format")
    return ((at, decode_session_event(body, format)) for at, body, format in rows)
