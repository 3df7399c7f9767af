"""One question of a survey, as a study file gives it."""

import re
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from auction_core.amounts import tidy
from experiments.studies.settings import setting
from experiments.studies.values import Flag, Keyword, Section, SignedAmount, Whole

LONGEST_ANSWER = 5000
OTHER = "(other)"
"""The value of the option that goes with the "other" field."""
QuestionType = Literal["likert", "slider", "number", "choice", "multiple", "text"]
Consequence = Literal["note", "exclude", "release"]
Name = Annotated[str, Field(max_length=60, pattern=r"^[A-Za-z][A-Za-z0-9_-]*$")]
Label = Annotated[str, Field(max_length=200)]
_Option = Annotated[
    str,
    Field(min_length=1, max_length=200),
    BeforeValidator(lambda option: str(option) if type(option) in (int, Decimal) else option),
]
Options = Annotated[
    tuple[_Option, ...],
    Field(max_length=300),
    BeforeValidator(lambda given: [given] if isinstance(given, str | int | Decimal) else given),
]
_NUMBER = re.compile(r"-?[0-9]{1,13}([.,][0-9]{1,6})?")
_SLIDER_LIMIT = 10**6
_LIKERT, _RATINGS = ("type", ("likert",)), ("type", ("likert", "slider"))
_AMOUNTS, _CHOICES = ("type", ("slider", "number")), ("type", ("choice", "multiple"))


