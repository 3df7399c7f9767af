"""Running the lobby, and not keeping teams waiting for people who have gone."""

from datetime import datetime

from django.dispatch import receiver

from auction_core.game.commands import Cover, Fill
from auction_core.game.events import Interrupted
from experiments.eventlog.session_events import Briefed, Queued, Seated, TeamFormed
from experiments.eventlog.session_state import seat_of
from experiments.models import Participant, Session, Trial
from experiments.sessions import presence, store
from experiments.sessions.lobby import Order, due_lobby_events
from experiments.sessions.steps import is_awaited, preparation, treatments_of
from experiments.studies.study import Study
from experiments.trials import store as trials
from experiments.trials.heartbeat import time_jumped


def run_lobbies(now: datetime) -> None:
    visited = Participant.objects.filter(present_until__gt=now).values("session")
    for session in Session.objects.filter(gathering=True, pk__in=visited):
        company, rules = (
            presence.who_is_connected(session, now),
            store.frozen_study(session).file.lobby,
        )
        # This check takes no lock, because usually nothing is due.
        if due_lobby_events(store.current(session), rules, company, now):
            with store.writing(session, now) as writer:
                run_lobby(writer)


def run_lobby(writer: store.SessionWriter, order: Order | None = None) -> None:
    session, study = writer.session, store.frozen_study(writer.session)
    company = presence.who_is_connected(session, writer.now)
    due = due_lobby_events(writer.state, study.file.lobby, company, writer.now, order)
    writer.record(*due)
    for number in (event.participant for event in due if isinstance(event, Briefed)):
        # The practice was for the old role.
        session.participants.filter(number=number).update(practice=None)
        queue_if_ready(writer, study, number)
    for team in (event.team for event in due if isinstance(event, TeamFormed)):
        plan = writer.state.teams[team]
        for member in range(1, len(plan.roles) + 1):
            if member not in plan.members:
                seat_agent(writer, team, member)


def queue_if_ready(writer: store.SessionWriter, study: Study, number: int) -> None:
    """Send someone who is now ready to the lobby, or to their seat if teams are set by links."""
    person = writer.state.people[number]
    treatments = treatments_of(study, writer.state, person)
    if person.status != "preparing" or preparation(treatments, person):
        return
    if study.file.lobby.grouping == "links" and person.brief:
        writer.record(Seated(number, *person.brief))
    else:
        writer.record(Queued(number))


def seat_agent(writer: store.SessionWriter, team: int, member: int) -> None:
    """Put an agent in a member's seat, in each of the team's trials that is not over."""
    scheduled = writer.state.teams[team].trials
    for trial in trials.unfinished().filter(team__session=writer.session, team__number=team):
        trials.command(trial.pk, Fill(scheduled[trial.number - 1].seats[member - 1]), writer.now)


def give_up_place(writer: store.SessionWriter, number: int) -> None:
    """Give a released participant's place to an agent, if a team counts on that participant."""
    person = writer.state.people[number]
    by_links = store.frozen_study(writer.session).file.lobby.grouping == "links"
    if place := person.place or (person.brief if by_links else None):
        seat_agent(writer, *place)


def cover_absent_members(now: datetime) -> None:
    """Let waiting trials start without the members who are not going to come.

    They are those with no page open for the grace period, and those who let the team wait in vain
    before its previous trial. Any of them takes their seat back on opening the board.
    """
    waiting = Trial.objects.filter(phase="waiting", after=None, due_at__gt=now).exclude(team=None)
    seen: dict[int, dict[int, datetime]] = {}
    for trial in waiting.select_related("team__session"):
        if not (team := trial.team):
            continue
        state = store.current(team.session)
        if team.session_id not in seen:
            seen[team.session_id] = presence.last_seen(team.session)
        plan = state.teams[team.number]
        scheduled = plan.trials[trial.number - 1]
        treatment = store.frozen_study(team.session).treatment(scheduled.treatment)
        gone = now - presence.absence_timeout(treatment)
        outcomes = store.progress(team.session, [team.number]).outcomes if trial.number > 1 else {}
        for person in (state.people[number] for number in plan.members.values()):
            has_left = seen[team.session_id].get(person.number, now) <= gone
            if has_left or not is_awaited(state, person, scheduled, outcomes):
                trials.command(trial.pk, Cover(seat_of(person, scheduled)), now)


@receiver(time_jumped)
def record_time_jump(since: datetime, now: datetime, **signal: object) -> None:
    """Log a jump of the time from `since` to `now`, in each lobby in which someone is waiting."""
    presence.shift_after_time_jump(since, now)
    for session in Session.objects.filter(gathering=True).order_by("pk"):
        with store.writing(session, now) as writer:
            if any(person.status == "waiting" for person in writer.state.unseated()):
                writer.record(Interrupted((now - since).total_seconds()))
