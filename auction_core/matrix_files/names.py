"""These functions judge whether the text of a row or a column consists of names."""

import re
import unicodedata
from collections.abc import Sequence

from auction_core.matrix_files.cells import CellKind, as_typed, is_wordy, kind_of
from auction_core.matrix_files.grid import Grid, Row
from auction_core.matrix_files.limits import MAX_NAME_LENGTH
from auction_core.matrix_files.messages import quoted

_LABEL = re.compile(
    r"(task|job|row)s?([ _.]?(id|name|no|nr|number)s?\.?)?|names?|id|index|no\.?|nr\.?|#"
    r"|unnamed: 0|tasks? ?[/\\] ?assets?",
    re.IGNORECASE,
)
_TWO_WORDS = re.compile(r"\D{2,40}[/\\]\D{2,40}")  # This fits Search/Rescue as well.
_SPOILT_NUMBER = re.compile(r"(?!#)\W{0,3}[\dOoIl.,]+\W{0,3}")  # Examples are 7O and 74%.


def are_names(cells: Sequence[str]) -> bool:
    """Say whether the cells are names, as opposed to benefits with a slip or two among them."""
    kinds = [kind_of(cell) for cell in cells]
    text = [cell for cell, kind in zip(cells, kinds, strict=True) if kind is CellKind.TEXT]
    if not text or CellKind.NUMBER in kinds:
        return False
    if len(text) == len(cells):
        slips = any(_SPOILT_NUMBER.fullmatch(cell) for cell in text)
        return any(map(is_wordy, text)) or (len(text) > 1 and not slips)
    # X is a name among Y and Z, and NA among EU and US, but neither is beside one stray word.
    words = sum(map(is_wordy, text))
    return words * 2 > len(cells) or [cell.lower() for cell in cells] == ["x", "y"]


def are_mostly_names(cells: Sequence[str]) -> bool:
    return sum(map(is_wordy, cells)) * 2 > len(cells)


def are_identifiers(cells: Sequence[str]) -> bool:
    """Say whether the cells are whole numbers or text, and none of them is repeated."""
    return len(set(cells)) == len(cells) > 0 and all(
        cell.isdecimal() or kind_of(cell) is CellKind.TEXT for cell in cells
    )


def count_up(cells: Sequence[str]) -> bool:
    """Say whether the cells run 0, 1, 2… as in pandas, or 1, 2, 3… as in R."""
    return bool(cells) and any(
        all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1)
    )


def is_sure_label(cell: str) -> bool:
    """Say whether a cell is one of the few English labels that never name a task or an asset."""
    return _LABEL.fullmatch(cell) is not None


def is_corner_label(cell: str) -> bool:
    return is_sure_label(cell) or _TWO_WORDS.fullmatch(cell) is not None


def are_alike(one: str, other: str) -> bool:
    """Say whether two names have one pattern, such as T1 and T2, or Ship A and Ship B."""
    stems = {re.sub(r"\d+", "0", re.sub(r"\b[^\W\d]$", "A", name)) for name in (one, other)}
    return len(stems) == 1


def are_neighbours(one: str, other: str) -> bool:
    """Say whether two names can be neighbours in a series, as B and C can but not B and T."""
    if not one or not other or not are_alike(one, other):
        return False
    return any(map(str.isdigit, one)) or abs(ord(one[-1]) - ord(other[-1])) <= 1


def clean_name(cell: str, kind: str, grid: Grid, row: Row, column: int) -> str:
    """Return a cell as the name of a task or an asset, or raise an error that gives its place."""
    name = unicodedata.normalize("NFC", " ".join(as_typed(cell).split()))
    if not name:
        problem = f"this {kind} has no name. Name every {kind}, or none."
    elif len(name) > MAX_NAME_LENGTH:
        problem = f"the name {quoted(name)} is over {MAX_NAME_LENGTH} characters. Shorten it."
    elif any(unicodedata.category(char) in ("Cc", "Cs") for char in name):
        problem = "the name has a control character. Type it again."
    else:
        return name
    raise grid.mistake(row, column, problem)
