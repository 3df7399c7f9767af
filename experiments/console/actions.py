"""The actions behind the monitor's buttons."""

from typing import Any, get_args

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from auction_core.game.commands import BringChange, Hurry
from experiments.console.access import experimenters
from experiments.console.fields import choices
from experiments.eventlog.session_events import Action, Intervened
from experiments.jobs.session_files import delete_jobs_of
from experiments.models import Session
from experiments.sessions import interventions, store

LONGEST_MESSAGE = 1000
_DONE = {
    "pause": "Paused. All clocks stand still until you resume.",
    "resume": "Resumed.",
    "add_time": "Time added.",
    "message": "Message sent.",
    "clear_message": "Message taken down.",
    "end": "Ended. People go on to any last surveys, the debrief and their pay.",
    "remove": "Released, with what they have earned. An agent takes any seat of theirs.",
    "let_back": "They can now join again with the same desk or ID, from another browser.",
    "erase": "Erased, along with the exports kept here. Delete any copies that you downloaded.",
}

_NO_TEAMS = (
    "Teams formed: 0. Only people who are in the lobby with their page open are seated, and nobody "
    "during a pause."
)


class ActForm(forms.Form):
    action = forms.ChoiceField(choices=choices(*get_args(Action)))
    team = forms.IntegerField(required=False, min_value=1)
    participant = forms.IntegerField(required=False, min_value=1)
    seconds = forms.IntegerField(required=False, min_value=1, max_value=3600)
    text = forms.CharField(required=False, max_length=LONGEST_MESSAGE)
    phase = forms.RegexField(r"^[0-9]{1,6}/[0-9]{1,6}/[a-z]{1,12}$", required=False)
    """The trial, round and phase that the experimenter was looking at."""
    stage = forms.RegexField(r"^[0-9]{1,6}/[0-9]{1,3}$", required=False)
    """Likewise, the trial and its stage."""

    def __init__(self, session: Session, data: Any) -> None:
        super().__init__(data)
        self.state = store.current(session)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        needs = {"message": "text", "add_time": "seconds", "close_round": "phase"}
        needs["bring_change"] = "stage"
        needs |= dict.fromkeys(("remove", "erase", "let_back"), "participant")
        if (needed := needs.get(data.get("action", ""))) and not data.get(needed):
            self.add_error(needed, "This is required.")
        if needed != "seconds":  # The buttons share a form, so each sends what any of them needs.
            data["seconds"] = None
        if data.get("action") == "clear_message":
            data["text"] = None
        for name, known in (("team", self.state.teams), ("participant", self.state.people)):
            if data.get(name) and data[name] not in known:
                self.add_error(name, "There is none of that number.")
        return data


@experimenters
@require_POST
def act(request: HttpRequest, code: str) -> HttpResponse:
    session = get_object_or_404(Session, code=code)
    form = ActForm(session, request.POST)
    if form.is_valid():
        messages.info(request, _do(session, request.user.get_username(), form.cleaned_data))
    else:
        name, errors = next(iter(form.errors.items()))
        messages.error(request, f"Nothing was done. {name.capitalize()}: {errors[0]}")
    back = request.headers.get("Referer", "")
    own = url_has_allowed_host_and_scheme(back, request.get_host())
    return redirect(back if own else reverse("monitor", args=[code]))


def _do(session: Session, by: str, data: dict[str, Any]) -> str:
    action = data["action"]
    if action == "close_round":
        serial, round, phase = data["phase"].split("/")
        closed = interventions.cut_short(session, by, int(serial), Hurry(int(round), phase))
        return "Closed." if closed else "That round had just closed by itself."
    if action == "bring_change":
        serial, stage = map(int, data["stage"].split("/"))
        came = interventions.cut_short(session, by, serial, BringChange(stage, "experimenter"))
        return "The change has come." if came else "That stage had just ended by itself."
    if action == "form_teams":
        count = interventions.form_teams(session, by, "all" if data["text"] == "all" else "full")
        return f"Teams formed: {count}." if count else _NO_TEAMS
    given = {name: data[name] or None for name in ("team", "participant", "seconds", "text")}
    interventions.intervene(session, Intervened(action, by, **given))
    if action == "erase":
        delete_jobs_of(session)
    return _DONE[action]
