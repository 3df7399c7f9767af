"""Planning a study from its page: power analysis, fitted agents, and a preregistration."""

import re
from io import BytesIO
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from auction_core.errors import InputError
from experiments.analysis import power
from experiments.builder.controls import unused_name
from experiments.builder.factors import factors_of
from experiments.builder.places import put
from experiments.builder.preregistration import preregistration
from experiments.builder.rewriting import rewritten
from experiments.console.access import experimenters
from experiments.console.drafts import checked_design, save
from experiments.downloads import download
from experiments.jobs.exports import FITTED_AGENTS, FitAgents
from experiments.jobs.tasks import submit
from experiments.models import Draft, Job, Session
from experiments.studies.measures import COMPARED
from experiments.studies.source import Source
from experiments.studies.study import Study, load_study


class PowerForm(forms.Form):
    measure = forms.ChoiceField(
        choices=COMPARED, help_text="Agents answer no surveys, so a scale cannot be chosen."
    )
    sizes = forms.CharField(label="Numbers of teams", max_length=200, help_text="Totals to try.")
    runs = forms.IntegerField(
        label="Simulated sessions",
        initial=100,
        min_value=1,
        max_value=10_000,
        help_text="With 100, each chance is known to about 10 points.",
    )

    def clean_sizes(self) -> tuple[int, ...]:
        words = re.findall(r"[^\s,;]+", self.cleaned_data["sizes"])
        sizes = sorted({int(word) if word.isdecimal() else 0 for word in words})
        if not 1 <= len(sizes) <= power.MOST_SIZES or sizes[0] < 1 or sizes[-1] > power.MOST_TEAMS:
            raise forms.ValidationError(
                f"Give up to {power.MOST_SIZES} numbers from 1 to {power.MOST_TEAMS:,}."
            )
        return tuple(sizes)


def planning_context(draft: Draft, study: Study | None) -> dict[str, Any]:
    if not study:
        return {}
    measure = next((name for name in study.primary if name in COMPARED), "gap")
    sizes = ", ".join(map(str, power.usual_sizes(study)))
    jobs = Job.objects.filter(kind="power", title__startswith=f"{draft.title}: power").defer("work")
    return {
        "power_form": PowerForm(initial={"measure": measure, "sizes": sizes}),
        "power_warnings": list(power.warnings(study)),
        "jobs": jobs.order_by("-pk")[:10],
        "sessions": Session.objects.filter(purpose="study").order_by("-pk")[:100],
    }


@experimenters
@require_POST
def start_power(request: HttpRequest, key: int) -> HttpResponse:
    draft, form = get_object_or_404(Draft, pk=key), PowerForm(request.POST)
    try:
        if not form.is_valid():
            name, errors = next(iter(form.errors.items()))
            raise InputError(f"{form[name].label}: {errors[0]}")
        study, asked = load_study(draft.source), form.cleaned_data
        work = power.Power(study.source, asked["measure"], asked["sizes"], asked["runs"], seed=1)
        work.check(study)
    except InputError as error:
        return _back(request, key, error)
    title = f"{draft.title}: power for “{COMPARED[work.measure]}”"
    return redirect("job", submit(work, Job(title=title)).token)


@experimenters
@require_POST
def fit_agents(request: HttpRequest, key: int) -> HttpResponse:
    draft = get_object_or_404(Draft, pk=key)
    session = get_object_or_404(Session, code=request.POST.get("session", "").replace("\0", ""))
    job = Job(title=f"Agents fitted to {session.title}", session=session)
    return redirect("job", submit(FitAgents(session.code, draft.pk), job).token)


@experimenters
@require_POST
def use_fitted(request: HttpRequest, key: int) -> HttpResponse:
    draft, token = get_object_or_404(Draft, pk=key), request.POST.get("job", "").replace("\0", "")
    job = get_object_or_404(Job, token=token, kind="fit", status=Job.Status.DONE)
    if job.lacks_files:
        raise Http404
    source = draft.source
    name = unused_name(FITTED_AGENTS, source.files)
    try:
        put(parsed := source.parsed(), ("agents", "file"), name)
        if "agents.kind" not in factors_of(parsed):
            put(parsed, ("agents", "kind"), "fitted")
        files = source.files | {name: (job.folder / FITTED_AGENTS).read_bytes()}
        save(draft, Source(source.name, rewritten(source.text, parsed), files))
    except InputError as error:
        return _back(request, key, error)
    if "agents.kind" in factors_of(parsed):
        return _back(request, key, "To use the fitted agents, add them as a level under Agents.")
    return _back(request, key, "The study now uses the fitted agents.")


@experimenters
@require_safe
def draft_preregistration(request: HttpRequest, key: int) -> HttpResponseBase:
    draft = get_object_or_404(Draft, pk=key)
    try:
        sections = preregistration(load_study(draft.source), checked_design(draft))
    except InputError as error:
        return _back(request, key, error)
    if "download" not in request.GET:
        context = {"title": draft.title, "draft": draft, "sections": sections}
        return render(request, "console/preregistration.html", context)
    parts = ("\n\n".join([heading.upper(), *each]) for heading, each in sections.items())
    text = "\n\n\n".join([draft.title, *parts]) + "\n"
    return download(BytesIO(text.encode("utf-8-sig")), "preregistration.txt")


def _back(request: HttpRequest, key: int, news: InputError | str) -> HttpResponse:
    (messages.info if isinstance(news, str) else messages.error)(request, str(news))
    return redirect(f"{reverse('study', args=[key])}?at=planning")
