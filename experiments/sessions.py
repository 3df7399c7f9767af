"""Opening a session in the database, and reading its logs back."""

import secrets
from collections.abc import Iterator
from itertools import groupby

from django.db import transaction
from django.utils import timezone

from auction_core.errors import InputError
from auction_core.game.events import TrialOpened
from experiments.live import store
from experiments.models import Participant, Session, SessionEvent, Team, Trial
from experiments.records.entries import (
    FORMAT,
    Entry,
    decode_session_event,
    encode,
    session_log,
)
from experiments.records.logs import SessionLog, TrialLog, scheduled_trials
from experiments.studies.schedule import Schedule
from experiments.studies.study import Study

MOST_TRIALS = 20_000


def open_session(study: Study, teams: int, demo: bool = False) -> Session:
    """Schedule every trial, and give a link to each person. In a demo every seat gets one."""
    if teams * max(t.file.game.trials for t in study.treatments) > MOST_TRIALS:
        raise InputError(f"A session holds at most {MOST_TRIALS:,} trials. Launch fewer teams.")
    # 53 bits survive any JSON reader.
    seed = secrets.randbits(53) if study.file.seed is None else study.file.seed
    schedule = Schedule(study, seed)
    planned, now = list(schedule.trials(teams)), timezone.now()
    with transaction.atomic():
        session = Session.objects.create(title=study.file.title, demo=demo, opened_at=now)
        SessionEvent.objects.bulk_create(
            SessionEvent(session=session, seq=seq, at=now, format=FORMAT, body=encode(e).decode())
            for seq, e in enumerate(session_log(schedule, planned, simulated=False), 1)
        )
        for number, trials in groupby(planned, key=lambda trial: trial.team):
            team = Team.objects.create(session=session, number=number)
            treatment = schedule.treatment(number)
            seats = treatment.structure.seats if demo else treatment.people
            Participant.objects.bulk_create(Participant(team=team, seat=seat) for seat in seats)
            for trial in trials:
                store.create(team, trial.serial, trial.number, TrialOpened(trial.setup), now)
    return session


def find_session(code: str) -> Session:
    if session := Session.objects.filter(code=code.strip().lower()).first():
        return session
    recent = "; ".join(f"{s.code} ({s.title})" for s in Session.objects.order_by("-id")[:5])
    raise InputError(
        f"There is no session {code}. "
        + (f"The latest are: {recent}." if recent else "This data folder holds no sessions.")
    )


def stored_log(session: Session) -> SessionLog:
    """The session's logs as they stand. Play may go on while they are read."""
    own = [
        Entry(row.format, session.code, None, row.seq, row.at, decode_session_event(row.body))
        for row in session.events.order_by("seq")
    ]

    def trials() -> Iterator[TrialLog]:
        ids = dict(Trial.objects.filter(team__session=session).values_list("serial", "id"))
        for scheduled in scheduled_trials(own):
            entries = [
                Entry(FORMAT, session.code, scheduled.trial, seq, at, event)
                for seq, (at, event) in enumerate(store.events(ids[scheduled.trial]), 1)
            ]
            yield TrialLog(scheduled, entries)

    return SessionLog(own, trials())


def reachable_trial(team: Team, number: int | None = None) -> Trial | None:
    """The team's current trial, or an earlier one by its number. A later one would be a preview."""
    current = team.trials.exclude(phase="over").first() or team.trials.last()
    if current is None or number is None or number == current.number:
        return current
    return team.trials.filter(number=number).first() if number < current.number else None
