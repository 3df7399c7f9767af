"""A participant's link, which always shows the page that they are due to see."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import translation
from django.views.decorators.http import require_POST

from experiments.journey import showing, submissions
from experiments.journey.consent import consent_page, has_agreed
from experiments.journey.drafts import save_draft
from experiments.journey.entrance import refusal
from experiments.journey.pages import Visit, participant_page
from experiments.models import Participant
from experiments.sessions import store
from experiments.sessions.events import Finished
from experiments.sessions.gathering import move_on
from experiments.sessions.participants import admit
from experiments.sessions.stages import has_team_gone_on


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


@participant_page
@require_POST
def draft(request: HttpRequest, token: str) -> HttpResponse:
    """Keep a form that is half filled in. The answer says whether the team is playing meanwhile."""
    joined = Participant.objects.select_related("session").exclude(number=None)
    participant = get_object_or_404(joined, token=token)
    # Under the session's lock, a draft cannot outlive a submission or an erasure that overtakes it.
    with store.writing(participant.session) as scribe:
        visit = Visit.of(participant, scribe.state)
        stage = submissions.find_stage(visit, request.POST.get("stage"))
        form = stage and submissions.form_of(visit, stage, request.POST)
        if stage and form is not None and submissions.takes_drafts(visit, stage):
            save_draft(participant, stage, form, request.POST)
    gone_on = stage and has_team_gone_on(visit.state, stage, visit.progress)
    return JsonResponse({"team_has_gone_on": bool(gone_on)})


def _take(request: HttpRequest, participant: Participant) -> HttpResponse | None:
    """Record a form. Returns a page if the form has to be corrected, or cannot be stored."""
    study = store.frozen_study(participant.session)
    with store.writing(participant.session) as scribe:
        participant.refresh_from_db(fields=["number"])
        if participant.number is None:
            admit(scribe, study, participant)
            return None
        visit = Visit.of(participant, scribe.state)
        if not (stage := submissions.find_stage(visit, request.POST.get("stage"))):
            return None
        unstored = submissions.record(scribe, visit, stage, request.POST)
        move_on(scribe, study, participant.number)
        visit = Visit.of(participant, scribe.state)
    if unstored is None:
        return None
    if isinstance(unstored, str):
        return visit.render(request, stage, "unstored", reason=unstored)
    return visit.render(request, stage, **showing.form_context(visit, stage, unstored))


def _finish(visit: Visit) -> None:
    with store.writing(visit.participant.session) as scribe:
        person = scribe.state.people[visit.person.number]
        if not person.finished:
            bonus = scribe.state.bonus(person, visit.progress.outcomes)
            scribe.record(Finished(person.number, scribe.state.fee(person), bonus))
            visit.participant.drafts.all().delete()
