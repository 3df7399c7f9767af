"""What a participant's steps do to the session's log."""

from collections.abc import Sequence

from experiments.models import Participant
from experiments.sessions import events, presence
from experiments.sessions.gathering import give_up_place, move_on
from experiments.sessions.lobby import wanted_place
from experiments.sessions.state import Place
from experiments.sessions.store import Scribe
from experiments.studies.study import Study


def admit(scribe: Scribe, study: Study, participant: Participant, asked: bool = True) -> None:
    """Log an arrival, with a role to prepare for. Someone for whom no place is left is released."""
    number = participant.number = len(scribe.state.people) + 1
    participant.save(update_fields=["number"])
    consented = asked and bool(study.file.pages.consent)
    scribe.record(events.Arrived(number, consented, participant.desk))
    if study.file.lobby.grouping != "links":
        # Their page has yet to connect, and the next to arrive must not be given their place.
        presence.went([participant.pk], scribe.now)
    if scribe.state.ended:
        scribe.record(events.Released(number, "ended"))
    elif briefed := _briefing(scribe, study, participant, number):
        scribe.record(briefed)
        move_on(scribe, study, number)
    else:
        scribe.record(events.Released(number, "full"))


def delegate(scribe: Scribe, study: Study, participant: Participant) -> None:
    participant.refresh_from_db(fields=["number"])
    if participant.number is None:
        admit(scribe, study, participant, asked=False)
    if (person := scribe.state.people[participant.number or 0]).actor == "human":
        scribe.record(events.Delegated(person.number))
        move_on(scribe, study, person.number)


def take_quiz(
    scribe: Scribe, study: Study, number: int, answers: Sequence[events.QuizAnswer]
) -> None:
    attempt, rules = scribe.state.people[number].attempts + 1, study.file.quiz
    scribe.record(events.QuizAnswered(number, attempt, tuple(answers)))
    last = attempt >= rules.attempts
    if all(answer.correct for answer in answers) or (last and rules.on_failure == "continue"):
        scribe.record(events.PageDone(number, "quiz"))
    elif last:
        scribe.record(events.Released(number, "quiz"))
        give_up_place(scribe, number)


def _briefing(
    scribe: Scribe, study: Study, participant: Participant, number: int
) -> events.Briefed | None:
    state = scribe.state
    own = Place(participant.team, participant.member) if participant.team else None
    if own and (study.file.lobby.grouping == "links" or not state.teams[own.team].formed):
        return events.Briefed(number, *own, reserved=True)
    around = presence.company(scribe.session, scribe.now).around
    # With everyone on their way, a spare still gets a role: one of the others may yet drop out.
    place = wanted_place(state, around) or next(state.open_places(), None)
    return events.Briefed(number, *place, reserved=False) if place else None
