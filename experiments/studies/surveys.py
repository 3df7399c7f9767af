"""Surveys as a study file gives them, and the two that are built in."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from experiments.studies.values import Flag, Keyword, Section, Whole

LONGEST_ANSWER = 5000
QuestionType = Literal["likert", "slider", "choice", "text"]
Name = Annotated[str, Field(max_length=60, pattern=r"^[A-Za-z][A-Za-z0-9_-]*$")]
Label = Annotated[str, Field(max_length=200)]
_Option = Annotated[
    str,
    Field(min_length=1, max_length=200),
    BeforeValidator(lambda option: str(option) if type(option) is int else option),
]
_Bound = Annotated[Whole, Field(ge=-(10**6), le=10**6)]


def gettext_noop(text: str) -> str:
    """Mark a text for the translators. The page that shows the text translates it."""
    return text


class Question(Section):
    name: Name = Field(description="Its name in the export.")
    text: Annotated[str, Field(min_length=1, max_length=1000)]
    type: Annotated[QuestionType, Keyword] = "likert"
    required: Flag = True
    points: Annotated[Whole, Field(ge=2, le=11)] = Field(7, description="Of a Likert item.")
    min: _Bound = Field(0, description="Of a slider.")
    max: _Bound = 100
    step: Annotated[Whole, Field(ge=1)] = 1
    low: Label = Field("", description="The label of the low end.")
    high: Label = ""
    options: Annotated[tuple[_Option, ...], Field(max_length=300)] = ()
    scale: Name | None = Field(None, description="Items with the same scale are averaged.")
    reverse: Flag = Field(False, description="Whether the item is scored from the other end.")

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        if self.type == "choice" and len(set(self.options)) < max(len(self.options), 2):
            raise ValueError(
                'It needs two or more different options, as in options = ["Yes", "No"]'
            )
        if self.type != "choice" and self.options:
            raise ValueError('It has options, so add type = "choice"')
        if self.type == "slider" and (self.max <= self.min or (self.max - self.min) % self.step):
            raise ValueError("Its max must lie a whole number of steps above its min")
        if self.scale and self.type in ("choice", "text"):
            raise ValueError("Only a likert or slider question can be in a scale")
        return self

    @property
    def numbers(self) -> range | None:
        """The answers that the question takes, if they are numbers."""
        if self.type == "likert":
            return range(1, self.points + 1)
        return range(self.min, self.max + 1, self.step) if self.type == "slider" else None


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
    name: Name = Field(description="nasa-tlx and cohesion come with their questions.")
    title: Label = ""
    intro: Annotated[str, Field(max_length=5000)] = ""
    after: Annotated[
        Literal["end", "each-trial"] | tuple[Annotated[Whole, Field(ge=1)], ...],
        Keyword,
        BeforeValidator(lambda after: [after] if type(after) is int else after),
    ] = Field("end", description="Or a list of trials, not counting practice.")
    questions: Annotated[tuple[Question, ...], Field(max_length=200)] = ()

    @model_validator(mode="after")
    def _has_questions(self) -> Self:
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
        return self.questions or BUILT_IN.get(self.name.lower().replace("_", "-"), ())

    def follows(self, trial: int | None) -> bool:
        """Whether the survey is due after this trial, which is counted without practice trials.

        A `trial` of None stands for the end of the session.
        """
        if isinstance(self.after, tuple):
            return trial in self.after
        return (trial is None) == (self.after == "end")
