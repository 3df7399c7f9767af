"""This module reads a table whose columns are found by their names, such as fitted agents."""

from collections.abc import Sequence

import numpy as np

from auction_core.errors import InputError
from auction_core.matrix_files.cells import as_typed, plain_number
from auction_core.matrix_files.formats.loading import load_grid
from auction_core.matrix_files.grid import Grid, Row
from auction_core.matrix_files.limits import MAX_TITLE_ROWS
from auction_core.matrix_files.messages import mistake_at
from auction_core.matrix_files.options import ReadingOptions
from auction_core.matrix_files.steps.titles import drop_footnotes, too_many_titles
from auction_core.matrix_files.steps.totals import evidence_of_sums
from auction_core.matrix_files.vocabulary import names_a_total

_MAX_SIDE = 200  # The limits on bytes and lines follow from this. They allow 40,000 records.


def parse_records(
    data: bytes, name: str, columns: Sequence[str], options: ReadingOptions
) -> tuple[dict[int, dict[str, str]], list[str]]:
    """Return the text in the named columns for each row's number, and notes on the reading.

    Other columns are ignored. A comma in a number is always a decimal mark.
    """
    grid = Grid(name, _MAX_SIDE, options)
    load_grid(data, grid, heading=columns[0])
    drop_footnotes(grid)
    headings = _take_header(grid, columns)
    records = {
        row.number: {key: _as_number(row.cell(headings.index(key))) for key in columns}
        for row in grid.rows
        if _headings(row) != headings  # Files that were joined repeat their header.
    }
    for row in grid.rows:
        if row.width > len(headings):
            problem = "this row has more cells than the header. Remove them, or name their column."
            raise grid.mistake(row, len(headings), problem)
    if records and options.totals == "row":
        grid.notes.append(f"Left out row {records.popitem()[0]} as totals.")
    elif len(records) > 1 and not options.totals and _ends_in_totals(grid.rows[-1], records):
        problem = (
            f"this row looks like a total of the others. To leave it out, "
            f"{grid.advice(totals='row')}. To keep it, {grid.advice(totals='none')}."
        )
        raise mistake_at(grid.name, grid.rows[-1].number, None, problem)
    return records, grid.notes


def _take_header(grid: Grid, columns: Sequence[str]) -> list[str]:
    """Remove the row that names most of the columns, and the titles above it. Return its cells."""
    found = [len(set(columns).intersection(_headings(row))) for row in grid.rows[:1_000]]
    index = found.index(max(found))
    if index > MAX_TITLE_ROWS:
        raise too_many_titles(grid)
    header, headings = grid.rows[index], _headings(grid.rows[index])
    for column in columns:
        if headings.count(column) != 1:
            raise InputError(
                f"{grid.name}, row {header.number}: the header needs one column named {column}. "
                f"The columns must include {', '.join(columns)}."
            )
    grid.notes += (f"Skipped row {row.number} as a title." for row in grid.rows[:index])
    del grid.rows[: index + 1]
    # R's write.table gives no heading to its row names.
    is_short = bool(grid.rows) and all(row.width == len(headings) + 1 for row in grid.rows)
    return [""] * (is_short and grid.rows[0].cell(0) == "1" and grid.has_spaces) + headings


def _headings(row: Row) -> list[str]:
    return ["_".join(cell.lower().replace("-", " ").split()) for cell in row.cells]


def _as_number(cell: str) -> str:
    return plain_number(as_typed(cell).replace(",", "."), ".") or cell


def _ends_in_totals(last: Row, records: dict[int, dict[str, str]]) -> bool:
    if any(map(names_a_total, last.cells)):
        return True
    try:
        values = np.array([list(record.values()) for record in records.values()], float)
    except ValueError:
        return False  # The caller refuses the cell that is not a number.
    with np.errstate(all="ignore"):
        return evidence_of_sums(values[-1], values[:-1]) > 0
