"""Opening a session in the database: for a study, a demo, a preview or a rehearsal."""

import dataclasses
import secrets
from collections.abc import Iterable
from itertools import groupby

from django.db import transaction
from django.utils import timezone

from auction_core.errors import InputError
from auction_core.game.events import TrialOpened
from auction_core.text import storable
from experiments.eventlog.session_events import Purpose, TeamFormed
from experiments.eventlog.session_state import SessionState
from experiments.models import Participant, Session, Team
from experiments.models.tokens import new_code
from experiments.sessions import store
from experiments.sessions.participants import admit
from experiments.sessions.planning import opening_events
from experiments.studies.schedule import PlannedTrial, Schedule
from experiments.studies.study import Study
from experiments.trials import store as trials

MOST_TRIALS = 20_000


def open_session(
    study: Study, teams: int, code: str | None = None, teams_before: int = 0
) -> Session:
    """Schedule every trial, and give a personal link to each place for a person."""
    schedule = _schedule(study, teams, teams_before)
    return _open(schedule, schedule.trials(teams), "study", code)


def open_demo(study: Study) -> Session:
    """Open a session of one team. Every seat has a link, so a person can replace an agent."""
    schedule = _schedule(study, 1)
    planned = (
        dataclasses.replace(trial, seats=tuple(trial.setup.structure.seats))
        for trial in schedule.trials(1)
    )
    return _open(schedule, planned, "demo")


def open_rehearsal(study: Study, teams: int, code: str | None = None) -> Session:
    schedule = _schedule(study, teams)
    return _open(schedule, (t.without_people() for t in schedule.trials(teams)), "rehearsal", code)


def open_preview(study: Study, treatment: int, seat: int, code: str | None = None) -> Session:
    """Open a session in which one person goes through one treatment, with agents as teammates."""
    schedule = _schedule(study, 1)
    alone = dataclasses.replace(study.treatments[treatment], people=(seat,))
    return _open(schedule, schedule.team_trials(1, [alone]), "preview", code)


def check_size(study: Study, teams: int) -> None:
    if teams * study.most_trials > MOST_TRIALS:
        raise InputError(
            f"A session holds at most {MOST_TRIALS:,} trials. "
            f"Launch at most {MOST_TRIALS // study.most_trials:,} teams."
        )


def teams_so_far(study: Study) -> int:
    """Return the number of teams so far in the sessions with this study's title and seed."""
    if study.file.seed is None:
        return 0
    for session in Session.objects.filter(title=study.file.title, purpose="study").order_by("-pk"):
        if (state := store.current(session)).opened.seed == study.file.seed:
            return state.opened.teams_before + len(state.teams)
    return 0


def find_session(code: str) -> Session:
    if session := Session.objects.filter(code=storable(code).strip().lower()).first():
        return session
    recent = "; ".join(f"{s.code} ({s.title})" for s in Session.objects.order_by("-id")[:5])
    raise InputError(
        f"There is no session {code}. "
        + (f"The latest are: {recent}." if recent else "This data folder holds no sessions.")
    )


def _schedule(study: Study, teams: int, teams_before: int = 0) -> Schedule:
    check_size(study, teams)
    if study.file.seed is not None:
        return Schedule(study, study.file.seed, teams_before=teams_before)
    if teams_before:
        raise InputError(
            f"{study.source.name}: has no seed, so each session draws its own order of treatments, "
            "and cannot go on from earlier ones. Put a line such as seed = 1 at the top."
        )
    return Schedule(study, secrets.randbits(53))  # 53 bits survive any JSON reader.


def _open(
    schedule: Schedule, drawn: Iterable[PlannedTrial], purpose: Purpose, code: str | None = None
) -> Session:
    planned, now, file = list(drawn), timezone.now(), schedule.study.file
    log = list(opening_events(schedule, planned, purpose))
    by_links = file.lobby.grouping == "links"
    with transaction.atomic():
        session = Session.objects.create(
            code=code or new_code(), title=file.title, purpose=purpose, opened_at=now
        )
        store.append(session, 0, now, log)
        writer = store.SessionWriter(session, SessionState.of((now, event) for event in log), now)
        for number, own in groupby(planned, key=lambda trial: trial.team):
            team = Team.objects.create(session=session, number=number)
            trials.create(team, [(t.serial, t.number, TrialOpened(t.setup)) for t in own], now)
        plans = writer.state.teams.items()
        participants = Participant.objects.bulk_create(
            Participant(session=session, team=team, member=member)
            for team, member in writer.state.places()
        )
        writer.record(*(TeamFormed(number) for number, plan in plans if by_links or not plan.roles))
        if by_links and not file.pages.consent:
            # Without a consent page, nobody has to click to be admitted.
            for participant in participants:
                admit(writer, schedule.study, participant)
    return session
