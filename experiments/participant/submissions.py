"""Recording the forms that a participant sends. Each is stored, or refused with a reason."""

from typing import Literal

from django.http import QueryDict
from msgspec.structs import replace

from experiments.eventlog.session_events import PageDone, QuizAnswered, Released, SurveyAnswered
from experiments.instructions.sentences import Seats
from experiments.participant import page_views
from experiments.participant.drafts import forget_draft, save_draft
from experiments.participant.pages import Visit
from experiments.participant.quiz import QuizForm
from experiments.participant.surveys import SurveyForm
from experiments.sessions import store
from experiments.sessions.lobby_service import give_up_place
from experiments.sessions.participants import take_quiz
from experiments.sessions.steps import (
    Step,
    early_survey_steps,
    has_team_gone_on,
    seats_of,
    survey_steps,
)

FormRefusal = Literal["answered", "erased", "incomplete"]
"""Why a form was not stored."""


def find_step(visit: Visit, name: str | None) -> Step | None:
    """Return the step that a form names. The participant may already have gone past that step."""
    quizzes = (Step("quiz", role_changes=n) for n in range(visit.person.role_changes + 1))
    steps = [
        *visit.steps,
        *early_survey_steps(visit.treatments, "consent", "before-trials"),
        *survey_steps(visit.study, visit.state, visit.person, visit.progress),
        *(step for step in quizzes if _as_briefed(visit, step)[0][0].file.pages.quiz),
    ]
    return next((step for step in steps if step.name == name), None)


def form_of(visit: Visit, step: Step, sent: QueryDict) -> QuizForm | SurveyForm | None:
    if step.survey:
        return visit.survey_form(step, sent)
    return QuizForm(visit.study, _as_briefed(visit, step), sent) if step.page == "quiz" else None


def takes_drafts(visit: Visit, step: Step) -> bool:
    """Whether the step's form can still be shown to the participant."""
    person = visit.person
    if person.released or person.finished:
        return False
    return step in visit.steps or bool(step.survey and step.key not in person.done)


def record(
    writer: store.SessionWriter, visit: Visit, step: Step, sent: QueryDict
) -> QuizForm | SurveyForm | FormRefusal | None:
    """Record a form. Return the form if it must be corrected, or the reason if it is refused."""
    form = form_of(visit, step, sent)
    if form is None:
        is_read = step.page in ("instructions", "results", "debrief")
        if is_read or (step.page == "practice" and not page_views.is_practising(visit)):
            writer.record(PageDone(visit.person.number, *step.key))
        return None
    if visit.person.erased:
        return "erased"
    if not form.is_valid():
        if takes_drafts(visit, step):
            save_draft(visit.participant, step, form, sent)
        return form if step.survey or step in visit.steps else "incomplete"
    forget_draft(visit.participant, step)
    if isinstance(form, SurveyForm):
        return _record_survey(writer, visit, step, form)
    return _record_quiz(writer, visit, step, form, sent.get("attempt"))


def _record_survey(
    writer: store.SessionWriter, visit: Visit, step: Step, form: SurveyForm
) -> FormRefusal | None:
    person, answers = visit.person, form.answers()
    if step.key in person.done:
        stored = store.stored_answers(writer.session, person.number)
        # The same answers arrive twice after a double click.
        is_same = stored.get((form.survey.name, step.serial)) == answers
        return None if is_same else "answered"
    late = bool(person.released) or has_team_gone_on(visit.state, step, visit.progress)
    writer.record(SurveyAnswered(person.number, form.survey.name, step.serial, answers, late))
    if "release" in form.consequences() and not (person.released or person.finished):
        writer.record(Released(person.number, "attention"))
        give_up_place(writer, person.number)
    return None


def _record_quiz(
    writer: store.SessionWriter, visit: Visit, step: Step, form: QuizForm, attempt: str | None
) -> QuizForm | FormRefusal | None:
    person, answers = visit.person, tuple(form.answers())
    is_reload = attempt != str(person.attempts + 1) and answers == person.last_quiz
    if step not in visit.steps:
        if answers == person.last_quiz:
            return None
        if person.has_late_quiz:
            return "answered"
        writer.record(QuizAnswered(person.number, person.attempts + 1, answers, late=True))
        return None
    if not is_reload:
        take_quiz(writer, visit.study, person.number, answers)
    after = writer.state.people[person.number]
    if after.released or step.key in after.done:
        return None
    form.mark()
    return form


def _as_briefed(visit: Visit, step: Step) -> Seats:
    """Return the seats that the participant was getting ready for when a step was shown."""
    brief = (*visit.person.earlier_briefs, visit.person.brief)[step.role_changes]
    return seats_of(visit.study, visit.state, replace(visit.person, brief=brief))
