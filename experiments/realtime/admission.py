"""Finding the participant, trial and seat that a socket's link gives access to."""

from typing import NamedTuple

from auction_core.game.commands import Actor
from experiments.eventlog.session_state import seat_of
from experiments.models import Participant, Team, Trial
from experiments.realtime.attendance import ConnectedParticipant
from experiments.sessions import presence, store
from experiments.sessions.participants import delegate
from experiments.sessions.practice import PRACTICE, practice_of
from experiments.sessions.steps import TeamProgress, missed_before, step_of, treatments_of


class Destination(NamedTuple):
    trial: int
    number: int
    seat: int | None


class Admission(NamedTuple):
    guest: ConnectedParticipant | None
    destination: Destination | None
    released: bool = False
    actor: Actor = "human"
    missed_in_a_row: int = 0


def find_guest(token: str) -> ConnectedParticipant | None:
    found = Participant.objects.select_related("session").filter(token=token).first()
    if not (found and found.number):
        return None
    state, study = store.current(found.session), store.frozen_study(found.session)
    treatment = treatments_of(study, state, state.people[found.number])[0]
    return ConnectedParticipant(
        found.session, found.pk, found.number, presence.absence_timeout(treatment)
    )


def hand_to_agent(token: str) -> None:
    if participant := Participant.objects.select_related("session").filter(token=token).first():
        with store.writing(participant.session) as writer:
            delegate(writer, store.frozen_study(participant.session), participant)


def find_seat(token: str, number: int | None) -> Admission:
    if not (guest := find_guest(token)):
        return Admission(None, None)
    state = store.current(guest.session)
    person = state.people[guest.number]
    if person.released:
        return Admission(guest, None, released=True)
    if number == PRACTICE:
        step = step_of(store.frozen_study(guest.session), state, person, TeamProgress({}))
        if step.page != "practice":
            return Admission(guest, None)
        practice, seat = practice_of(guest.session, guest.number)
        return Admission(guest, Destination(practice, PRACTICE, seat))
    team = person.place and guest.session.teams.get(number=person.place.team)
    if not (team and (trial := reachable_trial(team, number))):
        return Admission(guest, None)
    scheduled = state.teams[team.number].trials[trial.number - 1]
    treatment = store.frozen_study(guest.session).treatment(scheduled.treatment)
    outcomes = store.progress(guest.session, [team.number]).outcomes if trial.number > 1 else {}
    return Admission(
        guest._replace(patience=presence.absence_timeout(treatment)),
        Destination(trial.pk, trial.number, seat_of(person, scheduled)),
        actor=person.actor,
        missed_in_a_row=missed_before(state, person, scheduled, outcomes),
    )


def admit_spectator(token: str, number: int | None, experimenter: bool) -> Admission:
    """Admit a spectator to a team's trial. Outside the demo, only an experimenter may watch."""
    team = Team.objects.select_related("session").filter(token=token).first()
    trial = reachable_trial(team, number) if team and (experimenter or team.session.demo) else None
    return Admission(None, Destination(trial.pk, trial.number, None) if trial else None)


def reachable_trial(team: Team, number: int | None = None) -> Trial | None:
    """Return the team's current trial, or an earlier one by its number. Later ones stay hidden."""
    current = team.current_trial()
    if number is None or number == current.number:
        return current
    return team.trials.filter(number=number).first() if number < current.number else None
