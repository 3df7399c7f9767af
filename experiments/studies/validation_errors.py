"""Turning what pydantic found into a sentence that names the key and the way out."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from auction_core.errors import SettingError

_Model = TypeVar("_Model", bound=BaseModel)


def validated(model: type[_Model], given: object) -> _Model:
    """Validate `given` against a model. Raises `SettingError` for the first mistake."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise _first_mistake(error.errors(), model) from None


def all_mistakes(model: type[BaseModel], given: object) -> list[SettingError]:
    """Return the mistakes in `given`, up to a hundred. A key's first one explains it best."""
    try:
        model.model_validate(given)
    except ValidationError as error:
        errors = error.errors()[:100]
        return [_first_mistake(errors[start:], model) for start in range(len(errors))]
    return []


def _first_mistake(errors: list[ErrorDetails], model: type[BaseModel]) -> SettingError:
    # If a setting takes a keyword or a list and got a list, report the error about the list.
    mistaken_form = errors[0]["type"] == "literal_error" and isinstance(errors[0]["input"], list)
    found = errors[min(mistaken_form, len(errors) - 1)]
    keys, path = dict(_keys(model)), list(found["loc"])
    if found["type"] == "extra_forbidden":
        return SettingError(_key(path), f"is not a setting. {_nearest_key(_names(path), keys)}")
    # Below a setting, the path goes on with positions and the names of union members.
    sections = {key.rpartition(".")[0] for key in keys}
    while len(path) > 1 and ".".join(_names(path)) not in (
        sections if isinstance(path[-1], int) else keys
    ):
        path.pop()
    key = _key(path)
    if found["type"] == "missing" and len(path) == len(found["loc"]):
        return SettingError(key, f'is missing. Add a line such as: {path[-1]} = "…"')
    if found["type"] == "value_error" and ".".join(_names(path)) in sections:
        return SettingError(key, f"has a mistake. {found['ctx']['error']}.")
    if found["type"] == "tuple_type" and ".".join(_names(path)) in sections:
        heading = ".".join(_names(path))
        return SettingError(key, f"is a list. Head each of them [[{heading}]], in double brackets.")
    if found["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", found["ctx"]["expected"])
        near = get_close_matches(str(found["input"]), choices, 1)
        advice = f"Did you mean {near[0]}? " if near and len(choices) > 1 else ""
        listed = ", ".join(choice if choice[0].isalpha() else f'"{choice}"' for choice in choices)
        advice += f"Use {'one of ' * (len(choices) > 1)}{listed}"
    else:
        advice = found["msg"].removeprefix("Value error, ")
        advice = re.sub(r"^(Decimal input|Input|String|Tuple|List) should", "It should", advice)
        advice = re.sub(r"a valid dictionary.*", f"a section, headed [{key}]", advice)
        advice = re.sub(r"a valid integer.*", "a whole number", advice)
        advice = re.sub(r"a valid number.*|a valid decimal", "a number", advice)
        advice = advice.replace("a valid tuple", "a list in square brackets")
        advice = advice.replace("a valid string", "text in quotation marks")
        advice = re.sub(r"a valid boolean.*", "true or false", advice)
        advice = re.sub(r"match pattern.*", "be one word, of letters, digits, - and _", advice)
        advice = advice.replace(" after validation", "")
        advice = advice.replace("Field required", "It needs another item")
    return SettingError(key, f"is {_brief(spelled(found['input']))}. {advice}.")


def spelled(value: object) -> str:
    """Format a value much as it is written in the study file."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(spelled, value))}]"
    if isinstance(value, dict):
        return "a section"
    return str(value).lower() if isinstance(value, bool) else str(value) or '""'


def _brief(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 60 else f"{text[:57]}…"


def _names(path: list[int | str]) -> list[str]:
    return [part for part in path if isinstance(part, str)]


def _key(path: list[int | str]) -> str:
    """Format a path as a key, such as surveys[1].name. Positions are counted from 1."""
    return "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in path)[1:]


def _keys(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each dotted key of a model, together with the key's last part."""
    for name, field in model.model_fields.items():
        yield prefix + name, name
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from _keys(inner, f"{prefix}{name}.")


def _nearest_key(path: list[str], keys: dict[str, str]) -> str:
    section = ".".join(path[:-1])
    beside = [name for key, name in keys.items() if key.rpartition(".")[0] == section]
    if home := next((key for key, name in keys.items() if name == path[-1]), None):
        above = home.rpartition(".")[0]
        return f"Move it under [{above}]." if above else "Move it above the first section."
    if near := get_close_matches(path[-1].lower(), beside, 1):
        return f"Did you mean {near[0]}?"
    return f"The settings here are {', '.join(beside)}."
