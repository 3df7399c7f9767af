"""Recording the forms that a participant sends. Each is stored, or refused with a reason."""

from typing import Literal

from django.http import QueryDict
from msgspec.structs import replace

from experiments.journey import showing
from experiments.journey.drafts import forget_draft, save_draft
from experiments.journey.instructions import Seats
from experiments.journey.pages import Visit
from experiments.journey.quiz import QuizForm
from experiments.journey.surveys import SurveyForm
from experiments.sessions import store
from experiments.sessions.events import PageDone, QuizAnswered, SurveyAnswered
from experiments.sessions.participants import take_quiz
from experiments.sessions.stages import Stage, has_team_gone_on, seats_of, survey_stages

Refusal = Literal["answered", "erased", "incomplete"]
"""Why a form was not stored."""


def find_stage(visit: Visit, name: str | None) -> Stage | None:
    """The stage that a form names. It may be one that the participant has left behind."""
    quizzes = (Stage("quiz", rebriefed=n) for n in range(visit.person.rebriefed + 1))
    stages = [
        *visit.stages,
        *survey_stages(visit.study, visit.state, visit.person, visit.progress),
        *(stage for stage in quizzes if _as_briefed(visit, stage)[0][0].file.pages.quiz),
    ]
    return next((stage for stage in stages if stage.name == name), None)


def form_of(visit: Visit, stage: Stage, sent: QueryDict) -> QuizForm | SurveyForm | None:
    if stage.survey:
        return SurveyForm(visit.study.survey(stage.survey), sent)
    return QuizForm(visit.study, _as_briefed(visit, stage), sent) if stage.page == "quiz" else None


def takes_drafts(visit: Visit, stage: Stage) -> bool:
    """Whether the stage's form can still be shown to the participant."""
    person = visit.person
    if person.released or person.finished:
        return False
    return stage in visit.stages or bool(stage.survey and stage.key not in person.done)


def record(
    scribe: store.Scribe, visit: Visit, stage: Stage, sent: QueryDict
) -> QuizForm | SurveyForm | Refusal | None:
    """Returns the form if it has to be corrected, or the reason if it cannot be stored."""
    form = form_of(visit, stage, sent)
    if form is None:
        is_read = stage.page in ("instructions", "results", "debrief")
        if is_read or (stage.page == "practice" and not showing.is_practising(visit)):
            scribe.record(PageDone(visit.person.number, *stage.key))
        return None
    if visit.person.erased:
        return "erased"
    if not form.is_valid():
        if takes_drafts(visit, stage):
            save_draft(visit.participant, stage, form, sent)
        return form if stage.survey or stage in visit.stages else "incomplete"
    forget_draft(visit.participant, stage)
    if isinstance(form, SurveyForm):
        return _record_survey(scribe, visit, stage, form)
    return _record_quiz(scribe, visit, stage, form, sent.get("attempt"))


def _record_survey(
    scribe: store.Scribe, visit: Visit, stage: Stage, form: SurveyForm
) -> Refusal | None:
    person, answers = visit.person, form.answers()
    if stage.key in person.done:
        stored = store.stored_answers(scribe.session, person.number)
        is_same = (
            stored.get((form.survey.name, stage.serial)) == answers
        )  # As after a double click.
        return None if is_same else "answered"
    late = bool(person.released) or has_team_gone_on(visit.state, stage, visit.progress)
    scribe.record(SurveyAnswered(person.number, form.survey.name, stage.serial, answers, late))
    return None


def _record_quiz(
    scribe: store.Scribe, visit: Visit, stage: Stage, form: QuizForm, attempt: str | None
) -> QuizForm | Refusal | None:
    person, answers = visit.person, tuple(form.answers())
    is_reload = attempt != str(person.attempts + 1) and answers == person.last_quiz
    if stage not in visit.stages:
        if answers == person.last_quiz:
            return None
        if person.has_late_quiz:
            return "answered"
        scribe.record(QuizAnswered(person.number, person.attempts + 1, answers, late=True))
        return None
    if not is_reload:
        take_quiz(scribe, visit.study, person.number, answers)
    after = scribe.state.people[person.number]
    if after.released or stage.key in after.done:
        return None
    form.mark()
    return form


def _as_briefed(visit: Visit, stage: Stage) -> Seats:
    """The seats that the participant was getting ready for when a stage was shown."""
    brief = (*visit.person.earlier_briefs, visit.person.brief)[stage.rebriefed]
    return seats_of(visit.study, visit.state, replace(visit.person, brief=brief))
