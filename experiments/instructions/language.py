"""Translating without Django, so that a simulation can write the same instructions as a page."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from functools import cache
from gettext import NullTranslations, translation
from pathlib import Path

_LOCALE = Path(__file__).parents[1] / "locale"
_DECIMAL_MARKS = {"de": ","}
_language = ContextVar("language", default="en")


@contextmanager
def use_language(language: str) -> Iterator[None]:
    """Within this block, the functions of this package write in the given language."""
    before = _language.set(language)
    try:
        yield
    finally:
        _language.reset(before)


def gettext(message: str) -> str:
    return _catalogue(_language.get()).gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(_language.get()).ngettext(singular, plural, count)


def localised(number: Decimal | float) -> str:
    """Write a number with the language's decimal mark."""
    return f"{Decimal(str(number)):f}".replace(".", _DECIMAL_MARKS.get(_language.get(), "."))


@cache
def _catalogue(language: str) -> NullTranslations:
    return translation("django", _LOCALE, [language], fallback=True)
