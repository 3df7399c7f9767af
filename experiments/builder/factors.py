"""Finding a study's factors in its parsed file, and turning a setting into one and back."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from auction_core.errors import InputError
from experiments.builder.declarations import Declaration, declaration_of
from experiments.builder.field_text import as_text, as_value
from experiments.builder.places import Address, Parsed, put, remove, value_at
from experiments.studies.factors import CHANGES, FACTORS, named_levels
from experiments.studies.values import keyword

SECTIONS = {"factors": "Between teams", "within": "Within each team"}


@dataclass(frozen=True)
class WrittenFactor:
    name: str
    address: Address
    levels: list[Any]

    @property
    def level_names(self) -> list[str]:
        with suppress(InputError):
            return list(named_levels(self.name, self.levels))
        return []


def factors_of(parsed: Parsed) -> dict[str, WrittenFactor]:
    found = {}
    for section in SECTIONS:
        for name, address in settings_under(parsed, (section,)).items():
            if isinstance(levels := value_at(parsed, address), list):
                found[name] = WrittenFactor(name, address, levels)
    return found


def settings_under(parsed: Parsed, address: Address) -> dict[str, Address]:
    """Find the settings in a section that names them as factors, in any of the allowed ways."""
    found: dict[str, Address] = {}
    table = value_at(parsed, address)
    for key, value in table.items() if isinstance(table, dict) else ():
        paths = [(key, inner) for inner in value] if isinstance(value, dict) else [(key,)]
        found |= {".".join(path).removeprefix("game."): (*address, *path) for path in paths}
    return {name: place for name, place in found.items() if name in FACTORS}


def usual_address(factor: str) -> Address:
    """Return where a setting stands while it is not a factor."""
    section, _, key = factor.rpartition(".")
    return (key,) if factor == CHANGES else (section or "game", key)


def levels_address(parsed: Parsed, factor: str) -> Address:
    """Return where the settings that go with a factor's levels stand."""
    is_prefixed = value_at(parsed, ("levels", f"game.{factor}")) is not None
    return "levels", "game." * is_prefixed + factor


def level_label(factor: str, level: str) -> str:
    words = {"true": "yes", "false": "no"} | declaration_of(factor).choices
    return " ".join(words.get(level, level).partition(":")[0].split())[:40]


def usual_value(parsed: Parsed, factor: str) -> Any:
    """Return the value that a setting has, as the file would write it. None means unknown."""
    declared = declaration_of(factor)
    if (given := value_at(parsed, usual_address(factor))) is not None:
        return given
    if isinstance(declared.default, bool | str):
        return declared.default
    if declared.default is None and "keyword" in declared.kinds:
        return next(iter(declared.choices))
    example = declared.hints.example if declared.hints.example.isdecimal() else ""
    return as_value(as_text(declared.default, declared.kinds) or example, declared.kinds)


def make_factor(parsed: Parsed, factor: str) -> None:
    """Compare a setting between teams. Its value becomes the first level."""
    if factor not in factors_of(parsed):
        first = usual_value(parsed, factor)
        levels = [first, _another_level(declaration_of(factor), first)]
        if factor == CHANGES:
            levels = [[], first or [{}]]
        put(parsed, ("factors", factor), [level for level in levels if level is not None])
        remove(parsed, usual_address(factor))


def unmake_factor(parsed: Parsed, name: str) -> None:
    """Stop comparing a setting. Its first level becomes its value."""
    if factor := factors_of(parsed).get(name):
        put(parsed, usual_address(name), next((each for each in factor.levels if each != []), None))
        remove(parsed, factor.address)
        remove(parsed, levels_address(parsed, name))


def move_factor(parsed: Parsed, name: str, section: str) -> None:
    factor = factors_of(parsed).get(name)
    if factor and section in SECTIONS and section != factor.address[0]:
        put(parsed, (section, name), factor.levels)
        remove(parsed, factor.address)


def _another_level(declared: Declaration, first: Any) -> Any:
    if "flag" in declared.kinds:
        return first is False
    choices = list(declared.choices)
    after = choices.index(str(keyword(first))) + 1 if keyword(first) in choices else 0
    return choices[after % len(choices)] if choices else None
