"""From rows of text cells to a matrix, for any spreadsheet-like format."""

from collections.abc import Iterable, Iterator

from auction_core.matrix_files.benefits import BenefitReader
from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.decimal_mark import find_decimal_mark
from auction_core.matrix_files.layout import Layout, find_layout
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.rows import Row


def read_table(
    rows: Iterable[Row],
    name: str,
    max_side: int,
    decimal: DecimalMark | None,
    usual_mark: DecimalMark | None,
) -> Matrix:
    """Read the non-empty `rows`, which are gone through several times, one row at a time.

    `usual_mark` is the format's own decimal mark, if it has one. It settles numbers like 1.234.
    """
    notes: list[str] = []
    layout = find_layout(rows, name, max_side, notes)
    return read_body(rows, layout, name, decimal, usual_mark, notes)


def read_body(
    rows: Iterable[Row],
    layout: Layout,
    name: str,
    decimal: DecimalMark | None,
    usual_mark: DecimalMark | None,
    notes: list[str],
) -> Matrix:
    """Read the benefits of a table whose layout is known."""
    if decimal is None:
        decimal = find_decimal_mark(_body(rows, layout), layout, name, usual_mark, notes)
    reader = BenefitReader(layout.shape, name, decimal, layout.first_column)
    for index, row in enumerate(_body(rows, layout)):
        reader.read(index, row)
    return Matrix(
        reader.values, reader.forbidden, layout.tasks, layout.assets, (*notes, *reader.notes())
    )


def _body(rows: Iterable[Row], layout: Layout) -> Iterator[Row]:
    for row in rows:
        if row.number >= layout.first_row:
            yield Row(row.number, row.cells[layout.first_column - 1 :])
