"""Columns that take any text, on SQLite and PostgreSQL alike."""

from typing import TYPE_CHECKING, Any

from django.db import models

from auction_core.text import storable

if TYPE_CHECKING:
    _CharField = models.CharField[str, str]
    _TextField = models.TextField[str, str]
else:  # Only Django's type stubs make these classes generic.
    _CharField, _TextField = models.CharField, models.TextField


class LabelField(_CharField):
    """A short text that only names something, so that it may be cut to fit."""

    def get_prep_value(self, value: Any) -> Any:
        text = super().get_prep_value(value)
        return text and storable(text)[: self.max_length]


class MessageField(_TextField):
    """A text of any length, which may quote what a user's file holds."""

    def get_prep_value(self, value: Any) -> Any:
        text = super().get_prep_value(value)
        return text and storable(text)
