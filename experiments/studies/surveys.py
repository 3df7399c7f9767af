"""Surveys as a study file gives them, and the two that are built in."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from auction_core.text import gettext_noop
from experiments.studies.questions import Label, Name, Options, Question
from experiments.studies.settings import setting
from experiments.studies.values import Flag, Keyword, Section, Whole

Moment = Literal["consent", "before-trials", "each-trial", "end"]
_AGREEMENT = (
    gettext_noop("Strongly disagree"),
    gettext_noop("Disagree"),
    gettext_noop("Somewhat disagree"),
    gettext_noop("Neither"),
    gettext_noop("Somewhat agree"),
    gettext_noop("Agree"),
    gettext_noop("Strongly agree"),
)
AGREEMENT_LABELS = {
    len(points): tuple(_AGREEMENT[point] for point in points)
    for points in ((1, 5), (1, 3, 5), (0, 1, 5, 6), (0, 1, 3, 5, 6), (0, 1, 2, 4, 5, 6), range(7))
}
"""For each number of points, the labels that a grid has if its items bring none."""


def _workload(
    name: str, text: str, low: str = gettext_noop("Very low"), high: str = gettext_noop("Very high")
) -> Question:
    return Question(name=name, text=text, type="slider", step=5, low=low, high=high, scale="tlx")


def _cohesion(name: str, text: str, reverse: bool = False) -> Question:
    return Question(name=name, text=text, scale="cohesion", reverse=reverse)


BUILT_IN = {
    "nasa-tlx": (
        _workload("mental", gettext_noop("Mental demand: how mentally demanding was the task?")),
        _workload(
            "physical", gettext_noop("Physical demand: how physically demanding was the task?")
        ),
        _workload(
            "temporal",
            gettext_noop("Temporal demand: how hurried or rushed was the pace of the task?"),
        ),
        _workload(
            "performance",
            gettext_noop(
                "Performance: how successful were you in accomplishing what you were asked to do?"
            ),
            gettext_noop("Perfect"),
            gettext_noop("Failure"),
        ),
        _workload(
            "effort",
            gettext_noop(
                "Effort: how hard did you have to work to accomplish your level of performance?"
            ),
        ),
        _workload(
            "frustration",
            gettext_noop(
                "Frustration: how insecure, discouraged, irritated, stressed and annoyed were you?"
            ),
        ),
    ),
    # Example items, which no study has validated.
    "cohesion": (
        _cohesion("as_one", gettext_noop("Our team acted as one.")),
        _cohesion("foresaw", gettext_noop("I could tell what my teammates would do next.")),
        _cohesion(
            "rivals",
            gettext_noop("My teammates felt more like rivals than partners."),
            reverse=True,
        ),
        _cohesion("again", gettext_noop("I would choose this team again.")),
    ),
}


class Survey(Section):
    name: Name = setting(
        "Name",
        "One word, for the export. The names nasa-tlx and cohesion come with their questions.",
        ...,
        common=True,
    )
    after: Annotated[
        Moment | tuple[Annotated[Whole, Field(ge=1)], ...],
        Keyword,
        BeforeValidator(lambda after: [after] if type(after) is int else after),
    ] = setting(
        "When it is asked",
        "Or list the trials after which it comes, not counting practice.",
        "end",
        common=True,
        choices={
            "consent": "First, after consent",
            "before-trials": "After the instructions and the quiz",
            "each-trial": "After each trial",
            "end": "At the end",
        },
    )
    grid: Flag = setting(
        "Likert items in a grid", "Every point then has a label.", False, common=True
    )
    title: Label = setting("Heading", "It stands above the questions.", "")
    intro: Annotated[str, Field(max_length=5000)] = setting(
        "Introduction", "It stands under the heading.", "", editor="paragraph"
    )
    shuffle: Flag = setting("Questions in random order", "The order is recorded.", False)
    labels: Options = setting(
        "Labels of the Likert points",
        "One on each line, for all items that have none of their own.",
        (),
        editor="lines",
    )
    only: Options = setting(
        "Only for these treatments",
        "Without a tick, everyone is asked.",
        (),
        editor="ticks",
        choices_from="levels",
    )
    questions: Annotated[tuple[Question, ...], Field(max_length=200)] = setting(
        "Questions", "They are asked in this order.", (), editor="rows"
    )

    @model_validator(mode="after")
    def _has_questions(self) -> Self:
        if len(self.labels) == 1 or len(self.labels) > 11:
            raise ValueError("It takes 2 to 11 labels")
        names = [question.name for question in self.asked]
        if not names:
            raise ValueError(
                "Add its questions under [[surveys.questions]], or name it nasa-tlx or cohesion"
            )
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"Two of its questions are named {twice}. Rename one")
        return self

    @property
    def asked(self) -> tuple[Question, ...]:
        """The questions, with the survey's labels on each Likert item that has none of its own."""
        own = {"labels", "points", "low", "high"}
        return tuple(
            question.model_copy(update={"labels": self.labels})
            if self.labels and question.type == "likert" and not own & question.model_fields_set
            else question
            for question in self.questions or BUILT_IN.get(self.name.lower().replace("_", "-"), ())
        )

    @property
    def outcomes(self) -> list[str]:
        """The scales that can be compared. Those asked before any treatment describe the sample."""
        scales = (question.measured_as for question in self.asked if self.after != "consent")
        return list(dict.fromkeys(filter(None, scales)))

    @property
    def is_before_play(self) -> bool:
        return self.after in ("consent", "before-trials")

    @property
    def moment(self) -> str:
        """When it is asked, in words."""
        if isinstance(self.after, tuple):
            return f"after trial {', '.join(map(str, self.after))}"
        words = {"consent": "after consent", "before-trials": "before the trials"}
        return (words | {"each-trial": "after each trial", "end": "at the end"})[self.after]

    def follows(self, trial: int | None) -> bool:
        """Whether it is due after this trial, not counting practice. None stands for the end."""
        if isinstance(self.after, tuple):
            return trial in self.after
        return self.after == ("end" if trial is None else "each-trial")

    def is_for(self, treatments: Iterable[Mapping[str, str]]) -> bool:
        """Whether any of these treatments has one of the wanted levels of each factor in `only`."""
        wanted = [level_named(entry) for entry in self.only]
        return any(
            all((factor, levels.get(factor)) in wanted for factor, _ in wanted)
            for levels in treatments
        )


def level_named(entry: str) -> tuple[str, str]:
    """Split an entry such as "chat=true" into its factor and its level."""
    factor, _, level = entry.partition("=")
    return factor.strip().removeprefix("game."), level.strip()
