"""What the schema says about each setting, in the form that the builder needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from experiments.studies.factors import CHANGES
from experiments.studies.schema import StudyFile
from experiments.studies.settings import FormHints, hints_of

_KINDS = {bool: "flag", int: "number", float: "number", Decimal: "number", str: "text"}
_LIST_OF = {"number": "numbers", "numbers": "table", "text": "texts", "section": "items"}


@dataclass(frozen=True)
class Declaration:
    key: str
    label: str
    help: str
    default: Any
    """It is None if the setting is required, or follows from others."""
    hints: FormHints
    kinds: frozenset[str]
    """What it may be: keyword, flag, number, text, numbers, table, texts, section or items."""
    choices: dict[str, str]
    """The words for each value that can be chosen."""
    model: type[BaseModel] | None
    """The model of a section, or of each of a list's items."""

    @property
    def section(self) -> type[BaseModel] | None:
        """The model, unless it only holds an amount that may stand in place of a keyword."""
        return None if "keyword" in self.kinds else self.model


@cache
def declarations(model: type[BaseModel]) -> dict[str, Declaration]:
    found = {}
    for key, declared in model.model_fields.items():
        leaves, hints = list(_leaves(declared.annotation)), hints_of(declared)
        keywords = {str(leaf): _in_words(leaf) for kind, leaf in leaves if kind == "keyword"}
        found[key] = Declaration(
            key,
            declared.title or _in_words(key),
            declared.description or "",
            None if declared.is_required() else declared.default,
            hints,
            frozenset(kind for kind, _ in leaves),
            keywords | dict(hints.choices),
            next((leaf for kind, leaf in leaves if kind in ("section", "items")), None),
        )
    return found


def declaration_of(factor: str) -> Declaration:
    """Return the declaration of a setting that is named as factors are, such as agents.kind."""
    if factor == CHANGES:
        return declarations(StudyFile)[factor]
    section, _, key = factor.rpartition(".")
    return declarations(declarations(StudyFile)[section or "game"].model or StudyFile)[key]


def _leaves(annotation: Any) -> Iterator[tuple[str, Any]]:
    """Yield each kind of value that a type allows, with its keyword or its class."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from _leaves(arguments[0])
    elif origin in (Union, UnionType):
        yield from (leaf for argument in arguments for leaf in _leaves(argument))
    elif origin is Literal:
        yield from (("keyword", argument) for argument in arguments)
    elif origin is tuple:
        yield from ((_LIST_OF.get(kind, "texts"), leaf) for kind, leaf in _leaves(arguments[0]))
    elif annotation in _KINDS:
        yield _KINDS[annotation], annotation
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield "section", annotation


def _in_words(keyword: object) -> str:
    return str(keyword).replace("-", " ").replace("_", " ").capitalize()
