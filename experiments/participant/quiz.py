"""The quiz: the study's own, or questions that fit a participant's seats and treatments."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from experiments.eventlog.session_events import QuizAnswer
from experiments.instructions.chapters import Seats, own_text
from experiments.studies.duties import duties_of
from experiments.studies.study import Study
from experiments.studies.texts import QuizQuestion, parse_quiz
from experiments.studies.treatments import Treatment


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
        """Add an error to each question that was answered wrongly."""
        for answer in self.answers():
            if not answer.correct:
                self.add_error(answer.question, _("That is not right. Please try again."))

    def answers(self) -> list[QuizAnswer]:
        picks = ((question, self.cleaned_data[question.name]) for question in self.questions)
        return [QuizAnswer(q.name, q.text, q.choices[pick], pick == q.right) for q, pick in picks]


def quiz_for(study: Study, seats: Seats) -> list[QuizQuestion]:
    if isinstance(page := seats[0][0].file.pages.quiz, str):
        return parse_quiz(own_text(study, page, (treatment for treatment, _seat in seats)))
    # A question is asked only if it has the same answer in all of the participant's trials.
    first, *rest = (list(_questions(*each)) for each in seats)
    return [question for question in first if all(question in other for other in rest)]


def _questions(treatment: Treatment, seat: int) -> Iterator[QuizQuestion]:
    structure, terms = treatment.structure, treatment.terms
    yield QuizQuestion(
        "profit",
        _("A cell has a benefit of 70, and its price is 20. What is its profit?"),
        ("20", "50", "70", "90"),
        1,
    )
    yield QuizQuestion(
        "price",
        _("Two bids compete for the same thing: one of 10, and one of 15. What is its new price?"),
        ("5", "10", "15", "25"),
        2,
    )
    yield QuizQuestion(
        "sight",
        _("Which benefits can you see during a trial?"),
        (_("Those of my own cells"), _("All of them"), _("None but those that teammates offer")),
        1 if len(structure.seats) == 1 else 0 if structure.has_cells(seat) else 2,
    )
    if len(jobs := duties_of(structure, seat)) == 1:
        yield QuizQuestion(
            "turn",
            _("What do you do on your turn?"),
            (
                _("I offer my best cells, and the coordinator bids"),
                _("I compare my teammates' offers, and bid"),
                _("I pick one of my cells and bid, with no coordinator"),
            ),
            ("offer", "coordinate", "bid").index(min(jobs)),
        )
    if terms.per_point and structure.has_cells(seat) and len(structure.seats) > 1:
        yield QuizQuestion(
            "pay",
            _("What does your bonus depend on?"),
            (_("My own benefit alone"), _("The team's value alone"), _("Both")),
            0 if terms.team_weight == 0 else 1 if terms.team_weight == 1 else 2,
        )
