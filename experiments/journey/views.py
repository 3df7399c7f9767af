"""A participant's link, which always shows the page that they are due to see."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import translation

from experiments.journey import showing
from experiments.journey.consent import consent_page, has_agreed
from experiments.journey.entrance import refusal
from experiments.journey.pages import Visit, participant_page
from experiments.journey.quiz import QuizForm
from experiments.journey.surveys import SurveyForm
from experiments.models import Participant
from experiments.sessions import store
from experiments.sessions.events import Finished, PageDone, SurveyAnswered
from experiments.sessions.gathering import move_on
from experiments.sessions.participants import admit, take_quiz
from experiments.sessions.stages import Stage


@participant_page
def play(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it claims nothing: consent makes a participant, and a socket takes a seat."""
    participant = get_object_or_404(Participant.objects.select_related("session"), token=token)
    study = store.frozen_study(participant.session)
    with translation.override(study.file.language):
        if participant.number is None and store.current(participant.session).ended:
            return refusal(request, participant.session, "closed")
        if participant.number is None and not has_agreed(request):
            return consent_page(request, study)
        if request.method == "POST":
            return _take(request, participant) or redirect("play", token)
        visit = Visit.of(participant, store.current(participant.session))
        stage = visit.stages[0]
        if stage.page == "payment" and not visit.person.finished and request.method == "GET":
            _finish(visit)
        return showing.PAGES[stage.page](request, visit, stage)


def _take(request: HttpRequest, participant: Participant) -> HttpResponse | None:
    """Record a form. Returns the page again if it has to be corrected."""
    study = store.frozen_study(participant.session)
    with store.writing(participant.session) as scribe:
        participant.refresh_from_db(fields=["number"])
        if participant.number is None:
            admit(scribe, study, participant)
            return None
        visit = Visit.of(participant, scribe.state)
        stage = next((s for s in visit.stages if s.name == request.POST.get("stage")), None)
        form = stage and _record(request, visit, stage, scribe)
        move_on(scribe, study, participant.number)
        visit = Visit.of(participant, scribe.state)
    if stage and form is not None and stage in visit.stages:
        return visit.render(request, stage, **showing.form_context(visit, form))
    return None


def _record(
    request: HttpRequest, visit: Visit, stage: Stage, scribe: store.Scribe
) -> QuizForm | SurveyForm | None:
    number = visit.person.number
    if stage.page == "quiz":
        quiz = QuizForm(visit.study, visit.seats, request.POST)
        if quiz.is_valid():
            if request.POST.get("attempt") == str(visit.person.attempts + 1):  # Not a reload.
                take_quiz(scribe, visit.study, number, quiz.answers())
            quiz.mark()
        return quiz
    if stage.survey:
        survey = SurveyForm(visit.study.survey(stage.survey), request.POST)
        if survey.is_valid():
            scribe.record(SurveyAnswered(number, stage.survey, stage.serial, survey.answers()))
        return survey
    if stage.page in ("instructions", "results", "debrief") or (
        stage.page == "practice" and not showing.is_practising(visit)
    ):
        scribe.record(PageDone(number, *stage.key))
    return None


def _finish(visit: Visit) -> None:
    with store.writing(visit.participant.session) as scribe:
        person = scribe.state.people[visit.person.number]
        if not person.finished:
            bonus = scribe.state.bonus(person, visit.progress.outcomes)
            scribe.record(Finished(person.number, scribe.state.fee(person), bonus))
