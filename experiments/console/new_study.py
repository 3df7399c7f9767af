"""Three ways to begin a study: an example, a form, or a file."""

import secrets
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w
from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from auction_core.errors import InputError
from experiments.console.access import experimenters
from experiments.console.drafts import save, uploaded
from experiments.console.fields import DecimalField, choices
from experiments.models import Draft
from experiments.studies.schema import LARGEST_BOARD
from experiments.studies.source import Source, read_source, text_source
from experiments.studies.study import load_study

_STRUCTURES = {
    "horizontal": "Horizontal: each seat knows some tasks",
    "vertical": "Vertical: each seat knows some assets",
    "block-diagonal": "Block diagonal: each knows a block, and a coordinator knows the rest",
    "checkerboard": "Checkerboard: each knows a block, and a coordinator combines their offers",
    "centralized": "Centralized: one planner knows everything",
}
_SMALLEST_SCREENED = 4
"""On a smaller matrix, careless play too seldom loses anything."""
_AIDS = {"profits": "Show profits", "suggest": "Suggest moves", "none": "None"}


class Example(NamedTuple):
    path: Path
    title: str
    description: str


class OutlineForm(forms.Form):
    """A form for the settings that most studies change.

    The builder then has all the others.
    """

    title = forms.CharField(max_length=200)
    structures = forms.MultipleChoiceField(
        label="Who sees what",
        choices=_STRUCTURES,
        initial=["horizontal"],
        widget=forms.CheckboxSelectMultiple,
        help_text="Tick several to compare them between teams.",
    )
    dms = forms.IntegerField(
        label="Decision makers", initial=3, min_value=1, max_value=LARGEST_BOARD
    )
    people = forms.IntegerField(
        label="People in a team",
        required=False,
        min_value=1,
        widget=forms.NumberInput({"placeholder": "Automatic"}),
    )
    size = forms.IntegerField(
        label="Tasks and assets", initial=6, min_value=2, max_value=LARGEST_BOARD
    )
    scenario = forms.ChoiceField(label="Story", choices=choices("none", "civilian", "maritime"))
    trials = forms.IntegerField(initial=4, min_value=1, max_value=1000)
    practice_trials = forms.IntegerField(initial=1, min_value=0, max_value=20)
    deadline = forms.IntegerField(label="Seconds for a move", initial=60, min_value=0)
    aid = forms.ChoiceField(label="Help for people", choices=_AIDS)
    language = forms.ChoiceField(choices=settings.LANGUAGES)
    currency = forms.CharField(initial="USD", max_length=20)
    fee = DecimalField(label="Fee for taking part", initial=5, min_value=0, max_digits=15)
    per_point = DecimalField(label="Bonus for a point", initial="0.01", min_value=0, max_digits=15)
    team_weight = DecimalField(label="Team's share, 0 to 1", initial=1, min_value=0, max_value=1)
    chat = forms.BooleanField(label="Teammates can chat", required=False)
    workload = forms.BooleanField(
        label="Ask the NASA-TLX workload survey at the end", required=False
    )

    def source(self) -> Source:
        data = self.cleaned_data
        keys = ("dms", "people", "size", "scenario", "trials", "practice_trials", "deadline", "aid")
        game = {key: data[key] for key in (*keys, "chat") if data[key] is not None}
        if game["scenario"] == "none":
            del game["scenario"]
        game["matrices"] = "by-block"
        if data["size"] >= _SMALLEST_SCREENED:
            game["naive_loss"] = Decimal("0.03")
        study: dict[str, Any] = {"title": data["title"], "language": data["language"], "game": game}
        # With a seed, several small sessions add up to one balanced design.
        study["seed"] = secrets.randbelow(10**6)
        study["pay"] = {key: data[key] for key in ("currency", "fee", "per_point", "team_weight")}
        study["pay"]["basis"] = "improvement"
        study["pages"] = {"strategy": "reason"}
        study["recruiting"] = {"repeats": "refuse"}
        if len(data["structures"]) > 1:
            study["factors"] = {"structure": data["structures"]}
        else:
            game["structure"] = data["structures"][0]
        surveys = '\n[[surveys]]\nname = "nasa-tlx"\n' * data["workload"]
        return Source("study.toml", tomli_w.dumps(study) + surveys)


@experimenters
@require_http_methods(["GET", "HEAD", "POST"])
def new_study(request: HttpRequest) -> HttpResponse:
    examples = {example.path.stem: example for example in _examples()}
    form, problem = OutlineForm(request.POST if "outline" in request.POST else None), None
    try:
        if source := _chosen(request, examples, form):
            return redirect("study", save(Draft(), source).pk)
    except InputError as error:
        problem = str(error)
    context = {"examples": examples, "form": form, "problem": problem}
    status = 400 if problem or form.errors else 200
    return render(request, "console/new_study.html", context, status=status)


def _chosen(request: HttpRequest, examples: dict[str, Example], form: OutlineForm) -> Source | None:
    if example := examples.get(request.POST.get("example", "")):
        return read_source(example.path)
    if form.is_valid():
        load_study(source := form.source())  # A mistake is mended more easily in the form.
        return source
    if "upload" not in request.POST:
        return None
    files = uploaded(request)
    # A scenario is a TOML file too. Notepad likes to add .txt.
    named = [name for name in files if name.lower().endswith((".toml", ".toml.txt"))] or [*files]
    studies = [name for name in named if len(named) == 1 or "title" in _text(name, files)]
    if len(studies) != 1:
        raise InputError("Choose one study file, ending in .toml, and any files that it names.")
    return Source(
        studies[0], _text(studies[0], files), {n: c for n, c in files.items() if n != studies[0]}
    )


def _text(name: str, files: dict[str, bytes]) -> str:
    return text_source(name, files[name]).text


def _examples() -> list[Example]:
    """Return the example studies. The comment at the top of each file is its description."""
    found = []
    for path in sorted(settings.BIDBOARD_EXAMPLES.glob("*.toml")):
        source = read_source(path)
        comment = source.text.partition("\ntitle")[0].replace("# ", "")
        found.append(Example(path, source.parsed()["title"], comment))
    return found
