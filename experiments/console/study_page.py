"""A study's page: the builder's tabs, the file, and the design beside them."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from auction_core.errors import InputError
from experiments.builder.budget import Budget
from experiments.builder.editing import FilledForm
from experiments.builder.layout import DESIGN, FILE, TABS, Layout, tab_of
from experiments.builder.mistakes import mistakes_in
from experiments.builder.pictures import picture
from experiments.console.access import experimenters
from experiments.console.drafts import check_anew, checked_design
from experiments.console.planning import planning_context
from experiments.console.studies import seat_choices
from experiments.console.study_edits import (
    StaleTextError,
    save_form,
    save_text,
    sent_file,
    sent_texts,
)
from experiments.models import Draft, Room
from experiments.sessions.opening import teams_so_far
from experiments.studies.limits import MOST_TEAMS
from experiments.studies.reading_keys import in_form_words, reading_name
from experiments.studies.source import Source
from experiments.studies.study import Study, load_study

PLANNING = "planning"
_MOST_PICTURES = 8


@experimenters
@require_http_methods(["GET", "HEAD", "POST"])
def study(request: HttpRequest, key: int) -> HttpResponse:
    draft = get_object_or_404(Draft, pk=key)
    if draft.checking and draft.checking.lacks_files:
        check_anew(draft)
    place = FILE if "text" in request.POST else request.GET.get("at", DESIGN)[:200]
    context: dict[str, Any] = {"base": draft.source, "revision": draft.revision}
    if request.method == "POST":
        try:
            query = urlencode({"at": _save(request, draft, place)})
            return redirect(f"{reverse('study', args=[key])}?{query}")
        except InputError as error:
            context |= _unsaved(request, draft, place, error)
    context |= _about_saved(draft)
    context |= _tab(request, context["base"], place, context.get("problem"))
    if context["tab"] == PLANNING:
        context |= planning_context(draft, context.get("study"))
    return render(request, "console/study.html", context, status=400 if request.POST else 200)


def _save(request: HttpRequest, draft: Draft, place: str) -> str:
    if place != FILE:
        return save_form(request, draft, place)
    save_text(request, draft)
    return request.POST.get("do", "").removeprefix("show ") or FILE


def _unsaved(request: HttpRequest, draft: Draft, place: str, error: InputError) -> dict[str, Any]:
    """Return what is needed to show the page again as it was sent."""
    context = {
        "unsaved": str(error),
        "base": sent_file(request, draft, "base"),
        "revision": request.POST.get("revision"),
        "text": sent_file(request, draft, "text").text if place == FILE else None,
    }
    if isinstance(error, StaleTextError):
        context |= {"revision": draft.revision, "other_version": draft.source.text}
    return context


def _about_saved(draft: Draft) -> dict[str, Any]:
    context: dict[str, Any] = {"title": draft.title, "draft": draft}
    try:
        loaded = load_study(draft.source)
    except InputError as error:
        return context | {"problem": error, "problem_in_words": in_form_words(str(error))}
    context |= {"study": loaded, "seats": seat_choices(loaded), "rooms": Room.objects.all()}
    context |= {"teams_before": teams_so_far(loaded), "most_teams": MOST_TEAMS}
    if design := checked_design(draft):
        context |= {"design": design, "budget": Budget.of(loaded, design)}
    return context | _pictures(loaded)


def _pictures(loaded: Study) -> dict[str, Any]:
    structures = dict.fromkeys(treatment.structure for treatment in loaded.treatments)
    problems = {
        reading_name(t.file.game.matrix or "", t.file.game): t.problem
        for t in loaded.treatments
        if t.problem
    }
    return {
        "pictures": [(each, picture(each)) for each in structures][:_MOST_PICTURES],
        "matrices": [
            (name, problem.assets, list(zip(problem.tasks, problem.benefits, strict=True)))
            for name, problem in problems.items()
        ],
        "notes": list(map(in_form_words, loaded.notes)),
    }


def _tab(
    request: HttpRequest, base: Source, place: str, problem: InputError | None
) -> dict[str, Any]:
    try:
        parsed = base.parsed()
    except InputError:
        return {"tab": FILE, "tabs": [(FILE, "File", True)]}
    mistakes, texts = mistakes_in(parsed, problem), sent_texts(request)
    layout = Layout(parsed, base.files, place, {each.key: each.sentence for each in mistakes})
    for control in layout.controls:
        control.unsaved = FilledForm(texts, {}).typed_into(control)
    for name, (_, block) in layout.lists.items():
        block.unsaved = {part: texts.get(f"{name}:{part}", "") for part in ("rows", "scale")}
    faulty = {tab_of(mistake.place) or FILE for mistake in mistakes}
    return {
        "tab": tab_of(place) or (PLANNING if place == PLANNING else FILE),
        "tabs": [(tab, tab.capitalize(), tab in faulty) for tab in (*TABS, PLANNING, FILE)],
        "layout": layout,
        "mistake": mistakes[0] if mistakes else None,
    }
