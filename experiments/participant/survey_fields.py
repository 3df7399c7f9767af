"""The form field for each type of survey question. Each takes what people really type."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, cast

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from auction_core.amounts import LARGEST, PLACES, tidy
from auction_core.text import storable
from experiments.instructions.wording import number
from experiments.studies.questions import LONGEST_ANSWER, OTHER, Question

LONGEST_OTHER = 200
_NUMBER = re.compile(rf"[-+]?(\d{{1,13}}([.,]\d{{0,{PLACES}}})?|[.,]\d{{1,{PLACES}}})")


class TextField(forms.CharField):
    def to_python(self, value: Any) -> str | None:
        return super().to_python(value and _as_typed(value))


class _Number(forms.CharField):
    """Takes 7,5 as well as 7.5, and ignores spaces around it."""

    def __init__(self, question: Question) -> None:
        super().__init__(required=question.required)
        self._question = question

    def clean(self, value: Any) -> Decimal | None:
        if not (text := super().clean(storable(value or "")).replace("−", "-")):
            return None
        thousands = "." if get_language() == "de" else ","
        if re.fullmatch(rf"-?[1-9]\d{{0,2}}[{thousands}]\d{{3}}", text):
            raise forms.ValidationError(_("Please write the number without a mark for thousands."))
        if not _NUMBER.fullmatch(text):
            raise forms.ValidationError(_("Please write one number in digits, such as 24 or 7.5."))
        self._check_range(amount := tidy(Decimal(text.replace(",", "."))))
        return amount

    def _check_range(self, amount: Decimal) -> None:
        least, most, step = self._question.min, self._question.max, self._question.step
        if amount < (least := -LARGEST if least is None else least):
            raise forms.ValidationError(_("Please give a number of at least %s.") % number(least))
        if amount > (most := LARGEST if most is None else most):
            raise forms.ValidationError(_("Please give a number of at most %s.") % number(most))
        if step == 1 and amount % step:
            raise forms.ValidationError(_("Please give a whole number."))
        if step and amount % step:
            raise forms.ValidationError(_("Please give a multiple of %s.") % step)


class _Choice(forms.ChoiceField):
    def to_python(self, value: Any) -> str:
        return _option_meant(self, value) if value else ""


class _Choices(forms.MultipleChoiceField):
    def to_python(self, value: Any) -> list[str]:
        return [_option_meant(self, each) for each in value or ()]


def field_for(question: Question, options: Sequence[str]) -> forms.Field:
    """`options` are the question's, in the order in which this person sees them."""
    required, numbers = question.required, question.numbers
    offered = numbers if numbers and question.type == "likert" else options
    choices = [(str(option), str(option)) for option in offered]
    choices += [(OTHER, OTHER)] * question.other
    match question.type:
        case "text":
            return TextField(required=required, max_length=LONGEST_ANSWER)
        case "number":
            return _Number(question)
        case "multiple":
            return _Choices(required=required, choices=choices)
        case "slider" if numbers:
            return forms.IntegerField(
                required=required,
                min_value=numbers[0],
                max_value=numbers[-1],
                step_size=numbers.step,
            )
    return _Choice(required=required, choices=choices)


def _option_meant(field: forms.ChoiceField, value: str) -> str:
    """Return the option as the study wrote it, which a page may not be able to send back."""
    options = {_as_typed(option): option for option, _label in cast(Any, field.choices)}
    return str(options.get(_as_typed(value), value))


def _as_typed(text: str) -> str:
    # A browser counts a line break as one character, and sends it as two.
    return storable(text.replace("\r\n", "\n").replace("\r", "\n"))
