"""The study file's factors: checking them, and crossing them."""

import math
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import product
from typing import Any

from pydantic import ValidationError

from auction_core.errors import SettingError
from experiments.studies.complaints import first_complaint, spelled
from experiments.studies.schema import Agents, Game, StudyFile

MOST_TREATMENTS = 64
_FACTORS = [*Game.model_fields, *(f"agents.{name}" for name in Agents.model_fields)]


def crossed(parsed: Mapping[str, Any]) -> Iterator[tuple[dict[str, str], dict[str, Any]]]:
    """Each combination of levels, with the study file as it reads under them."""
    factors: dict[str, dict[str, Any]] = {}
    for written, levels in _flattened(parsed.get("factors", {})):
        factor = written.removeprefix("game.")
        try:
            if factor in factors:
                raise SettingError(factor, "is a factor twice. Keep only one.")
            factors[factor] = _named_levels(factor, levels)
        except SettingError as error:
            raise SettingError(f"factors.{written}", error.complaint) from None
    count = math.prod(map(len, factors.values()))
    if count > MOST_TREATMENTS:
        raise SettingError(
            "factors", f"cross into {count} treatments. Use at most {MOST_TREATMENTS}."
        )
    for names in product(*factors.values()):
        variant, chosen = dict(parsed), dict(zip(factors, names, strict=True))
        for factor, name in chosen.items():
            section, key = _place(factor)
            variant[section] = {**variant.get(section, {}), key: factors[factor][name]}
        yield chosen, variant


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, levels in table.items():
        # agents.kind = [...], written without quotation marks, is a table inside the table.
        if isinstance(levels, dict) and not prefix:
            yield from _flattened(levels, f"{name}.")
        else:
            yield prefix + name, levels


def _named_levels(factor: str, levels: object) -> dict[str, Any]:
    """Each level as written, under the name that it has in the export."""
    if factor not in _FACTORS:
        near = get_close_matches(factor.lower(), _FACTORS, 1)
        near = [f for f in _FACTORS if _place(f)[1] == _place(factor)[1]] or near
        advice = f'Did you mean "{near[0]}"?' if near else 'Use one such as dms or "agents.kind".'
        raise SettingError(factor, f"is not a setting of [game] or [agents]. {advice}")
    if not isinstance(levels, list) or not levels:
        raise SettingError(factor, "needs a list of levels in square brackets.")
    if len(levels) > MOST_TREATMENTS:
        raise SettingError(factor, f"has {len(levels)} levels. Use at most {MOST_TREATMENTS}.")
    meanings = [_meaning(factor, level) for level in levels]
    # A keyword has one spelling in the data, however it was typed.
    names = [m if isinstance(m, str) else spelled(x) for m, x in zip(meanings, levels, strict=True)]
    if len(set(meanings)) < len(levels):
        raise SettingError(factor, "has a level twice. Remove one.")
    return dict(zip(names, levels, strict=True))


def _meaning(factor: str, level: object) -> object:
    section, key = _place(factor)
    try:
        file = StudyFile.model_validate({"title": factor, section: {key: level}})
    except ValidationError as error:
        complaint = first_complaint(error, StudyFile).complaint
        raise SettingError(factor, f"has a level that {complaint}") from None
    return getattr(getattr(file, section), key)


def _place(factor: str) -> tuple[str, str]:
    section, _, key = factor.rpartition(".")
    return section or "game", key
