"""These functions say what the text of one cell means."""

import math
import re
import unicodedata
from datetime import datetime
from enum import Enum, auto
from typing import Literal

DecimalMark = Literal[".", ","]

FORBIDDEN_MARKS = frozenset("xX×")
EXACT_IN_FLOAT = 2**53

LONGEST_NUMBER = 400  # The largest float has 309 digits when it is written out in full.
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‐‑‒", "-")
    | dict.fromkeys("’‘ʼ٬", "'")
    | dict.fromkeys("\u200b\u200e\u200f\u061c\ufeff", "")
    | {"٫": "."}
)
_MISSING = re.compile(
    r"[-+]?(nan|inf|infinity|∞)|<?n/?a>?|n\.a\.|null|none|true|false|\W+|#[^\d\s]\S*[!?]|#n/?[av]",
    re.IGNORECASE,
)


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<group>[{other} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    return re.compile(
        rf"[-+]?(?:(?:\d+|{thousands}|{lakhs})(?:[{mark}]\d+)?|[{mark}]\d+|\d+\.(?<=[{mark}]))"
        r"(?:[eE][-+]?\d+)?"
    )


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class CellKind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    FORBIDDEN = auto()
    MISSING = auto()  # NaN, NA, #DIV/0! and the like are neither benefits nor names.
    TEXT = auto()


def text_of(value: object) -> str:
    """Write a value from a workbook or from JSON as a cell's text."""
    match value:
        case float() if value.is_integer():
            return str(int(value))
        case float() if math.isfinite(value):
            # 1.234 becomes 1234e-0003, which no text cell's decimal comma can turn into 1234.
            digits, _, exponent = repr(value).partition("e")
            whole, _, fraction = digits.partition(".")
            return f"{int(whole + fraction)}e{int(exponent or 0) - len(fraction):05}"
        case None:
            return ""
        case list() | dict():
            return "[…]"
        case datetime():
            return str(value).removesuffix(" 00:00:00")
    return str(value)


def as_typed(cell: str) -> str:
    """Undo what `text_of` does to a fraction, which may be a name, as tasks 1.1 and 1.2 are."""
    return repr(float(cell)) if re.fullmatch(r"-?[0-9]+e-0[0-9]{3}", cell) else cell


def kind_of(cell: str) -> CellKind:
    cell = cell.strip()
    if not cell:
        return CellKind.EMPTY
    if cell in FORBIDDEN_MARKS:
        return CellKind.FORBIDDEN
    if plain_number(cell, ".") or plain_number(cell, ","):
        return CellKind.NUMBER
    return CellKind.MISSING if _MISSING.fullmatch(cell) else CellKind.TEXT


def is_benefit(cell: str) -> bool:
    return kind_of(cell) in (CellKind.NUMBER, CellKind.FORBIDDEN)


def whole_number(cell: str) -> int | None:
    """Return the number in a cell that could be an id, such as 7, 007, 7.0 or 7), or else None."""
    if cell.isdecimal():
        return int(cell) if len(cell) < 30 else None
    if re.fullmatch(r"[0-9]{1,15}(?:\)|\.0?)|[0-9]\.[0-9]+e\+0[0-9]", cell):
        number = float(cell.rstrip(")"))
        return int(number) if number.is_integer() else None
    return None


def plain_number(cell: str, mark: DecimalMark) -> str | None:
    """Spell a cell as `float` reads it, or return None if it is no number with this mark."""
    if len(cell) > LONGEST_NUMBER:
        return None
    if cell.isascii() and cell.isdigit():  # This is by far the commonest case.
        return cell
    if not cell.isascii():
        # Compatibility forms would turn 10² into 102 and ½ into 1⁄2.
        if any(unicodedata.category(char) == "No" for char in cell):
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES)
    cell = cell.strip()
    if not _NUMBER[mark].fullmatch(cell):
        return None
    for separator in (" ", "'", "," if mark == "." else "."):
        cell = cell.replace(separator, "")
    return cell.replace(",", ".")


def is_wordy(cell: str) -> bool:
    """Say whether a cell is text that cannot be a mistyped number, as 7O and l2 can."""
    if kind_of(cell) is not CellKind.TEXT or re.fullmatch(r"[\W\dOoIl]+|[xX]+", cell):
        return False
    letters = sum(char.isalpha() for char in cell)
    return cell[0].isalpha() or letters >= 3