class Question(Section):
    text: Annotated[str, Field(min_length=1, max_length=1000)] = setting(
        "Question", "As participants read it.", ..., common=True
    )
    name: Name = setting("Name", "One word, for the export.", ..., common=True)
    type: Annotated[QuestionType, Keyword] = setting(
        "Type",
        "How it is answered.",
        "likert",
        common=True,
        choices={
            "likert": "Likert item",
            "slider": "Slider",
            "number": "Number",
            "choice": "One of several options",
            "multiple": "Any of several options",
            "text": "Free text",
        },
    )
    options: Options = setting(
        "Options", "One on each line.", (), common=True, editor="lines", only_if=_CHOICES
    )
    other: Flag = setting(
        'An "other" field', "For an answer of one's own.", False, common=True, only_if=_CHOICES
    )
    min: SignedAmount | None = setting(
        "Least", "A slider begins at 0 by default.", common=True, only_if=_AMOUNTS
    )
    max: SignedAmount | None = setting(
        "Most", "A slider ends at 100 by default.", common=True, only_if=_AMOUNTS
    )
    scale: Name | None = setting(
        "Scale", "Items with the same scale are averaged.", common=True, only_if=_RATINGS
    )
    reverse: Flag = setting(
        "Reversed", "It is scored from the other end.", False, common=True, only_if=_RATINGS
    )
    required: Flag = setting("Required", "Whether it must be answered.", True)
    points: Annotated[Whole, Field(ge=2, le=11)] = setting(
        "Points", "How many answers a Likert item has.", 7, only_if=_LIKERT
    )
    labels: Options = setting(
        "A label on every point", "One on each line.", (), editor="lines", only_if=_LIKERT
    )
    low: Label = setting("Label of the low end", "It stands at the left.", "", only_if=_RATINGS)
    high: Label = setting("Label of the high end", "It stands at the right.", "", only_if=_RATINGS)
    step: Annotated[Whole, Field(ge=1)] | None = setting(
        "Step", "With 1, a number must be whole. A slider's is 1 by default.", only_if=_AMOUNTS
    )
    shuffle: Flag = setting(
        "Options in random order", "The order is recorded.", False, only_if=_CHOICES
    )
    each_teammate: Flag = setting(
        "Ask about each teammate", "It is answered once for each.", False, only_if=_RATINGS
    )
    show_if: Annotated[str, Field(max_length=130)] | None = setting(
        "Ask only if", "An earlier question that this one depends on.", choices_from="questions"
    )
    show_if_answer: Options = setting(
        "… was answered with",
        "One answer on each line. Leave it empty for any answer.",
        (),
        editor="lines",
    )
    expected: Options = setting(
        "Attention check: the right answer",
        "One on each line. For a Likert item, give the point's number.",
        (),
        editor="lines",
    )
    on_failure: Annotated[Consequence, Keyword] = setting(
        "If the attention check is failed",
        "People are told this beforehand.",
        "note",
        choices={
            "note": "It is recorded",
            "exclude": "Their survey answers are not analysed",
            "release": "They go home with what they have earned",
        },
    )

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        has_options = self.type in ("choice", "multiple")
        if has_options and len(set(self.options)) < max(len(self.options), 2):
            raise ValueError(
                'It needs two or more different options, as in options = ["Yes", "No"]'
            )
        if not has_options and (self.options or self.other):
            raise ValueError('It has options, so add type = "choice"')
        if self.other and OTHER in self.options:
            raise ValueError(f"The option {OTHER} comes with other = true. Take it off the list")
        if (self.scale or self.each_teammate) and self.type not in ("likert", "slider"):
            what = "be in a scale" if self.scale else "be asked about each teammate"
            raise ValueError(f"Only a likert or slider question can {what}")
        if self.labels and (self.type != "likert" or not 2 <= len(self.labels) <= 11):
            raise ValueError("Only a likert question takes labels, and it takes 2 to 11")
        if self.labels and "points" in self.model_fields_set and self.points != len(self.labels):
            raise ValueError(f"It has {self.points} points, but {len(self.labels)} labels")
        if self.show_if_answer and not self.show_if:
            raise ValueError("Name the question that it depends on, in show_if")
        self._check_bounds()
        self._check_attention()
        return self

    def _check_bounds(self) -> None:
        least, most = self._slider_ends
        if self.type == "slider" and (most <= least or (most - least) % (self.step or 1)):
            raise ValueError("Its max must lie a whole number of steps above its min")
        if self.type == "slider" and (least % 1 or max(-least, most) > _SLIDER_LIMIT):
            raise ValueError(f"A slider's ends must be whole numbers within ±{_SLIDER_LIMIT:,}")
        if self.type == "number" and None not in (self.min, self.max) and most < least:
            raise ValueError("Its max is below its min")

    def _check_attention(self) -> None:
        if self.on_failure != "note" and not self.expected:
            raise ValueError("An attention check needs its right answer, in expected")
        if self.expected and (self.scale or self.each_teammate):
            raise ValueError("An attention check cannot be in a scale, or be about teammates")

    @property
    def _slider_ends(self) -> tuple[Decimal, Decimal]:
        return self.min or Decimal(0), Decimal(100) if self.max is None else self.max

    @property
    def numbers(self) -> range | None:
        """The answers that a rating takes."""
        if self.type == "likert":
            return range(1, (len(self.labels) or self.points) + 1)
        least, most = map(int, self._slider_ends)
        return range(least, most + 1, self.step or 1) if self.type == "slider" else None

    @property
    def measured_as(self) -> str | None:
        """The scale that the answer counts towards. A number outside any scale is its own."""
        is_number = self.numbers is not None or self.type == "number"
        return (self.scale or self.name) if is_number and not self.expected else None

    def normalised(self, answer: str) -> str:
        """Return the one spelling in which an answer is compared, such as 7.5 for 7,50."""
        if self.options:
            return answer
        if self.type != "text" and _NUMBER.fullmatch(answer.strip()):
            return str(tidy(Decimal(answer.replace(",", "."))))
        return answer.strip().lower()

    def impossible(self, answers: tuple[str, ...]) -> str | None:
        """Return the first of these answers that nobody could give."""
        return next((each for each in answers if not self._takes(self.normalised(each))), None)

    def _takes(self, answer: str) -> bool:
        if self.options:
            return answer in self.options or (self.other and answer == OTHER)
        if self.type == "text" or not _NUMBER.fullmatch(answer):
            return self.type == "text"
        number = Decimal(answer)
        if self.numbers:
            return not number % 1 and int(number) in self.numbers
        is_low = self.min is not None and number < self.min
        is_high = self.max is not None and number > self.max
        return not (is_low or is_high or (self.step and number % self.step))
