"""Telling from a table's numbers whether its decimal mark is the point or the comma."""

import re
from collections.abc import Iterable

from auction_core.matrix_files.cells import DecimalMark, plain_number
from auction_core.matrix_files.layout import Layout
from auction_core.matrix_files.messages import mistake_at, quoted
from auction_core.matrix_files.rows import Row, one_per_line

# A row of whole numbers and numbers like 1.234 adds nothing to a doubt that has been met before.
_NOTHING_NEW = {
    mark: re.compile(rf"(?:(?:-?[1-9]\d{{0,2}}+[{mark}]\d{{3}}|-?\d++|[xX])(?:\n|\Z))*+")
    for mark in ".,"
}


def find_decimal_mark(
    body: Iterable[Row], layout: Layout, name: str, usual: DecimalMark | None, notes: list[str]
) -> DecimalMark:
    """Go by the first number that can be read in only one way. Never guess at 1,234."""
    residuals: dict[DecimalMark, tuple[int, int, str]] = {}
    for row in body:
        joined = one_per_line(row.cells)
        if joined.isascii() and "." not in joined and "," not in joined:
            continue
        if any(_NOTHING_NEW[mark].fullmatch(joined) for mark in residuals):
            continue
        for column, cell in enumerate(row.cells, layout.first_column):
            with_point, with_comma = plain_number(cell, "."), plain_number(cell, ",")
            if with_point == with_comma:
                continue
            if with_comma is None:
                return "."
            if with_point is None:
                notes.append(f"Took the comma as the decimal mark, going by {quoted(cell)}.")
                return ","
            residuals.setdefault(
                "." if "." in with_point else ",", (row.number, column, cell.strip())
            )

    for mark, (number, column, cell) in residuals.items():
        if mark != usual:
            sign = "point" if mark == "." else "comma"
            raise mistake_at(
                name,
                number,
                column,
                f"the {sign} in {quoted(cell)} could mark decimals or thousands. For decimals, "
                f"add a zero to this cell ({cell}0). For thousands, save the numbers without "
                f"separators ({cell.replace(mark, '')}).",
            )
        notes.append(f"Took the point in {quoted(cell)} to mark decimals, not thousands.")
    return "."
