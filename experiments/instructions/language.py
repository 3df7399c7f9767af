"""Translating without Django, so that a simulation can write the same instructions as a page."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from functools import cache
from gettext import NullTranslations, translation
from pathlib import Path

from experiments.instructions.story_words import replaced, replacements
from experiments.studies.words import Words

_LOCALE = Path(__file__).parents[1] / "locale"
_DECIMAL_MARKS = {"de": ","}
_language = ContextVar("language", default="en")
_replacements = ContextVar[Mapping[str, str] | None]("replacements", default=None)


@contextmanager
def use_language(language: str) -> Iterator[None]:
    """Within this block, the functions of this package write in the given language."""
    before = _language.set(language)
    try:
        yield
    finally:
        _language.reset(before)


@contextmanager
def use_words(words: Words, swapped: bool = False) -> Iterator[None]:
    """Within this block, texts have the story's words for tasks and assets.

    With `swapped`, the two also change places.
    """
    before = _replacements.set(replacements(words, _language.get(), swapped))
    try:
        yield
    finally:
        _replacements.reset(before)


def gettext(message: str) -> str:
    return _worded(_catalogue(_language.get()).gettext(message))


def ngettext(singular: str, plural: str, count: int) -> str:
    return _worded(_catalogue(_language.get()).ngettext(singular, plural, count))


def localised(number: Decimal | float) -> str:
    """Write a number with the language's decimal mark."""
    return f"{Decimal(str(number)):f}".replace(".", _DECIMAL_MARKS.get(_language.get(), "."))


def _worded(text: str) -> str:
    return replaced(text, _replacements.get() or {})


@cache
def _catalogue(language: str) -> NullTranslations:
    return translation("django", _LOCALE, [language], fallback=True)
