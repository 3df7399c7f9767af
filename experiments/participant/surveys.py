"""A survey as a form."""

from collections.abc import Callable, Iterator
from typing import Any, cast

from django import forms
from django.utils.translation import gettext as _

from auction_core.text import storable
from experiments.eventlog.session_events import SurveyAnswer
from experiments.studies.surveys import LONGEST_ANSWER, Question, Survey


class SurveyForm(forms.Form):
    def __init__(self, survey: Survey, data: Any = None, draft: Any = None) -> None:
        super().__init__(data, initial=draft, prefix="q")
        self.survey = survey
        # A study's own texts are never translated, since one might match one of ours by chance.
        self._translate: Callable[[str], str] = str if survey.questions else _
        for question in survey.asked:
            self.fields[question.name] = _field(question)

    def items(self) -> Iterator[dict[str, object]]:
        for question in self.survey.asked:
            likert = question.type == "likert"
            yield {
                "question": question,
                "field": self[question.name],
                "text": self._translate(question.text),
                "low": self._label(question.low, _("Strongly disagree") * likert),
                "high": self._label(question.high, _("Strongly agree") * likert),
            }

    def answers(self) -> tuple[SurveyAnswer, ...]:
        return tuple(_answer(q, self.cleaned_data[q.name]) for q in self.survey.asked)

    def _label(self, given: str, usual: str) -> str:
        return self._translate(given) if given else usual


class _Text(forms.CharField):
    def to_python(self, value: Any) -> str | None:
        return super().to_python(value and _as_typed(value))


class _Choice(forms.ChoiceField):
    def to_python(self, value: Any) -> str:
        """Return the option as the study wrote it. A browser may send it back slightly changed."""
        options = {_as_typed(option): option for option, _label in cast(Any, self.choices)}
        return str(options.get(_as_typed(value), value)) if value else ""


def _as_typed(text: str) -> str:
    # A browser counts a line break as one character, and sends it as two.
    return storable(text.replace("\r\n", "\n").replace("\r", "\n"))


def _field(question: Question) -> forms.Field:
    required = question.required
    if question.type == "text":
        area = forms.Textarea({"rows": 3})
        return _Text(required=required, max_length=LONGEST_ANSWER, widget=area)
    if question.type == "slider":
        return forms.IntegerField(
            required=required,
            min_value=question.min,
            max_value=question.max,
            step_size=question.step,
        )
    options = [str(option) for option in question.numbers or question.options]
    return _Choice(
        required=required, choices=zip(options, options, strict=True), widget=forms.RadioSelect
    )


def _answer(question: Question, given: int | str | None) -> SurveyAnswer:
    numbers, text = question.numbers, None if given in (None, "") else str(given)
    score = int(text) if numbers and text else None
    if numbers and score is not None and question.reverse:
        score = numbers[0] + numbers[-1] - score
    options, step = (len(numbers), numbers.step) if numbers else (None, 1)
    return SurveyAnswer(question.name, question.type, text, score, question.scale, options, step)
