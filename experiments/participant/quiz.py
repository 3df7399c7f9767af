"""The quiz: the study's own, or questions that fit a participant's seats and treatments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms

from experiments.eventlog.session_events import QuizAnswer
from experiments.instructions.allocation_words import has_packages
from experiments.instructions.language import gettext as _
from experiments.instructions.language import use_words
from experiments.instructions.own_pages import own_text
from experiments.instructions.sentences import Seats
from experiments.instructions.story_words import shared_words
from experiments.studies.duties import duties_of
from experiments.studies.study import Study
from experiments.studies.texts import parse_quiz
from experiments.studies.treatments import Treatment

_QUOTE = re.compile(r"^([ \t]+)>", re.MULTILINE)
"""An indented quotation under a choice is that choice's explanation."""
_MARK = "\ue000"
"""This private character stands for the sign of such a quotation while the quiz is parsed."""


@dataclass(frozen=True)
class ExplainedQuestion:
    name: str
    text: str
    choices: tuple[str, ...]
    right: int
    """The index of the right choice, counted from 0."""
    explanation: str
    """Why the right choice is right."""
    objections: tuple[str, ...] = ()
    """For each choice, why it is wrong. An empty text leaves that to `explanation`."""

    def explain(self, pick: int) -> str:
        return (self.objections and self.objections[pick]) or self.explanation


class QuizForm(forms.Form):
    def __init__(self, study: Study, seats: Seats, data: Any = None, draft: Any = None) -> None:
        super().__init__(data, initial=draft)
        self.questions = quiz_for(study, seats)
        for question in self.questions:
            self.fields[question.name] = forms.TypedChoiceField(
                label=question.text,
                choices=list(enumerate(question.choices)),
                coerce=int,
                widget=forms.RadioSelect,
            )

    def mark(self) -> None:
        """Add an error, with its explanation, to each question that was answered wrongly."""
        for question in self.questions:
            pick = self.cleaned_data[question.name]
            if pick != question.right:
                why = question.explain(pick) or _("Please try again.")
                verdict = _("That is not right.")
                self.add_error(question.name, f"{verdict} {why}")

    def answers(self) -> list[QuizAnswer]:
        picks = ((question, self.cleaned_data[question.name]) for question in self.questions)
        return [QuizAnswer(q.name, q.text, q.choices[pick], pick == q.right) for q, pick in picks]


def quiz_for(study: Study, seats: Seats) -> list[ExplainedQuestion]:
    treatments = [treatment for treatment, _seat in seats]
    if isinstance(page := treatments[0].file.pages.quiz, str):
        return list(_own_questions(own_text(study, page, treatments)))
    with use_words(shared_words(treatments), treatments[0].structure.direction == "reverse"):
        first, *rest = (list(_questions(*each)) for each in seats)
    # A question is asked only if it has the same answer in all of the participant's trials.
    return [question for question in first if all(question in other for other in rest)]


def _own_questions(text: str) -> Iterator[ExplainedQuestion]:
    for question in parse_quiz(_QUOTE.sub(rf"\1{_MARK}", text)):
        parts = [choice.split(_MARK) for choice in question.choices]
        reasons = tuple(" ".join(line.strip() for line in each[1:]) for each in parts)
        yield ExplainedQuestion(
            question.name,
            question.text.replace(_MARK, ">"),
            tuple(each[0].strip() for each in parts),
            question.right,
            reasons[question.right],
            reasons,
        )


def _questions(treatment: Treatment, seat: int) -> Iterator[ExplainedQuestion]:
    structure, terms = treatment.structure, treatment.terms
    yield ExplainedQuestion(
        "profit",
        _("An asset has a benefit of 70 for a task, and its price is 20. What is the profit?"),
        ("20", "50", "70", "90"),
        1,
        _("The profit is what is left of the benefit when you take the price away: 70 − 20."),
    )
    yield ExplainedQuestion(
        "price",
        _("Two tasks bid for the same asset: one bids 10, and one 15. What is its new price?"),
        ("5", "10", "15", "25"),
        2,
        _("The highest bid wins, and becomes the price. The other bid changes nothing."),
    )
    if has_packages(treatment):
        yield ExplainedQuestion(
            "package",
            _(
                "A task needs 10 of one resource, and its assets already give 7. Another asset "
                "has 5 of it. How much of that would count?"
            ),
            ("0", "3", "5", "12"),
            1,
            _("Only what the task still needs counts: 10 − 7."),
        )
    yield _with_reasons(
        "sight",
        _("Which benefits can you see during a trial?"),
        1 if len(structure.seats) == 1 else 0 if structure.has_cells(seat) else 2,
        (
            _("Those in my own part of the table"),
            _("You see only your own part of the table. Your teammates' parts are striped."),
        ),
        (_("All of them"), _("You work alone, so nothing in the table is hidden from you.")),
        (
            _("Only those that my teammates offer me"),
            _("You have no part of the table. You see a pair only when a teammate offers it."),
        ),
    )
    if len(duties := duties_of(structure, seat)) == 1:
        yield _with_reasons(
            "turn",
            _("What do you do on your turn?"),
            ("offer", "coordinate", "bid").index(min(duties)),
            (
                _("I offer my best choices, and the coordinator bids"),
                _(
                    "You see only some of the choices, so you offer your best. The coordinator "
                    "compares all offers, and bids."
                ),
            ),
            (
                _("I compare my teammates' offers, and bid"),
                _("You are the coordinator. Your teammates send you offers, and you bid."),
            ),
            (
                _("I choose and bid myself, with no coordinator"),
                _("You see all the choices on your turn, so you pick one and bid for it yourself."),
            ),
        )
    if terms.per_point and structure.has_cells(seat) and len(structure.seats) > 1:
        yield _with_reasons(
            "pay",
            _("What does your bonus depend on?"),
            0 if terms.team_weight == 0 else 1 if terms.team_weight == 1 else 2,
            (
                _("My own benefit alone"),
                _("Your points come only from the final pairs in your own part of the table."),
            ),
            (
                _("The team's value alone"),
                _("Your points come from all of the team's final pairs, whoever chose them."),
            ),
            (
                _("Both"),
                _("One share of your points comes from the team, and one from your own pairs."),
            ),
        )


def _with_reasons(name: str, text: str, right: int, *choices: tuple[str, str]) -> ExplainedQuestion:
    """Make a question from its choices, each with the explanation that holds if it is right."""
    labels = tuple(label for label, _reason in choices)
    return ExplainedQuestion(name, text, labels, right, choices[right][1])
