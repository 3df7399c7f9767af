"""This module reads a matrix exactly as release 0.1 did, mistakes included.

A study that 0.1 froze in a session must keep the matrix that its participants saw. Release 0.1
accepted every such file, so only its decisions are kept here, and none of its refusals. Never
improve this module. Its tests also guard the functions that it shares with today's reader.
"""

import re
from dataclasses import replace

from auction_core.matrix_files.cells import CellKind, DecimalMark, is_wordy, kind_of
from auction_core.matrix_files.encoding import decode_text
from auction_core.matrix_files.formats import delimited
from auction_core.matrix_files.formats.json_text import is_json, load_json
from auction_core.matrix_files.formats.loading import WORKBOOK_SIGNATURE, load_grid
from auction_core.matrix_files.formats.npy import is_npy, parse_npy
from auction_core.matrix_files.formats.or_library import load_cells
from auction_core.matrix_files.grid import SEPARATOR, Grid, Row, usual_width
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.names import (
    are_alike,
    are_identifiers,
    are_mostly_names,
    are_names,
    count_up,
    is_corner_label,
    is_sure_label,
)
from auction_core.matrix_files.options import ReadingOptions
from auction_core.matrix_files.steps.benefits import read_benefits
from auction_core.matrix_files.steps.margins import split_off_names
from auction_core.matrix_files.steps.titles import is_title

_OR_LIBRARY = re.compile(
    r"\s*+([1-9][0-9]{0,5})(?=[ \t]*+[\r\n]\s*+[-+\d.xX]\S*+[ \t]++[-+\d.xX][^,;|\r\n]*+(?![,;|]))"
)


def parse_as_0_1(data: bytes, name: str, max_side: int, decimal: DecimalMark | None) -> Matrix:
    grid = Grid(name, max_side, ReadingOptions(decimal=decimal))
    if is_npy(data):
        return parse_npy(data, grid)
    if data.startswith(WORKBOOK_SIGNATURE):
        load_grid(data, grid)
    else:
        _load_text(decode_text(data, name), grid)
    if grid.is_exact:
        header, row_names = bool(grid.options.header), bool(grid.options.row_names)
    else:
        _drop_titles(grid)
        header, row_names = _judge_margins(grid)
    split_off_names(grid, header, int(row_names))
    return replace(read_benefits(grid), notes=tuple(grid.notes))


def _load_text(text: str, grid: Grid) -> None:
    if is_json(text):
        load_json(text, grid)
    elif size := _OR_LIBRARY.match(text):
        load_cells(text[size.end() :], (int(size[1]), int(size[1])), grid)
    else:
        lines = delimited.split_lines(text, grid)
        declared = delimited.take_declaration(lines)
        delimited.blank_comments(lines, grid)
        sample = [line for line in lines if line.strip()][:40]
        delimiter = declared or delimited.find_delimiter(lines, sample, grid, name_columns=1)
        delimited.load_delimited(lines, delimiter, grid)


def _drop_titles(grid: Grid) -> None:
    lower_half = grid.rows[len(grid.rows) // 2 :]
    indent = min(row.indent for row in lower_half)
    width = usual_width(lower_half) - indent
    for _ in range(min(len(grid.rows) - 1, 20)):
        cells, below = (row.cells[min(indent, row.indent) :] for row in grid.rows[:2])
        if not is_title(cells, below, width):
            break
        del grid.rows[0]
    grid.drop_columns(min(row.indent for row in grid.rows))


def _judge_margins(grid: Grid) -> tuple[bool, bool]:
    """Return whether the first row and the first column hold names."""
    corner, *across = top = grid.rows[0].cells
    side, width = [row.cell(0) for row in grid.rows[1:]], usual_width(grid.rows)
    if not side:
        return are_names(top), bool(across) and is_wordy(corner)
    named_side = are_names(side) or are_mostly_names(side)
    starts_as_task = named_side and bool(corner) and are_alike(corner, side[0])
    may_be_assets = not starts_as_task or (bool(across) and are_alike(corner, across[0]))
    one_short = len(top) == width - 1 and bool(corner) and may_be_assets
    if one_short and are_names(top) and (named_side or count_up(side)):
        grid.rows[0] = Row(grid.rows[0].number, SEPARATOR + grid.rows[0].text)
        return True, True
    has_corner = bool(across) and (not corner or is_corner_label(corner)) and not starts_as_task
    if has_corner and _both_are_names(corner, across, side, named_side):
        return True, True
    if not starts_as_task and _is_header(top, named_side):
        return True, named_side and bool(across)
    return False, width > 1 and (are_names([corner, *side]) or (named_side and len(side) > 1))


def _both_are_names(corner: str, across: list[str], side: list[str], named_side: bool) -> bool:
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
        across = top[1:]
        return are_names(across) or (len(across) > 2 and are_mostly_names(across))
    if len(top) == 1:
        return is_wordy(top[0])
    numbers = sum(kind_of(cell) is CellKind.NUMBER for cell in top)
    return are_names(top) or (numbers == 0 and are_mostly_names(top))
