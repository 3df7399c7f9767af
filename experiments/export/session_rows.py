"""The rows that a session's own log gives to each table."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from msgspec.structs import asdict

from experiments.eventlog import session_events
from experiments.eventlog.logs import SessionLog
from experiments.export.columns import NamedRow
from experiments.export.wide_table import wide_rows
from experiments.studies.pay import TrialOutcome

Outcomes = Mapping[int, TrialOutcome]


def _participants(log: SessionLog, outcomes: Outcomes) -> Iterator[NamedRow]:
    state, purse = log.state, log.opened.purse
    attempts = Counter(
        entry.event.participant
        for entry in log.entries
        if isinstance(entry.event, session_events.QuizAnswered) and not entry.event.late
    )
    for person in state.people.values():
        fee, bonus = state.fee(person), state.bonus(person, outcomes)
        yield {
            "participant": person.number,
            "team": person.place and person.place.team,
            "actor": person.actor,
            "desk": person.desk,
            "status": person.final_status,
            "reason": person.released,
            "role_changes": person.role_changes,
            "quiz_attempts": attempts[person.number],
            "trials": len(list(state.played(person, outcomes))),
            "fee": fee,
            "bonus": bonus,
            "pay": fee + bonus,
            "currency": purse.currency,
            "erased": int(person.erased),
            "arrived_at": person.arrived_at,
        }


def _quiz(log: SessionLog, outcomes: Outcomes) -> Iterator[NamedRow]:
    for entry in log.entries:
        if isinstance(quiz := entry.event, session_events.QuizAnswered):
            for answer in quiz.answers:
                yield asdict(answer) | {
                    "participant": quiz.participant,
                    "attempt": quiz.attempt,
                    "correct": int(answer.correct),
                    "late": int(quiz.late),
                    "seq": entry.seq,
                    "at": entry.at,
                }


def _surveys(log: SessionLog, outcomes: Outcomes) -> Iterator[NamedRow]:
    for entry in log.entries:
        if isinstance(survey := entry.event, session_events.SurveyAnswered):
            place = log.state.people[survey.participant].place
            for answer in survey.answers or ():
                yield asdict(answer) | {
                    "participant": survey.participant,
                    "team": place and place.team,
                    "trial": survey.trial,
                    "survey": survey.survey,
                    "late": None if survey.late is None else int(survey.late),
                    "shown": int(answer.shown),
                    "order": " ".join(map(str, answer.order)) or None,
                    "about_participant": _rated(log, outcomes, survey, answer.about_seat),
                    "passed": None if answer.passed is None else int(answer.passed),
                    "seq": entry.seq,
                    "at": entry.at,
                }


def _rated(
    log: SessionLog, outcomes: Outcomes, survey: session_events.SurveyAnswered, seat: int | None
) -> int | None:
    """The person who had a seat in the trial that a survey followed, or at the end in the last."""
    person = log.state.people[survey.participant]
    if not (seat and person.place):
        return None
    team = log.state.teams[person.place.team]
    trial = next((trial for trial in team.trials if trial.trial == survey.trial), None)
    trial = trial or log.state.last_played(person, outcomes)
    return team.participant_in(trial, seat) if trial else None


def _interventions(log: SessionLog, outcomes: Outcomes) -> Iterator[NamedRow]:
    for entry in log.entries:
        if isinstance(entry.event, session_events.Intervened):
            yield asdict(entry.event) | {"seq": entry.seq, "at": entry.at}


SESSION_ROWS: dict[str, Callable[[SessionLog, Outcomes], Iterator[NamedRow]]] = {
    "participants": _participants,
    "quiz": _quiz,
    "surveys": _surveys,
    "interventions": _interventions,
    "participants_wide": lambda log, outcomes: wide_rows(log),
}
