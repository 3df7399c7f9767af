"""Converting rows of text to arrays of benefits."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from auction_core.errors import InputError
from auction_core.matrix_files.cells import (
    EXACT_IN_FLOAT,
    FORBIDDEN_MARKS,
    CellKind,
    DecimalMark,
    is_wordy,
    kind_of,
    plain_number,
)
from auction_core.matrix_files.messages import ROUNDED, mistake_at, quoted
from auction_core.matrix_files.plain_rows import plain_floats, plain_integers
from auction_core.matrix_files.rows import Row

_WAY_OUT = "Write a number, or x if this task cannot have this asset."


class BenefitReader:
    """Fills `values` and `forbidden` row by row. `values` is int64 until a cell does not fit."""

    def __init__(
        self, shape: tuple[int, int], name: str, mark: DecimalMark = ".", first_column: int = 1
    ) -> None:
        self.values: NDArray[np.int64] | NDArray[np.float64] = np.zeros(shape, np.int64)
        self.forbidden: NDArray[np.bool_] | None = None
        self._first_column = first_column
        self._last_column = first_column + shape[1] - 1
        self._name = name
        self._mark = mark
        self._grouped: str | None = None
        self._has_huge = False

    def read(self, index: int, row: Row) -> None:
        """Store a row of benefit cells as task `index`."""
        numbers = self._read_plain(index, row.cells)
        if numbers is None:
            numbers = self._read_each(index, row)
        if numbers.dtype == np.float64 and self.values.dtype == np.int64:
            self.values = self.values.astype(np.float64)
        self.values[index] = numbers

    def notes(self) -> list[str]:
        notes = []
        if self._grouped:
            notes.append(self._grouped)
        if self._has_huge and self.values.dtype == np.float64:
            notes.append(ROUNDED)
        return notes

    def _read_plain(
        self, index: int, cells: Sequence[str]
    ) -> NDArray[np.int64] | NDArray[np.float64] | None:
        """The fast path, for a row of ordinary numbers. None sends the row to `_read_each`."""
        numbers = plain_floats(cells, self._mark)
        # A line break inside a cell gives a number too many.
        if numbers is None or not len(numbers) == len(cells) == self.values.shape[1]:
            return None
        forbidden = np.isnan(numbers)
        self._forbid(index, forbidden)
        numbers[forbidden] = 0
        largest = np.abs(numbers).max()
        if largest < EXACT_IN_FLOAT:
            whole = numbers.astype(np.int64)
            return whole if (whole == numbers).all() else numbers
        self._has_huge = True
        return numbers if 2.0**63 < largest < math.inf else plain_integers(cells)

    def _forbid(self, index: int, cells: NDArray[np.bool_]) -> None:
        if cells.any():
            if self.forbidden is None:
                self.forbidden = np.zeros(self.values.shape, np.bool_)
            self.forbidden[index] = cells

    def _read_each(self, index: int, row: Row) -> NDArray[np.int64] | NDArray[np.float64]:
        cells = [*row.cells, *[""] * (self.values.shape[1] - len(row.cells))]
        self._forbid(index, np.array([cell.strip() in FORBIDDEN_MARKS for cell in cells]))
        columns = enumerate(cells, self._first_column)
        numbers = [self._read_cell(cell, row.number, column) for column, cell in columns]
        if all(isinstance(number, int) for number in numbers):
            return np.array(numbers, np.int64)
        return np.array(numbers, np.float64)

    def _read_cell(self, cell: str, row: int, column: int) -> int | float:
        if cell.strip() in FORBIDDEN_MARKS:
            return 0
        plain = plain_number(cell, self._mark)
        if plain is None:
            raise self._unreadable(cell.strip(), row, column)
        number = float(plain)
        if math.isinf(number):
            raise mistake_at(self._name, row, column, f"{quoted(cell)} is too large. {_WAY_OUT}")
        if not self._grouped and ("," if self._mark == "." else ".") in cell:
            self._grouped = f"Read {quoted(cell)} as {plain}, with a thousands separator."
        if abs(number) < EXACT_IN_FLOAT:
            return int(number) if number.is_integer() else number
        self._has_huge = True
        exact = Decimal(plain)
        return int(exact) if exact == int(exact) and -(2**63) <= exact < 2**63 else number

    def _unreadable(self, cell: str, row: int, column: int) -> InputError:
        match kind_of(cell):
            case CellKind.EMPTY:
                problem = f"the cell is empty. {_WAY_OUT}"
            case CellKind.NUMBER:
                sign = "point" if self._mark == "." else "comma"
                problem = (
                    f"{quoted(cell)} is not a number where the decimal mark is the {sign}. "
                    "Use one decimal mark throughout."
                )
            case CellKind.TEXT if is_wordy(cell) and column == self._last_column:
                problem = (
                    f"{quoted(cell)} is not a number. {_WAY_OUT} A column of task names must come "
                    "first, and a column of remarks must go."
                )
            case _:
                problem = f"{quoted(cell)} is not a number. {_WAY_OUT}"
        return mistake_at(self._name, row, column, problem)
