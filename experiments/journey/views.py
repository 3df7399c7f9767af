"""The board and the debrief. Opening a page claims nothing: only its socket takes the seat."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from experiments.demo.hosting import is_host
from experiments.journey.debrief import debrief_of
from experiments.models import Participant, Trial
from experiments.sessions import reachable_trial


@require_safe
@never_cache
def play(request: HttpRequest, token: str) -> HttpResponse:
    """The link itself, which leads to wherever the team is now."""
    return redirect("board", token, _find(token, None)[1].number)


@require_safe
@never_cache
def board(request: HttpRequest, token: str, number: int) -> HttpResponse:
    participant, trial = _find(token, number)
    if trial.is_over:
        return redirect("debrief", token, number)
    team = participant.team
    context = {
        "title": team.session.title,
        "number": number,
        "trials": team.trials.count(),
        "socket": f"/ws/v1/play/{token}/?trial={number}",
        "debrief": reverse("debrief", args=[token, number]),
        "invite": is_host(request, team) and reverse("invite", args=[team.token]),
    }
    return render(request, "participant/board.html", context)


@require_safe
@never_cache
def debrief(request: HttpRequest, token: str, number: int) -> HttpResponse:
    participant, trial = _find(token, number)
    if not trial.is_over:
        return redirect("board", token, number)
    team = participant.team
    trials = team.trials.count()
    context = {
        "title": team.session.title,
        "number": number,
        "trials": trials,
        "debrief": debrief_of(trial),
        "next": number < trials and reverse("play", args=[token]),
        "log": team.session.demo and reverse("log", args=[token]),
    }
    return render(request, "participant/debrief.html", context)


def _find(token: str, number: int | None) -> tuple[Participant, Trial]:
    participant = get_object_or_404(
        Participant.objects.select_related("team__session"), token=token
    )
    if trial := reachable_trial(participant.team, number):
        return participant, trial
    raise Http404
