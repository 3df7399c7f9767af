"""The study file's factors: checking them, and crossing them."""

import math
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import product
from typing import Any

from auction_core.errors import SettingError
from experiments.studies.changes import summary_of
from experiments.studies.schema import Agents, Game, Pages, StudyFile
from experiments.studies.validation_errors import spelled, validated
from experiments.studies.values import keyword

MOST_TREATMENTS = 64
MOST_WITHIN = 12
CHANGES = "changes"
"""The one factor that stands in no section. Each of its levels is a list of changes."""
FACTORS = [
    CHANGES,
    *(name for name in Game.model_fields if name != "matrices"),
    *(f"agents.{name}" for name in Agents.model_fields if name != "token_budget"),
    *(f"pay.{name}" for name in ("per_point", "basis", "team_weight", "own")),
    *(f"pages.{name}" for name in Pages.model_fields if name != "consent"),
]
_ONCE_FOR_A_TEAM = (
    "practice_trials",
    "pages.strategy",
    "pages.practice",
    "pages.quiz",
    "pages.debrief",
)


def factor_names(table: Mapping[str, Any]) -> list[str]:
    return [written.removeprefix("game.") for written, _ in _flattened(table)]


def crossed(parsed: Mapping[str, Any]) -> Iterator[tuple[dict[str, str], dict[str, Any]]]:
    """Yield each combination of levels, with the parsed study file that has those levels set."""
    factors: dict[str, dict[str, Any]] = {}
    for section, most in (("factors", MOST_TREATMENTS), ("within", MOST_WITHIN)):
        table = parsed.get(section, {})
        for written, levels in _flattened(table):
            factor = written.removeprefix("game.")
            try:
                if factor in factors:
                    raise SettingError(factor, "is a factor twice. Keep only one.")
                if section == "within" and factor in _ONCE_FOR_A_TEAM:
                    raise SettingError(factor, "comes once for a team. Move it under [factors].")
                factors[factor] = named_levels(factor, levels)
            except SettingError as error:
                raise SettingError(f"{section}.{written}", error.complaint) from None
        own = math.prod(len(factors[factor]) for factor in factor_names(table))
        for count, limit in ((own, most), (math.prod(map(len, factors.values())), MOST_TREATMENTS)):
            if count > limit:
                raise SettingError(section, f"cross into {count} treatments. Use at most {limit}.")
    level_settings = _level_settings(parsed.get("levels", {}), factors)
    for names in product(*factors.values()):
        variant, chosen = dict(parsed), dict(zip(factors, names, strict=True))
        for factor, name in chosen.items():
            along = level_settings.get((factor, name), {})
            for setting, value in {**along, factor: factors[factor][name]}.items():
                variant = _with_setting(variant, setting, value)
        yield chosen, variant


def _level_settings(
    table: Mapping[str, Any], factors: Mapping[str, Mapping[str, Any]]
) -> dict[tuple[str, str], dict[str, Any]]:
    """Map each factor and level name to the other settings that [levels] gives for that level."""
    found = {}
    for written, levels in table.items():
        factor = written.removeprefix("game.")
        if factor not in factors or not isinstance(levels, dict):
            advice = f'Head it with one, as in [levels."{next(iter(factors), "structure")}"].'
            raise SettingError(f"levels.{written}", f"is not a factor of this study. {advice}")
        for level, settings in levels.items():
            key, name = (
                f"levels.{written}.{level}",
                level if level in factors[factor] else keyword(level),
            )
            if name not in factors[factor] or not isinstance(settings, dict):
                first = next(iter(factors[factor]))
                raise SettingError(
                    key, f'should be a level with settings, as in "{first}" = {{ dms = 3 }}.'
                )
            along = {s.removeprefix("game."): value for s, value in _flattened(settings)}
            for setting in along:
                if setting in factors:
                    raise SettingError(key, f"sets {setting}, which is a factor. Leave it out.")
                _check_setting(setting, f"{key}.{setting}")
            found[factor, str(name)] = along
    return found


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, levels in table.items():
        # agents.kind = [...], written without quotation marks, is a table inside the table.
        if isinstance(levels, dict) and not prefix:
            yield from _flattened(levels, f"{name}.")
        else:
            yield prefix + name, levels


def named_levels(factor: str, levels: object) -> dict[str, Any]:
    """Check a factor's levels. Return each one as written, keyed by its name in the export."""
    _check_setting(factor, factor)
    if not isinstance(levels, list) or not levels:
        raise SettingError(factor, "needs a list of levels in square brackets.")
    if len(levels) > MOST_TREATMENTS:
        raise SettingError(factor, f"has {len(levels)} levels. Use at most {MOST_TREATMENTS}.")
    meanings = [_parsed_level(factor, level) for level in levels]
    if len(set(meanings)) < len(levels):
        raise SettingError(factor, "has a level twice. Remove one.")
    if factor == CHANGES:
        return dict(zip(_numbered_if_alike(list(map(summary_of, meanings))), levels, strict=True))
    # A keyword has one spelling in the data, however it was typed.
    names = [
        spelled(meaning if isinstance(meaning, str | bool) else level)
        for meaning, level in zip(meanings, levels, strict=True)
    ]
    return dict(zip(names, levels, strict=True))


def _numbered_if_alike(names: list[str]) -> list[str]:
    return [name + f" {n}" * (names.count(name) > 1) for n, name in enumerate(names, 1)]


def _check_setting(setting: str, key: str) -> None:
    if setting not in FACTORS:
        near = get_close_matches(setting.lower(), FACTORS, 1)
        near = [
            f for f in FACTORS if _section_and_key(f)[1] == _section_and_key(setting)[1]
        ] or near
        advice = f'Did you mean "{near[0]}"?' if near else 'Use one such as dms or "agents.kind".'
        raise SettingError(key, f"is not a setting that can differ between treatments. {advice}")


def _parsed_level(factor: str, level: object) -> Any:
    try:
        file = validated(StudyFile, _with_setting({"title": factor}, factor, level))
    except SettingError as error:
        which = f"whose {error.setting}" if error.setting.startswith("changes[") else "that"
        raise SettingError(factor, f"has a level {which} {error.complaint}") from None
    section, key = _section_and_key(factor)
    return file.changes if factor == CHANGES else getattr(getattr(file, section), key)


def _with_setting(parsed: dict[str, Any], setting: str, value: object) -> dict[str, Any]:
    if setting == CHANGES:
        return parsed | {setting: value}
    section, key = _section_and_key(setting)
    return parsed | {section: {**parsed.get(section, {}), key: value}}


def _section_and_key(factor: str) -> tuple[str, str]:
    section, _, key = factor.rpartition(".")
    return section or "game", key
