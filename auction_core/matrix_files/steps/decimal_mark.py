"""This module tells from a table's numbers whether its decimal mark is the point or the comma."""

import re

from auction_core.matrix_files.cells import DecimalMark, plain_number
from auction_core.matrix_files.grid import SEPARATOR, Grid, Row
from auction_core.matrix_files.messages import quoted

# A row of whole numbers and numbers like 1.234 adds nothing to a doubt that has been met before.
_NOTHING_NEW = {
    mark: re.compile(rf"(?:(?:-?[1-9]\d{{0,2}}+[{mark}]\d{{3}}|-?\d++|[xX])(?:{SEPARATOR}|\Z))*+")
    for mark in ".,"
}


def find_decimal_mark(grid: Grid) -> DecimalMark:
    """Go by the first number that can be read in only one way. Never guess at 1,234."""
    doubts: dict[DecimalMark, tuple[Row, int, str]] = {}
    for row in grid.rows:
        if row.text.isascii() and "." not in row.text and "," not in row.text:
            continue
        if any(_NOTHING_NEW[mark].fullmatch(row.text) for mark in doubts):
            continue
        for index, cell in enumerate(row.cells):
            with_point, with_comma = plain_number(cell, "."), plain_number(cell, ",")
            if with_point == with_comma:
                continue
            if with_comma is None:
                return "."
            if with_point is None:
                grid.notes.append(f"Took the comma as the decimal mark, going by {quoted(cell)}.")
                return ","
            doubts.setdefault("." if "." in with_point else ",", (row, index, cell))

    for mark, (row, index, cell) in doubts.items():
        if mark == grid.usual_mark:
            grid.notes.append(f"Took the point in {quoted(cell)} to mark decimals, not thousands.")
        elif not (grid.has_amounts and grid.usual_mark):
            sign, other = ("point", ",") if mark == "." else ("comma", ".")
            problem = (
                f"the {sign} in {quoted(cell)} could mark decimals or thousands. For decimals, "
                f"{grid.advice(decimal=mark)}. For thousands, {grid.advice(decimal=other)}."
            )
            raise grid.mistake(row, index, problem)
    return "."
