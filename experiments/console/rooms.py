"""Rooms: a lab's lasting address, its desks, and cards to put on them."""

import re

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from experiments.addresses import is_loopback, qr_code, site_address
from experiments.console.access import experimenters
from experiments.models import Room, Session

MOST_DESKS = 500
_LABEL = re.compile(r"[A-Za-z0-9_-]{1,20}")


class RoomForm(forms.Form):
    name = forms.SlugField(max_length=30, help_text="Part of its address, so keep it short: lab")
    desks = forms.CharField(
        required=False,
        max_length=20_000,
        help_text="A number, such as 24, or labels, such as A1, A2, B1. Leave it empty for none.",
    )

    def clean_desks(self) -> list[str]:
        labels = re.findall(r"[^\s,;]+", self.cleaned_data["desks"])
        if len(labels) == 1 and re.fullmatch(r"[0-9]{1,4}", labels[0]):
            labels = [str(number) for number in range(1, int(labels[0]) + 1)]
        if len(labels) > MOST_DESKS:
            raise forms.ValidationError(f"A room has at most {MOST_DESKS} desks.")
        if odd := next((label for label in labels if not _LABEL.fullmatch(label)), None):
            raise forms.ValidationError(f"{odd[:30]}: use up to 20 letters, digits, - and _.")
        if len({label.lower() for label in labels}) < len(labels):
            raise forms.ValidationError("A label is there twice.")
        return labels


@experimenters
@require_http_methods(["GET", "HEAD", "POST"])
def rooms(request: HttpRequest) -> HttpResponse:
    form = RoomForm(request.POST or None)
    if form.is_valid():
        data = form.cleaned_data
        Room.objects.update_or_create(name=data["name"].lower(), defaults={"desks": data["desks"]})
        return redirect("rooms")
    context = {
        "form": form,
        "address": site_address(request),
        "rooms": Room.objects.select_related("session"),
        "sessions": Session.objects.filter(purpose="study").order_by("-pk")[:20],
    }
    return render(request, "console/rooms.html", context, status=400 if form.errors else 200)


@experimenters
@require_POST
def change(request: HttpRequest, name: str) -> HttpResponse:
    room = get_object_or_404(Room, name=name)
    if "delete" in request.POST:
        room.delete()
        return redirect("rooms")
    code = request.POST.get("session", "")
    room.session = (
        Session.objects.filter(purpose="study", code=code).first() if code.isalnum() else None
    )
    room.save(update_fields=["session"])
    messages.info(request, f"The room {name} is now {'open' if room.session else 'closed'}.")
    return redirect("rooms")


@experimenters
@require_safe
def cards(request: HttpRequest, name: str) -> HttpResponse:
    room, address = get_object_or_404(Room, name=name), site_address(request)
    paths = {None: reverse("room", args=[name])}
    paths |= {desk: reverse("desk", args=[name, desk]) for desk in room.desks}
    context = {
        "title": f"Cards for {name}",
        "cards": [(desk, address + path, qr_code(address + path)) for desk, path in paths.items()],
        "loopback": is_loopback(address),
    }
    return render(request, "console/cards.html", context)
