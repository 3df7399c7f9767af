"""A survey as one person's form: which questions they get, in which order, and their answers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _
from msgspec.structs import replace

from experiments.eventlog.session_events import SurveyAnswer
from experiments.participant.survey_fields import LONGEST_OTHER, TextField, field_for
from experiments.studies.questions import OTHER, Consequence, Question
from experiments.studies.surveys import Survey


class Respondent(NamedTuple):
    """What a survey needs to know about the person who answers it, on one occasion."""

    seed: str = ""
    """It decides any random order, which so stays the same when the page is loaded again."""
    teammates: Mapping[int, str] = {}
    """The name of each other seat of the team."""
    earlier: Mapping[str, tuple[Question, Sequence[str]]] = {}
    """The questions of earlier surveys with their answers, keyed as in "background.age"."""


@dataclass(frozen=True)
class SurveyItem:
    """One field of the form. A question about each teammate has several."""

    name: str
    question: Question
    options: tuple[str, ...]
    about_seat: int | None
    source: Question | None
    """The question on this page whose answer decides whether this one is asked."""


class SurveyForm(forms.Form):
    def __init__(
        self, survey: Survey, respondent: Respondent, data: Any = None, draft: Any = None
    ) -> None:
        super().__init__(data, initial=draft, prefix="q")
        self.survey, self.respondent = survey, respondent
        # A study's own words are never looked up: they might match one of ours by chance.
        self.worded: Callable[[str], str] = str if survey.questions else _
        self.items = list(_items(survey, respondent))
        self._skipped: set[str] = set()
        for item in self.items:
            self.fields[item.name] = field = field_for(item.question, item.options)
            field.error_messages["required"] = _("Please answer this question.")
            if item.question.other:
                other = TextField(required=False, max_length=LONGEST_OTHER)
                self.fields[f"{item.name}.other"] = other

    def clean(self) -> None:
        for item in self.items:
            if (source := item.source) and not _is_met(
                item.question, source, self._given(source.name)
            ):
                self._skipped.add(item.name)
                self.errors.pop(item.name, None)
                self.errors.pop(f"{item.name}.other", None)
                self.cleaned_data[item.name] = None
            elif item.question.other:
                self._clean_other(item)

    def answers(self) -> tuple[SurveyAnswer, ...]:
        """The answers in the order of the study file, with the questions that were not asked."""
        found = []
        for question in self.survey.asked:
            own = [(n, i) for n, i in enumerate(self.items, 1) if i.question.name == question.name]
            for position, item in own:
                answer = self._answer(item)
                found.append(replace(answer, position=position) if self.survey.shuffle else answer)
            if not own and not question.each_teammate:
                found.append(_blank(question.name, question, shown=False))
        return tuple(found)

    def consequences(self) -> set[Consequence]:
        """What follows from the attention checks that were failed."""
        failed = {answer.question for answer in self.answers() if answer.passed is False}
        return {question.on_failure for question in self.survey.asked if question.name in failed}

    def _clean_other(self, item: SurveyItem) -> None:
        """Typing into the field is as good as ticking its option."""
        typed, given = self.cleaned_data.get(f"{item.name}.other"), self._given(item.name)
        if typed and OTHER not in given and (item.question.type == "multiple" or not given):
            self.errors.pop(item.name, None)
            self.cleaned_data[item.name] = [*given, OTHER]
        elif OTHER in given and not typed and f"{item.name}.other" not in self.errors:
            self.add_error(item.name, _("Please write your own answer into the field."))

    def _given(self, name: str) -> list[str]:
        value = self.cleaned_data.get(name)
        return value if isinstance(value, list) else [] if value in (None, "") else [str(value)]

    def _answer(self, item: SurveyItem) -> SurveyAnswer:
        question, numbers = item.question, item.question.numbers
        if item.name in self._skipped:
            return replace(_blank(item.name, question, shown=False), about_seat=item.about_seat)
        given = self._given(item.name)
        if question.type == "multiple":
            given = [option for option in (*question.options, OTHER) if option in given]
        score = int(given[0]) if numbers and given else None
        if numbers and score is not None and question.reverse:
            score = numbers[0] + numbers[-1] - score
        order = (question.options.index(option) + 1 for option in item.options)
        return replace(
            _blank(item.name, question, shown=True),
            answer="; ".join(given) or None,
            score=score,
            number=Decimal(given[0]) if question.type == "number" and given else None,
            chosen=tuple(given) if question.type == "multiple" else (),
            other=self.cleaned_data[f"{item.name}.other"]
            if question.other and OTHER in given
            else None,
            order=tuple(order) if question.shuffle else (),
            about_seat=item.about_seat,
            passed=_is_expected(question, given) if question.expected else None,
        )


def _items(survey: Survey, respondent: Respondent) -> Iterator[SurveyItem]:
    rng, earlier = Random(respondent.seed), respondent.earlier
    questions = {question.name: question for question in survey.asked}
    # A question stays behind the one that it depends on, so whole families are shuffled.
    family_of: dict[str, list[SurveyItem]] = {}
    families: list[list[SurveyItem]] = []
    for question in survey.asked:
        source = (question.show_if or "").removeprefix(f"{survey.name}.")
        is_met_earlier = source in earlier and _is_met(question, *earlier[source])
        if source and source not in family_of and not is_met_earlier:
            continue
        if survey.shuffle and source in family_of:
            family = family_of[source]
        else:
            families.append(family := [])
        options = question.options
        options = tuple(rng.sample(options, len(options))) if question.shuffle else options
        depends_on = questions[source] if source in family_of else None
        for seat in respondent.teammates if question.each_teammate else [None]:
            name = f"{question.name}.{seat}" if seat else question.name
            family.append(SurveyItem(name, question, options, seat, depends_on))
        family_of[question.name] = family
    if survey.shuffle:
        rng.shuffle(families)
    return (item for family in families for item in family)


def _blank(name: str, question: Question, shown: bool) -> SurveyAnswer:
    numbers = question.numbers
    scale = question.measured_as if question.each_teammate else question.scale
    options, step = (len(numbers), numbers.step) if numbers else (None, 1)
    return SurveyAnswer(name, question.type, None, None, scale, options, step, shown=shown)


def _is_met(question: Question, source: Question, answers: Sequence[str]) -> bool:
    """Whether these answers to `source`, the question in `show_if`, call for this question."""
    wanted = set(map(source.normalised, question.show_if_answer))
    return not wanted.isdisjoint(map(source.normalised, answers)) if wanted else bool(answers)


def _is_expected(question: Question, given: Sequence[str]) -> bool:
    """Where several options can be ticked, exactly the expected ones must be."""
    answers, expected = (set(map(question.normalised, each)) for each in (given, question.expected))
    return answers == expected if question.type == "multiple" else bool(answers & expected)
