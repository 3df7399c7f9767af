"""Deciding whether a table's first row names its assets, and its first column its tasks."""

from dataclasses import dataclass

from auction_core.matrix_files.cells import CellKind, is_wordy, kind_of
from auction_core.matrix_files.names import (
    are_alike,
    are_identifiers,
    are_mostly_names,
    are_names,
    count_up,
    is_corner_label,
    is_sure_label,
)

# Two cells count up by chance too often to refuse a file for it.
_SUSPICIOUS_RUN = 3


class Unclear(Exception):
    """The first row or column could be names or benefits. The message gives the way out."""


@dataclass(frozen=True)
class Margins:
    asset_names: bool
    task_names: bool
    short_header: bool = False  # R's write.table leaves out the corner cell
    remarks: tuple[str, ...] = ()


def judge_margins(top: list[str], side: list[str], width: int) -> Margins:
    """Judge by the first row, the first column below it, and the width of the rows below it.

    Whatever is not clearly names is left as benefits, where a stray word is an error.
    """
    corner, across = top[0], top[1:]
    if not side:
        return Margins(are_names(top), task_names=bool(across) and is_wordy(corner))
    named_side = are_names(side) or are_mostly_names(side)
    starts_as_task = named_side and bool(corner) and are_alike(corner, side[0])
    # A square table may have the same series of names along both edges.
    may_be_assets = not starts_as_task or (bool(across) and are_alike(corner, across[0]))
    one_short = len(top) == width - 1 and bool(corner) and may_be_assets
    if one_short and are_names(top) and (named_side or count_up(side)):
        return Margins(asset_names=True, task_names=True, short_header=True)
    has_corner = bool(across) and (not corner or is_corner_label(corner)) and not starts_as_task
    if has_corner and _both_are_names(corner, across, side, named_side):
        return Margins(asset_names=True, task_names=True)

    if not starts_as_task and _is_header(top, named_side):
        if named_side and across:
            return Margins(asset_names=True, task_names=True)
        doubtful = bool(across) and not are_alike(corner, across[0])
        return Margins(True, False, remarks=_check_count(side, "column", doubtful))
    if width > 1 and (are_names([corner, *side]) or (named_side and len(side) > 1)):
        doubtful = not are_alike(corner, side[0])
        return Margins(False, True, remarks=_check_count(across, "row", doubtful))
    # Without names there is nothing to go by but the 0 that pandas starts counting from.
    remarks = _check_count(top, "row", corner == "0")
    remarks += _check_count([corner, *side], "column", corner == "0")
    return Margins(asset_names=False, task_names=False, remarks=remarks)


def _both_are_names(corner: str, across: list[str], side: list[str], named_side: bool) -> bool:
    """Under an empty or labelled corner numbers can be names, unless the corner is just a gap."""
    if is_sure_label(corner):
        return True
    if are_names(across) or are_mostly_names(across):
        return named_side or are_identifiers(side)
    if corner or named_side:
        return are_identifiers(across) and (named_side or count_up(side))
    from_pandas = across[0] == "0" and len(across) > 1 and are_identifiers(side)
    return count_up(across) and (count_up(side) or from_pandas)


def _is_header(top: list[str], named_side: bool) -> bool:
    if named_side and len(top) > 1:
        # The corner is text either way, so it says nothing.
        across = top[1:]
        return are_names(across) or (len(across) > 2 and are_mostly_names(across))
    if len(top) == 1:
        return is_wordy(top[0])
    numbers = sum(kind_of(cell) is CellKind.NUMBER for cell in top)
    return are_names(top) or (numbers == 0 and are_mostly_names(top))


def _check_count(cells: list[str], line: str, doubtful: bool) -> tuple[str, ...]:
    """Refuse, or remark on, a first row or column of benefits that looks like numbering."""
    if len(cells) < (2 if doubtful else _SUSPICIOUS_RUN) or not count_up(cells):
        return ()
    run = ", ".join(cells[:3]) + ("…" if len(cells) > 3 else "")
    if doubtful and len(cells) >= _SUSPICIOUS_RUN:
        numbered = "assets" if line == "row" else "tasks"
        raise Unclear(
            f"the first {line} counts {run}, which could be benefits or the {numbered}' numbers. "
            f"If they are numbers, replace them with names, such as {numbered[0].upper()}1. "
            f"If they are benefits, insert a {line} of names before them."
        )
    return (f"Took the first {line} ({run}) as benefits, not as numbering.",)
