"""The page on which the model server is set and tested."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from experiments.console.access import experimenters
from experiments.language_models import server as servers
from experiments.language_models.checks import fault_of


class ModelServerForm(forms.Form):
    url = forms.RegexField(
        r"^https?://[^\s@?#]+$",
        label="Address",
        max_length=500,
        required=False,
        help_text="It usually ends in /v1, as in http://localhost:11434/v1.",
        error_messages={
            "invalid": "Begin with http:// or https://, and put no key in the address."
        },
    )
    name = forms.CharField(
        label="Model",
        max_length=200,
        required=False,
        help_text="It is used where a study names none.",
    )
    key = forms.RegexField(
        r"^[!-~]+$",
        max_length=1000,
        strip=True,
        required=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
        help_text="It is never shown again. Leave it empty to keep the one saved for this address.",
        error_messages={"invalid": "A key has no spaces and no accented letters."},
    )
    calls_at_once = forms.IntegerField(
        min_value=1,
        max_value=servers.MOST_CALLS,
        help_text="For each web process. Others wait, within their move's time.",
    )

    def server(self, saved: servers.ModelServer) -> servers.ModelServer:
        """A saved key is never sent to another address than the one that it was given for."""
        given: dict[str, Any] = self.cleaned_data
        kept = saved.key if given["url"] == saved.url else ""
        key = given["key"] or kept
        return servers.ModelServer(given["url"], given["name"], key, given["calls_at_once"])


@sensitive_post_parameters("key")
@experimenters
@require_http_methods(["GET", "HEAD", "POST"])
def model_server(request: HttpRequest) -> HttpResponse:
    saved, is_fixed = servers.model_server(), servers.is_set_by_environment()
    shown = {"url": saved.url, "name": saved.name, "calls_at_once": saved.calls_at_once}
    form = ModelServerForm(None if is_fixed else request.POST or None, initial=shown)
    if request.method == "POST" and (is_fixed or form.is_valid()):
        if not is_fixed:
            servers.save_model_server(saved := form.server(saved))
        if fault := fault_of(saved, saved.name):
            messages.error(request, fault)
        else:
            messages.info(request, "The model answers.")
        return redirect("model-server")
    context = {"title": "Language model", "form": form, "is_fixed": is_fixed, "model": saved.name}
    context["has_key"] = bool(saved.key)
    return render(request, "console/model_server.html", context, status=400 if form.errors else 200)
