"""The home page's form. It writes a study file, so a demo game is a study like any other."""

from functools import cached_property
from typing import Any

import tomli_w
from django import forms

from auction_core.amounts import exact_epsilon
from auction_core.errors import InputError, SettingError
from auction_core.matrix_files import Matrix, parse_matrix
from auction_core.problem import PAPER_EPSILON, PAPER_EXAMPLE
from auction_core.structures import Organisation, Structure
from experiments.demo.pictures import OFFERED
from experiments.matrix_forms import ReadingForm
from experiments.studies.reading_keys import form_options
from experiments.studies.schema import LARGEST_BOARD, PAPER
from experiments.studies.source import LARGEST_FILE, Source
from experiments.studies.study import Study, StudyError, load_study

_LABELS = {"dms": "The number of decision makers", "epsilon": "The minimum raise"}
_MISSION_SIZE = 6
_CHANGES = [
    {"kind": "new-tasks", "count": 2},
    {"kind": "asset-changes"},
    {"kind": "new-tasks", "count": 3},
]
_SKIPPED_PAGES = ("consent", "instructions", "practice", "quiz", "debrief")


def _choice(label: str, *choices: tuple[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, required=False, initial=choices[0][0])


class GameForm(ReadingForm):
    structure = forms.ChoiceField(choices=[(kind, kind) for kind in OFFERED], initial=OFFERED[0])
    matrix = forms.ChoiceField(
        choices=[(m, m) for m in (PAPER, "random", "mission", "file")], initial=PAPER
    )
    size = forms.IntegerField(
        label="Tasks and assets", min_value=3, max_value=LARGEST_BOARD, initial=6, required=False
    )
    file = forms.FileField(label="Your CSV file", required=False)
    dms = forms.IntegerField(
        label="Decision makers",
        min_value=1,
        max_value=LARGEST_BOARD,
        required=False,
        widget=forms.NumberInput({"placeholder": "Automatic"}),
    )
    people = forms.TypedMultipleChoiceField(
        coerce=int, choices=[(n, n) for n in range(1, LARGEST_BOARD**2 + 2)], required=False
    )
    aid = _choice(
        "Help for people",
        ("suggest", "Suggestions"),
        ("profits", "Profits"),
        ("none", "None"),
    )
    direction = _choice(
        "Who bids",
        ("", "Automatic"),
        ("forward", "Tasks (forward)"),
        ("reverse", "Assets (reverse)"),
    )
    agents = _choice(
        "Agents",
        ("ideal", "Ideal"),
        ("noisy", "Noisy"),
        ("timid", "Timid"),
        ("aggressive", "Aggressive"),
        ("learner", "Learner"),
    )
    channel = _choice(
        "How news travels",
        ("", "Blackboard"),
        ("continuous", "Blackboard, no rounds"),
        *((shape, f"{shape.capitalize()} network") for shape in ("ring", "line", "star")),
    )
    pace = _choice("Agents' pace", ("1.5", "Normal"), ("3", "Slow"), ("0.2", "Fast"))
    epsilon = forms.CharField(
        label="Minimum raise",
        max_length=20,
        required=False,
        widget=forms.TextInput({"inputmode": "decimal", "placeholder": "Automatic"}),
    )

    @cached_property
    def own_matrix(self) -> Matrix | None:
        """The matrix in the visitor's file, if one was chosen. Reading may raise `InputError`."""
        if self.cleaned_data["matrix"] != "file" or not self.cleaned_data["file"]:
            return None
        name, content = self._upload()
        options = form_options(self.chosen_options())
        return parse_matrix(content, name, max_side=LARGEST_BOARD, options=options)

    def layout(self) -> Structure:
        """Return the chosen structure. Raises `InputError` if the choices do not fit together."""
        data = self.cleaned_data
        organisation = Organisation(data["structure"], data["dms"], data["direction"] or None)
        try:
            return organisation.structure(*self._shape())
        except SettingError as error:
            raise _in_plain_words(error) from None

    def study(self, people: list[int]) -> Study:
        data = self.cleaned_data
        game: dict[str, Any] = {
            "structure": data["structure"],
            "dms": data["dms"],
            "direction": data["direction"] or None,
            "people": people,
            "aid": data["aid"] or "suggest",
            "deadline": None if len(people) > 1 else 0,
            "first_wait": 0,
            "timing" if data["channel"] == "continuous" else "network": data["channel"] or None,
        }
        files = {}
        if data["matrix"] == PAPER:
            title = "The paper's example"
            game |= {"matrix": PAPER, "epsilon": PAPER_EPSILON}
        elif data["matrix"] == "random":
            title = "A random matrix"
            game |= {"size": self._shape()[0]}
        elif data["matrix"] == "mission":
            title = "A mission that changes"
            game |= {"size": _MISSION_SIZE, "scenario": "maritime"}
        else:
            title, (name, content) = "Your own matrix", self._upload()
            files[name] = content
            # The minimum raise depends on the size alone, so that it reveals nothing of the
            # benefits.
            game |= {"matrix": name, "epsilon": exact_epsilon(min(self._shape()))}
            game |= {"round_limit": 200} | self.chosen_options()
        game["epsilon"] = data["epsilon"] or game.get("epsilon")
        text = tomli_w.dumps(
            {
                "title": title,
                "public_title": title,
                "game": {key: value for key, value in game.items() if value is not None},
                "changes": _CHANGES if data["matrix"] == "mission" else [],
                "pages": dict.fromkeys(_SKIPPED_PAGES, False),
                "lobby": {"grouping": "links"},
                "agents": {"kind": data["agents"] or "ideal", "pace": float(data["pace"] or 1.5)},
            }
        )
        try:
            return load_study(Source("demo.toml", text, files))
        except StudyError as error:
            raise _in_plain_words(error.error) from None

    def _shape(self) -> tuple[int, int]:
        data = self.cleaned_data
        if data["matrix"] == "random":
            return (data["size"] or 6,) * 2
        if data["matrix"] == "mission":
            return _MISSION_SIZE, _MISSION_SIZE
        if self.own_matrix:
            tasks, assets = self.own_matrix.values.shape
            return tasks, assets
        return PAPER_EXAMPLE.shape

    def _upload(self) -> tuple[str, bytes]:
        if not (file := self.cleaned_data["file"]):
            raise InputError("Choose the CSV file that holds your matrix.")
        if file.size > LARGEST_FILE:
            raise InputError(f"{file.name} is over {LARGEST_FILE:,} bytes, the limit for a game.")
        file.seek(0)
        name = file.name[-100:]
        return f"{name}.csv" if name == PAPER else name, file.read()


def _in_plain_words(error: SettingError) -> InputError:
    name = error.setting.removeprefix("game.")
    return InputError(f"{_LABELS.get(name, f'The setting {name}')} {error.complaint}")
