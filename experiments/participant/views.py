"""A participant's link, which always shows the page that they are due to see."""

from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from experiments.eventlog.session_events import Finished
from experiments.models import Participant
from experiments.participant import page_views, submissions
from experiments.participant.consent import consent_page, has_agreed
from experiments.participant.drafts import save_draft
from experiments.participant.entrance import refusal
from experiments.participant.pages import Visit, in_language, participant_page
from experiments.sessions import store
from experiments.sessions.lobby_service import queue_if_ready
from experiments.sessions.participants import admit
from experiments.sessions.steps import has_team_gone_on


@participant_page
def play(request: HttpRequest, token: str) -> HttpResponse:
    """Show the page that is due, or record its form.

    Opening the link claims nothing: consent creates the participant, and a socket takes the seat.
    """
    participant = get_object_or_404(Participant.objects.select_related("session"), token=token)
    study = store.frozen_study(participant.session)
    with in_language(study.file.language):
        if participant.number is None and store.current(participant.session).ended:
            return refusal(request, participant.session, "closed")
        if participant.number is None and not has_agreed(request):
            return consent_page(request, study)
        if request.method == "POST":
            return _record_form(request, participant, request.POST) or redirect("play", token)
        visit = _past_empty_surveys(request, participant)
        step = visit.steps[0]
        if step.page == "payment" and not visit.person.finished and request.method == "GET":
            _finish(visit)
        return page_views.PAGES[step.page](request, visit, step)


@participant_page
@require_POST
def draft(request: HttpRequest, token: str) -> HttpResponse:
    """Save a form that is half filled in.

    The reply says whether the team has begun a later trial.
    """
    joined = Participant.objects.select_related("session").exclude(number=None)
    participant = get_object_or_404(joined, token=token)
    # Under the session's lock, a draft cannot outlive a submission or an erasure that overtakes it.
    with store.writing(participant.session) as writer:
        visit = Visit.of(participant, writer.state)
        step = submissions.find_step(visit, request.POST.get("stage"))
        form = step and submissions.form_of(visit, step, request.POST)
        if step and form is not None and submissions.takes_drafts(visit, step):
            save_draft(participant, step, form, request.POST)
    gone_on = step and has_team_gone_on(visit.state, step, visit.progress)
    return JsonResponse({"team_has_gone_on": bool(gone_on)})


def _past_empty_surveys(request: HttpRequest, participant: Participant) -> Visit:
    """Record each survey that is due but has no question for this person, so that none is shown."""
    visit = Visit.of(participant, store.current(participant.session))
    for _ in visit.study.file.surveys:
        if not (step := visit.steps[0]).survey or visit.survey_form(step).items:
            break
        _record_form(request, participant, QueryDict(urlencode({"stage": step.name})))
        visit = Visit.of(participant, store.current(participant.session))
    return visit


def _record_form(
    request: HttpRequest, participant: Participant, sent: QueryDict
) -> HttpResponse | None:
    """Record a form. Return a page if the form has to be corrected, or cannot be stored."""
    study = store.frozen_study(participant.session)
    with store.writing(participant.session) as writer:
        participant.refresh_from_db(fields=["number"])
        if participant.number is None:
            admit(writer, study, participant)
            return None
        visit = Visit.of(participant, writer.state)
        if not (step := submissions.find_step(visit, sent.get("stage"))):
            return None
        unstored = submissions.record(writer, visit, step, sent)
        queue_if_ready(writer, study, participant.number)
        visit = Visit.of(participant, writer.state)
    if unstored is None:
        return None
    if isinstance(unstored, str):
        return visit.render(request, step, "unstored", reason=unstored)
    return visit.render(request, step, **page_views.form_context(visit, step, unstored))


def _finish(visit: Visit) -> None:
    with store.writing(visit.participant.session) as writer:
        person = writer.state.people[visit.person.number]
        if not person.finished:
            bonus = writer.state.bonus(person, visit.progress.outcomes)
            writer.record(Finished(person.number, writer.state.fee(person), bonus))
            visit.participant.drafts.all().delete()
