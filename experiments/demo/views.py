"""The demo's pages: setting a game up, inviting people, watching, and taking the log home."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auction_core.errors import InputError
from auction_core.structures import Structure
from experiments.addresses import is_loopback, qr_code, site_address
from experiments.builder.pictures import picture
from experiments.demo.forms import GameForm
from experiments.demo.pictures import cards
from experiments.export.writing import write_export
from experiments.instructions.wording import seat_name
from experiments.models import Team
from experiments.participant.demo_hosts import make_host
from experiments.participant.results import results_of
from experiments.sessions.logs import stored_log
from experiments.sessions.opening import open_demo
from experiments.studies.reading_keys import in_form_words
from experiments.sweeps.previews import preview_of
from experiments.trials import store

_FIRST_VISIT = {name: field.initial for name, field in GameForm.base_fields.items()} | {
    "people": [1]
}


@require_http_methods(["GET", "HEAD", "POST"])
def home(request: HttpRequest) -> HttpResponse:
    if not settings.BIDBOARD_DEMO:
        return render(request, "participant/welcome.html", status=403 if _is_post(request) else 200)
    form = GameForm(request.POST, request.FILES) if _is_post(request) else GameForm(_FIRST_VISIT)
    context = _seats(form)
    if _is_post(request) and not context["error"]:
        try:
            return _start(request, form)
        except InputError as error:
            context["failure"] = str(error)
    context |= {"form": form, "cards": cards()}
    return render(request, "demo/home.html", context, status=400 if _is_post(request) else 200)


@require_POST
def seats(request: HttpRequest) -> HttpResponse:
    """Render the parts of the home page that depend on the other choices."""
    if not settings.BIDBOARD_DEMO:
        raise Http404
    return render(request, "demo/choices.html", _seats(GameForm(request.POST, request.FILES)))


@require_safe
@never_cache
def invite(request: HttpRequest, token: str) -> HttpResponse:
    team = get_object_or_404(Team, token=token, session__purpose="demo")
    setup = store.load(team.trials.get().pk).state.setup
    address = site_address(request)
    links = []
    for participant in team.session.participants.all():
        path = reverse("play", args=[participant.token])
        qr = qr_code(address + path)
        links.append(
            _seat(setup.structure, participant.member, participant.member in setup.people)
            | {"path": path, "link": address + path, "qr": qr}
        )
    context = {
        "title": team.session.title,
        "for_people": [link for link in links if link["person"]],
        "for_agents": [link for link in links if not link["person"]],
        "loopback": is_loopback(address),
    }
    return render(request, "demo/invite.html", context)


@require_safe
@never_cache
def watch(request: HttpRequest, token: str) -> HttpResponse:
    team = get_object_or_404(Team, token=token, session__purpose="demo")
    trial = team.trials.get()
    context: dict[str, Any] = {"title": team.session.title, "number": 1, "trials": 1}
    if trial.is_over:
        context |= {"results": results_of(trial), "log": reverse("log", args=[token])}
        return render(request, "participant/results.html", context)
    context |= {"socket": f"/ws/v1/watch/{token}/?trial=1", "link": request.path}
    return render(request, "participant/board.html", context)


@require_safe
@never_cache
def log(request: HttpRequest, token: str) -> HttpResponse:
    """Return a finished demo game's export as a zip file, to its host or any of its seats."""
    teams = Team.objects.filter(Q(token=token) | Q(session__participants__token=token)).distinct()
    session = get_object_or_404(teams, session__purpose="demo", trials__phase="over").session
    name = f"bidboard-{session.code}"
    with TemporaryDirectory() as scratch:
        write_export(stored_log(session), Path(scratch, name))
        archive = shutil.make_archive(str(Path(scratch, name)), "zip", scratch, name)
        headers = {"Content-Disposition": f'attachment; filename="{name}.zip"'}
        return HttpResponse(Path(archive).read_bytes(), "application/zip", headers=headers)


def _is_post(request: HttpRequest) -> bool:
    return request.method == "POST"


def _start(request: HttpRequest, form: GameForm) -> HttpResponse:
    watching = "watch" in request.POST
    people = [] if watching else sorted(set(form.cleaned_data["people"]))
    if not watching and not people:
        raise InputError("Tick at least one seat for a person, or choose Watch agents play.")
    study = form.study(people)
    team = open_demo(study).teams.get()
    for note in (*study.notes, *study.warnings()):
        messages.info(request, in_form_words(note))
    if watching:
        response = redirect("watch", team.token)
    elif len(people) == 1:
        response = redirect("play", team.session.participants.get(member=people[0]).token)
    else:
        response = redirect("invite", team.token)
    make_host(request, response, team)
    return response


def _seats(form: GameForm) -> dict[str, Any]:
    if not form.is_valid():
        name, errors = next(iter(form.errors.items()))
        return {"error": f"{form[name].label}: {errors[0]}"}
    try:
        structure = form.layout()
    except InputError as error:
        return {"error": str(error)}
    people = set(form.cleaned_data["people"]) & set(structure.seats) or {1}
    listed = [_seat(structure, seat, seat in people) for seat in structure.seats]
    preview = preview_of(form.own_matrix) if form.own_matrix else None
    return {"error": None, "picture": picture(structure), "seats": listed, "preview": preview}


def _seat(structure: Structure, seat: int, person: bool) -> dict[str, Any]:
    return {"number": seat, "name": seat_name(structure, seat), "person": person}
