"""The form fields with which a visitor settles how a matrix file is read."""

from typing import Any

from django import forms

from experiments.builder.declarations import Declaration, declarations
from experiments.studies.reading_keys import READING_KEYS
from experiments.studies.schema import Game


class ReadingForm(forms.Form):
    """A form with a field for each option of the reader, labelled as in the study builder."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update({key: _field(declarations(Game)[key]) for key in READING_KEYS})

    def reading_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in READING_KEYS]

    def chosen_options(self) -> dict[str, Any]:
        """Return the options that were set, as the keys and values of a study file."""
        values = {key: self.cleaned_data[key] for key in READING_KEYS}
        return {key: value for key, value in values.items() if value != ""}


def _field(declared: Declaration) -> forms.Field:
    if not declared.choices:
        widget = forms.TextInput({"placeholder": declared.hints.example})
        return forms.CharField(label=declared.label, max_length=200, required=False, widget=widget)
    return forms.TypedChoiceField(
        label=declared.label,
        choices=[("", declared.hints.unset), *declared.choices.items()],
        coerce=lambda text: {"true": True, "false": False}.get(text, text),
        required=False,
    )
