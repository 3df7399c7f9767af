"""This module reads the tables that are not matrices, such as fitted agents and questions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from auction_core.errors import InputError
from auction_core.matrix_files.cells import as_typed, plain_number
from auction_core.matrix_files.formats import delimited, printed
from auction_core.matrix_files.formats.loading import load_grid
from auction_core.matrix_files.grid import Grid, Row, filled_rows
from auction_core.matrix_files.limits import MAX_TITLE_ROWS
from auction_core.matrix_files.messages import mistake_at
from auction_core.matrix_files.options import ReadingOptions
from auction_core.matrix_files.steps import sums
from auction_core.matrix_files.steps.titles import drop_footnotes, too_many_titles
from auction_core.matrix_files.vocabulary import names_a_statistic

_MAX_SIDE = 200  # The limits on bytes and lines follow from this. They allow 40,000 records.


def parse_records(
    data: bytes, name: str, columns: Sequence[str], options: ReadingOptions
) -> tuple[dict[int, dict[str, str]], list[str]]:
    """Return the text in the named columns for each row's number, and notes on the reading.

    Other columns are ignored. A comma in a number is always a decimal mark.
    """
    grid = Grid(name, _MAX_SIDE, replace(options, decimal="."))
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
    totals = [] if options.totals == "none" else _find_totals(grid, records)
    if totals and not options.totals:
        problem = (
            f"this row looks like a total of the others. To leave it out, "
            f"{grid.advice(totals='row')}. To keep it, {grid.advice(totals='none')}."
        )
        raise mistake_at(grid.name, totals[0], None, problem)
    if options.totals == "row":
        for number in totals or list(records)[-1:]:
            del records[number]
            grid.notes.append(f"Left out row {number} as totals.")
    return records, grid.notes


def parse_pasted(text: str, name: str) -> list[list[str]]:
    """Return the rows of a table of text that was copied from a spreadsheet or from Markdown.

    The cells may be sentences, so commas and spaces never separate them.
    """
    grid = Grid(name, _MAX_SIDE, ReadingOptions())
    lines = delimited.split_lines(text, grid)
    delimiter = printed.blank_decoration(drawn := list(lines), grid)
    try:
        delimited.load_delimited(drawn if delimiter else lines, delimiter or "\t", grid)
    except InputError:  # A sentence may begin with a quotation, which quotes no cell.
        grid.rows = filled_rows(Row.of(0, line.split(delimiter or "\t")) for line in lines)
    return [row.cells for row in grid.rows]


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


def _find_totals(grid: Grid, records: dict[int, dict[str, str]]) -> list[int]:
    """Return the numbers of the rows that are called totals, or else add the other rows up."""
    if len(records) < 2:
        return []
    labels = {row.number: next(filter(None, row.cells), "") for row in grid.rows}
    if called := [number for number in records if names_a_statistic(labels[number])]:
        return called
    try:
        values = np.array([list(record.values()) for record in records.values()], float)
    except ValueError:
        return []  # The caller refuses the cell that is not a number.
    for place, others in ((-1, values[:-1]), (0, values[1:])):
        with np.errstate(all="ignore"):
            as_sums = sums.evidence_of_sums(values[place], others)
            as_means = sums.evidence_of_means(values[place], others, np.array(len(others)))
        if as_sums or as_means >= sums.STRONG_EVIDENCE:
            return [list(records)[place]]
    return []
