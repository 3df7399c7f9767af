"""Judging whether a first row or column holds names or benefits."""

import re
from collections.abc import Sequence

from auction_core.matrix_files.cells import CellKind, is_wordy, kind_of

_LABEL = re.compile(
    r"(task|job|row)s?([ _.]?(id|name|no|nr|number)s?\.?)?|names?|id|index|no\.?|nr\.?|#"
    r"|unnamed: 0|tasks? ?[/\\] ?assets?",
    re.IGNORECASE,
)
_TWO_WORDS = re.compile(r"\D{2,40}[/\\]\D{2,40}")  # Mission/Unit, but also Search/Rescue
_SPOILT_NUMBER = re.compile(r"(?!#)\W{0,3}[\dOoIl.,]+\W{0,3}")  # 7O, $5, 74%


def are_names(cells: Sequence[str]) -> bool:
    """Whether the cells are names, as opposed to benefits with a slip or two among them."""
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
    """Whether the cells could be names where the layout calls for names: none is repeated."""
    return len(set(cells)) == len(cells) > 0 and all(
        cell.isdecimal() or kind_of(cell) is CellKind.TEXT for cell in cells
    )


def count_up(cells: Sequence[str]) -> bool:
    """Whether the cells run 0, 1, 2… as pandas numbers them, or 1, 2, 3… as R and people do."""
    return bool(cells) and any(
        all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1)
    )


def is_sure_label(cell: str) -> bool:
    """Whether a cell is what people write above task names, and call no task or asset."""
    return _LABEL.fullmatch(cell) is not None


def is_corner_label(cell: str) -> bool:
    return is_sure_label(cell) or _TWO_WORDS.fullmatch(cell) is not None


def are_alike(one: str, other: str) -> bool:
    """Whether two names are of one series, such as T1 and T2, A and B, or Ship A and Ship B."""
    stems = {re.sub(r"\d+", "0", re.sub(r"\b[^\W\d]$", "A", name)) for name in (one, other)}
    return len(stems) == 1
