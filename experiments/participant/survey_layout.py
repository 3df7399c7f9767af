"""Arranging a survey's form for its page: single questions, and grids of Likert items."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from django.forms import BoundField
from django.utils.translation import gettext as _

from experiments.participant.surveys import SurveyForm, SurveyItem
from experiments.studies.questions import OTHER, Question
from experiments.studies.surveys import AGREEMENT_LABELS, Survey


class ShownOption(NamedTuple):
    value: str
    label: str
    is_ticked: bool


class ShownItem(NamedTuple):
    question: Question
    field: BoundField
    text: str
    options: list[ShownOption]
    low: str
    high: str
    other: BoundField | None
    depends_on: str | None
    """The name of the field on whose answer this item depends."""
    wanted: str
    """The answers to that field for which this item is asked, as JSON."""


class SurveyCard(NamedTuple):
    """One question, or a grid of items that share their labels."""

    heading: str
    labels: tuple[str, ...]
    items: list[ShownItem]


def cards_of(form: SurveyForm) -> Iterator[SurveyCard]:
    def shared(item: SurveyItem) -> tuple[str, tuple[str, ...], str]:
        heading = form.worded(item.question.text) if item.about_seat else ""
        labels = _point_labels(form, item.question)
        is_grouped = item.about_seat or (labels and form.survey.grid)
        return heading, labels, "" if is_grouped else item.name

    for (heading, labels, _name), items in groupby(form.items, shared):
        yield SurveyCard(heading, labels, [_shown(form, item, labels) for item in items])


def attention_notice(surveys: Sequence[Survey]) -> str:
    """What people are told about these surveys' attention checks, before they answer."""
    consequences = {q.on_failure for survey in surveys for q in survey.asked if q.expected}
    notices = {
        "release": _("If you get one wrong, your part ends, and you keep what you have earned."),
        "exclude": _("If you get one wrong, we cannot use your answers. Your pay stays the same."),
        "note": _("A wrong answer is recorded, and does not change your pay."),
    }
    checks = _("Some questions check that you are paying attention.")
    return next((f"{checks} {text}" for name, text in notices.items() if name in consequences), "")


def _point_labels(form: SurveyForm, question: Question) -> tuple[str, ...]:
    """A label for every point of a Likert item, unless only its ends have labels."""
    if question.type != "likert" or question.labels or not form.survey.grid:
        return question.labels
    if question.low or question.high:
        low, high = question.low or _("Strongly disagree"), question.high or _("Strongly agree")
        return low, *map(str, range(2, question.points)), high
    return tuple(map(_, AGREEMENT_LABELS[question.points]))


def _shown(form: SurveyForm, item: SurveyItem, labels: tuple[str, ...]) -> ShownItem:
    question, field = item.question, form[item.name]
    value = field.value()
    ticked = value if isinstance(value, list) else [str(value)]
    if question.type == "likert":
        options = [(str(n), labels[n - 1] if labels else "") for n in question.numbers or ()]
    else:
        options = [(option, option) for option in item.options]
        options += [(OTHER, _("Other:"))] * question.other
    ends = (_("Strongly disagree"), _("Strongly agree")) if question.type == "likert" else ("", "")
    return ShownItem(
        question=question,
        field=field,
        text=form.respondent.teammates.get(item.about_seat or 0) or form.worded(question.text),
        options=[ShownOption(value, label, value in ticked) for value, label in options],
        low=form.worded(question.low) if question.low else ends[0],
        high=form.worded(question.high) if question.high else ends[1],
        other=form[f"{item.name}.other"] if question.other else None,
        depends_on=form.add_prefix(item.source.name) if item.source else None,
        wanted=json.dumps(
            [item.source.normalised(a) for a in question.show_if_answer] if item.source else []
        ),
    )
