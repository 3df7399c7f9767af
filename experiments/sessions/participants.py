"""What a participant's steps do to the session's log."""

from collections.abc import Sequence

from experiments.eventlog import session_events
from experiments.eventlog.session_state import Place
from experiments.models import Participant
from experiments.sessions import presence
from experiments.sessions.lobby import wanted_place
from experiments.sessions.lobby_service import give_up_place, queue_if_ready
from experiments.sessions.store import SessionWriter
from experiments.studies.study import Study


def admit(
    writer: SessionWriter, study: Study, participant: Participant, asked: bool = True
) -> None:
    """Log an arrival, with a role to prepare for. Someone for whom no place is left is released."""
    number = participant.number = len(writer.state.people) + 1
    participant.save(update_fields=["number"])
    consented = asked and bool(study.file.pages.consent)
    writer.record(session_events.Arrived(number, consented, participant.desk))
    if study.file.lobby.grouping != "links":
        # Their page has yet to connect, and the next to arrive must not be given their place.
        presence.mark_absent([participant.pk], writer.now)
    if writer.state.ended:
        writer.record(session_events.Released(number, "ended"))
    elif briefed := _briefing(writer, study, participant, number):
        writer.record(briefed)
        queue_if_ready(writer, study, number)
    else:
        writer.record(session_events.Released(number, "full"))


def delegate(writer: SessionWriter, study: Study, participant: Participant) -> None:
    participant.refresh_from_db(fields=["number"])
    if participant.number is None:
        admit(writer, study, participant, asked=False)
    if (person := writer.state.people[participant.number or 0]).actor == "human":
        writer.record(session_events.Delegated(person.number))
        queue_if_ready(writer, study, person.number)


def take_quiz(
    writer: SessionWriter, study: Study, number: int, answers: Sequence[session_events.QuizAnswer]
) -> None:
    attempt, rules = writer.state.people[number].attempts + 1, study.file.quiz
    writer.record(session_events.QuizAnswered(number, attempt, tuple(answers)))
    last = attempt >= rules.attempts
    if all(answer.correct for answer in answers) or (last and rules.on_failure == "continue"):
        writer.record(session_events.PageDone(number, "quiz"))
    elif last:
        writer.record(session_events.Released(number, "quiz"))
        give_up_place(writer, number)


def _briefing(
    writer: SessionWriter, study: Study, participant: Participant, number: int
) -> session_events.Briefed | None:
    state = writer.state
    own = Place(participant.team, participant.member) if participant.team else None
    if own and (study.file.lobby.grouping == "links" or not state.teams[own.team].formed):
        return session_events.Briefed(number, *own, reserved=True)
    around = presence.who_is_connected(writer.session, writer.now).around
    # With everyone on their way, a spare still gets a role: one of the others may yet drop out.
    place = wanted_place(state, around) or next(state.open_places(), None)
    return session_events.Briefed(number, *place, reserved=False) if place else None
