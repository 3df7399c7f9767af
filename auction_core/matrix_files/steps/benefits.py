"""This step converts the remaining rows of text to an array of benefits."""

import math
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from auction_core.errors import InputError
from auction_core.matrix_files.cells import (
    EXACT_IN_FLOAT,
    FORBIDDEN_MARKS,
    LONGEST_NUMBER,
    CellKind,
    is_wordy,
    kind_of,
    plain_number,
)
from auction_core.matrix_files.grid import Grid, Row
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import ROUNDED, quoted
from auction_core.matrix_files.steps.decimal_mark import find_decimal_mark
from auction_core.matrix_files.steps.plain_rows import plain_floats, plain_integers

_WAY_OUT = "Write a number, or x if this task cannot have this asset."
_BLANKS = frozenset(["", "-", "--", "–", "—", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"])
_INFINITIES = frozenset(["inf", "infinity", "∞"])


def read_benefits(grid: Grid) -> Matrix:
    """Read every cell of the grid. The values are int64 unless some cell does not fit that type."""
    reader = _BenefitReader(grid)
    for index, row in enumerate(grid.rows):
        reader.read(index, row)
    if reader.has_huge and reader.values.dtype == np.float64:
        grid.notes.append(ROUNDED)
    return Matrix(reader.values, reader.forbidden, grid.tasks, grid.assets)


class _BenefitReader:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._width = len(grid.assets) if grid.assets else max(row.width for row in grid.rows)
        self._mark = grid.options.decimal or find_decimal_mark(grid)
        self._infinity = ""
        self._has_thousands = self.has_huge = False
        shape = len(grid.rows), self._width
        self.values: NDArray[np.int64] | NDArray[np.float64] = np.zeros(shape, np.int64)
        self.forbidden: NDArray[np.bool_] | None = None

    def read(self, index: int, row: Row) -> None:
        numbers = self._read_at_once(index, row)
        if numbers is None:
            numbers = self._read_cell_by_cell(index, row)
        if numbers.dtype == np.float64 and self.values.dtype == np.int64:
            self.values = self.values.astype(np.float64)
        self.values[index] = numbers

    def _read_at_once(self, index: int, row: Row) -> NDArray[np.int64] | NDArray[np.float64] | None:
        """Read a row of ordinary numbers quickly, or return None if it has any other cell."""
        numbers = plain_floats(row.text, self._mark)
        if numbers is None or len(numbers) != self._width:
            return None
        forbidden = np.isnan(numbers)
        self._forbid(index, forbidden)
        numbers[forbidden] = 0
        largest = np.abs(numbers).max()
        if largest < EXACT_IN_FLOAT:
            whole = numbers.astype(np.int64)
            return whole if (whole == numbers).all() else numbers
        self.has_huge = True
        return numbers if 2.0**63 < largest < math.inf else plain_integers(row.text)

    def _forbid(self, index: int, cells: NDArray[np.bool_]) -> None:
        if cells.any():
            if self.forbidden is None:
                self.forbidden = np.zeros(self.values.shape, np.bool_)
            self.forbidden[index] = cells

    def _read_cell_by_cell(self, index: int, row: Row) -> NDArray[np.int64] | NDArray[np.float64]:
        cells = [*row.cells, *[""] * (self._width - row.width)]
        read = [self._read_cell(cell, row, column) for column, cell in enumerate(cells)]
        self._forbid(index, np.array([number is None for number in read]))
        numbers = [number or 0 for number in read]
        if all(isinstance(number, int) for number in numbers):
            return np.array(numbers, np.int64)
        return np.array(numbers, np.float64)

    def _read_cell(self, cell: str, row: Row, column: int) -> int | float | None:
        """Return the cell's number, or None if the pair is forbidden."""
        blanks = self._grid.options.blanks
        if cell in FORBIDDEN_MARKS or (blanks == "forbidden" and _may_mean_forbidden(cell)):
            return None
        if self._grid.has_spaces and cell.lower().lstrip("+-") == "inf":
            # A program marks a forbidden pair with infinity, and keeps to one sign.
            if not self._infinity:
                self._infinity = cell
                self._grid.notes.append(f"Took {cell} to mark a forbidden pair.")
            if cell == self._infinity:
                return None
        if blanks == "zero" and cell.lower() in _BLANKS:
            return 0
        plain = plain_number(cell, self._mark)
        if plain is None:
            raise self._unreadable(cell, row, column)
        number = float(plain)
        if math.isinf(number):
            problem = f"{quoted(cell)} is too large. The limit is 1.8e308. {_WAY_OUT}"
            raise self._grid.mistake(row, column, problem)
        if not self._has_thousands and ("," if self._mark == "." else ".") in cell:
            self._has_thousands = True
            self._grid.notes.append(f"Read {quoted(cell)} as {plain}, with a thousands separator.")
        if abs(number) < EXACT_IN_FLOAT:
            return int(number) if number.is_integer() else number
        self.has_huge = True
        exact = Decimal(plain)
        return int(exact) if exact == int(exact) and -(2**63) <= exact < 2**63 else number

    def _unreadable(self, cell: str, row: Row, column: int) -> InputError:
        grid = self._grid
        problem = f"{quoted(cell)} is not a number." if cell else "the cell is empty."
        if kind_of(cell) is CellKind.NUMBER:
            sign = "point" if self._mark == "." else "comma"
            problem = f"{problem[:-1]} where the decimal mark is the {sign}."
            return grid.mistake(row, column, f"{problem} Use one decimal mark throughout.")
        problem += f" {_WAY_OUT}"
        if len(cell) > LONGEST_NUMBER:
            problem += f" The limit for a number is {LONGEST_NUMBER} characters."
        elif row is grid.rows[0] and not column and not grid.assets and not grid.tasks:
            advice = grid.advice(header=True, row_names=True)
            problem += f" If the first row and the first column hold ids, {advice}."
        elif _may_mean_forbidden(cell):
            problem += f" To forbid all such pairs, {grid.advice(blanks='forbidden')}."
            if cell.lower() in _BLANKS:
                problem += f" To count them as 0, {grid.advice(blanks='zero')}."
        elif is_wordy(cell) and column == self._width - 1:
            problem += " A column of task names must come first, and a column of remarks must go."
        elif row is grid.rows[0] and not grid.assets:
            problem += f" If this row holds names, {grid.advice(header=True)}."
        elif not column and not grid.tasks:
            problem += f" If this column holds names, {grid.advice(row_names=True)}."
        return grid.mistake(row, column, problem)


def _may_mean_forbidden(cell: str) -> bool:
    return cell.lower() in _BLANKS or cell.lower().lstrip("+-") in _INFINITIES
