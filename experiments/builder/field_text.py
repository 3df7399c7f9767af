"""How a setting's value is shown in a text field, and what a typed text stands for.

A text that cannot be read is kept as it was typed. The study's own check then explains it.
"""

import re
from decimal import Decimal
from typing import Any

from experiments.studies.validation_errors import spelled

_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_DECIMAL = re.compile(r"[-+]?[0-9]{0,30}[.,][0-9]{1,30}")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def as_text(value: Any, kinds: frozenset[str]) -> str:
    if value is None or value == "":
        return ""
    if isinstance(value, float):
        return f"{value:g}"
    if not isinstance(value, list | tuple):
        return spelled(value).strip()
    if "texts" in kinds:
        return "\n".join(map(spelled, value))
    if "table" in kinds:
        return "\n".join(as_text(row, frozenset()) for row in value)
    # Brackets tell a list of one number from that number.
    return spelled(value) if len(value) == 1 and "number" in kinds else spelled(value)[1:-1]


def as_value(text: str, kinds: frozenset[str]) -> Any:
    """Return the value that a typed text stands for. An empty text gives None."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if not lines:
        return None
    if "texts" in kinds:
        return lines
    if "text" in kinds:
        return text
    if "flag" in kinds:
        return {"true": True, "false": False}.get(text, text)
    if "table" in kinds:
        rows = [_whole_numbers(line) for line in lines]
        return rows if all(rows) else text
    if "number" in kinds and _WHOLE.fullmatch(text):
        return int(text)
    if "numbers" in kinds:
        return _whole_numbers(text) or text
    if "number" in kinds and _DECIMAL.fullmatch(text) and not _THOUSANDS.fullmatch(text):
        return Decimal(text.replace(",", "."))
    return text


def _whole_numbers(text: str) -> list[int]:
    words = re.findall(r"[^\s,;\[\]]+", text)
    return list(map(int, words)) if all(map(_WHOLE.fullmatch, words)) else []
