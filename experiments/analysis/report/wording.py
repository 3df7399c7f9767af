"""Numbers and names as the report writes them."""

import math
import re

from experiments.studies.measures import GAPS

_SAYS_NOTHING = ("true", "false", "none")


def number(value: float, measure: str = "") -> str:
    """Format a number to three digits, with a true minus sign. The gap is given in per cent."""
    if math.isnan(value):
        return "–"
    if measure in GAPS:
        return f"{number(100 * value)}%"
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 6) + 0:.3g}"
    return (f"{value:.6f}".rstrip("0") if "e" in text else text).replace("-", "−")


def amount(value: float, measure: str) -> str:
    """Format the size of a difference, without its sign."""
    return number(abs(value), measure).replace("%", " percentage points")


def higher_or_lower(value: float, measure: str) -> str:
    return f"{amount(value, measure)} {'higher' if value > 0 else 'lower'}"


def two_places(value: float) -> str:
    return "–" if math.isnan(value) else f"{round(value, 2) + 0:.2f}".replace("-", "−")


def interval(low: float, high: float, measure: str = "") -> str:
    """Format an interval. Teams that are all alike give "no spread", and not an error of 0."""
    if math.isnan(low):
        return "–"
    return "no spread" if low == high else f"{number(low, measure)} to {number(high, measure)}"


def p_value(value: float) -> str:
    return "–" if math.isnan(value) else "< 0.001" if value < 0.001 else f"{value:.3f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def contrast(factor: str, level: str, reference: str, alone: bool) -> str:
    """Name a contrast. A study's only factor is left out if its levels speak for themselves."""
    plain = alone and short(f"{factor}={level}") == level
    return f"{'' if plain else f'{factor}: '}{level} − {reference}"


def short(treatment: str) -> str:
    """Shorten a treatment's name by leaving out the factors whose levels speak for themselves."""
    levels = [part.partition("=") for part in re.split(r", (?=[\w.-]+=)", treatment)]
    bare = [level for _, _, level in levels if level[:1].isalpha() and level not in _SAYS_NOTHING]
    return ", ".join(
        level if bare.count(level) == 1 else factor.removeprefix("agents.") + sign + level
        for factor, sign, level in levels
    )
