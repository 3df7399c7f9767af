"""This step takes off a first line that gives the size of the matrix, such as "3 4"."""

import re

from auction_core.errors import InputError
from auction_core.matrix_files.grid import Grid, Row, usual_width
from auction_core.matrix_files.messages import counted
from auction_core.matrix_files.names import count_up

_NUMBER = r"(?:[a-z]+\s*=\s*)?[1-9][0-9]{0,6}"
_SIZE = re.compile(rf"{_NUMBER}(?:[\s,;x×]+{_NUMBER}){{0,2}}", re.IGNORECASE)


def take_size_line(grid: Grid) -> list[int]:
    """Remove the size line, and return the sides that the matrix must turn out to have."""
    wanted, rows = grid.options.size_line, grid.rows
    if wanted is False or grid.is_exact or len(rows) < 2:
        return []
    size, width = _numbers(rows[0]), usual_width(rows[1:41])
    # The two sides may each have a line.
    lines = 2 if len(size) == 1 == len(_numbers(rows[1])) and width > 1 and len(rows) > 2 else 1
    size += _numbers(rows[1]) if lines == 2 else []
    body = rows[lines:]
    if not wanted and not (size and _is_size(grid, size, body, width)):
        return []
    note = f"Took row {rows[0].number} as the size of the matrix."
    if not wanted and rows[0].width == width:
        note += f" If it holds benefits, {grid.advice(size_line=False)}."
    grid.notes.append(note)
    grid.rows = body
    if size == [len(body), width]:
        grid.assume(header=False, row_names=False, layout="matrix", totals="none")
    elif _counts_pairs(size, body, width):
        grid.assume(layout="pairs")
    elif size and size[-1] == width - 1 and count_up([row.cell(0) for row in body[-size[0] :]]):
        grid.assume(row_names=True)
    return [] if wanted else size[:2]


def check_stated_size(grid: Grid, size: list[int], shape: tuple[int, int]) -> None:
    if size and sorted(size) != sorted(shape) and not (len(size) == 1 and size[0] in shape):
        raise _miscounted(grid, size, shape[0] * shape[1])


def _is_size(grid: Grid, size: list[int], body: list[Row], width: int) -> bool:
    first, height = grid.rows[0], len(body)
    if _counts_pairs(size, body, width):
        return True
    if first.width >= width and "=" not in first.text:
        if sorted(size) != sorted([height, 2]) or width != 2:
            return False
        # The line could as well be a row. Files with a size line mostly have spaces between cells.
        is_size = grid.has_spaces and size[0] == height > 1
        if not is_size and height > 1:
            advice = grid.advice(size_line=True)
            grid.notes.append(f"Row {first.number} may be the size of the matrix. If so, {advice}.")
        return is_size
    if len(size) == width - 1 > 1 and count_up(first.cells):
        return False  # These numbers head the columns.
    # The size does not count a row or a column of names.
    heights, widths = (height, height - 1), (width, width - 1)
    if len(size) == 1:
        if size[0] not in heights + widths:
            raise _miscounted(grid, size, sum(row.width for row in body))
        return True
    return len(size) == 2 and any(a in heights and b in widths for a, b in (size, size[::-1]))


def _counts_pairs(size: list[int], body: list[Row], width: int) -> bool:
    """Say whether the rows are pairs of as many tasks and assets as the size says."""
    if not size or width != 3 or len(body) <= max(size[:2]) or size[2:] not in ([], [len(body)]):
        return False
    sides = [len({row.cell(column) for row in body}) for column in (0, 1)]
    is_stated = sides == (size * 2)[:2]
    return is_stated and len({(row.cell(0), row.cell(1)) for row in body}) == len(body)


def _numbers(row: Row) -> list[int]:
    is_size = len(row.text) < 60 and _SIZE.fullmatch(row.text.strip())
    return list(map(int, re.findall("[0-9]+", row.text))) if is_size else []


def _miscounted(grid: Grid, size: list[int], count: int) -> InputError:
    return InputError(
        f"{grid.name} starts with the size {size[0]} × {size[-1]}, which makes "
        f"{counted(size[0] * size[-1], 'cost')}, but it has {count:,}. Correct the size or the "
        f"cells. To skip the first line unchecked, {grid.advice(size_line=True)}."
    )
