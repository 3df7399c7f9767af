"""Converting rows of text to arrays of benefits."""

import math
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from auction_core.errors import InputError
from auction_core.matrix_files.cells import (
    FORBIDDEN_MARKS,
    DecimalMark,
    Kind,
    kind_of,
    plain_number,
)
from auction_core.matrix_files.layout import Layout
from auction_core.matrix_files.messages import mistake_at, quoted
from auction_core.matrix_files.rows import Row

_EXACT_IN_FLOAT = 2**53
_WAY_OUT = "Write a number, or x if this task cannot have this asset."


class BenefitReader:
    """Fills `values` and `forbidden` row by row. `values` is int64 until a cell does not fit."""

    def __init__(self, layout: Layout, name: str, mark: DecimalMark) -> None:
        self.values: NDArray[np.int64] | NDArray[np.float64] = np.zeros(layout.shape, np.int64)
        self.forbidden: NDArray[np.bool_] | None = None
        self._first_column = layout.first_column
        self._name = name
        self._mark = mark
        self._plain_bytes = b"0123456789+-eE \n" + mark.encode()
        self._grouped: str | None = None
        self._has_huge = False

    def read(self, index: int, row: Row) -> None:
        """Store a row of benefit cells as task `index`."""
        cells = row.cells + [""] * (self.values.shape[1] - len(row.cells))
        joined = "\n".join(cells)
        if any(mark in joined for mark in FORBIDDEN_MARKS):
            forbidden = [cell.strip() in FORBIDDEN_MARKS for cell in cells]
            if self.forbidden is None:
                self.forbidden = np.zeros(self.values.shape, np.bool_)
            self.forbidden[index] = forbidden
            cells = ["0" if no else cell for cell, no in zip(cells, forbidden, strict=True)]
            joined = "\n".join(cells)

        numbers = self._read_plain(cells, joined)
        if numbers is None:
            numbers = self._read_each(cells, row.number)
        if numbers.dtype == np.float64 and self.values.dtype == np.int64:
            self.values = self.values.astype(np.float64)
        self.values[index] = numbers

    def notes(self) -> list[str]:
        notes = []
        if self._grouped:
            notes.append(self._grouped)
        if self._has_huge and self.values.dtype == np.float64:
            notes.append("Very large numbers were rounded to about 16 digits.")
        return notes

    def _read_plain(
        self, cells: list[str], joined: str
    ) -> NDArray[np.int64] | NDArray[np.float64] | None:
        """The fast path, for a row of ordinary numbers. None sends the row to `_read_each`."""
        # `float` alone would also accept nan, inf and 1_0.
        if not joined.isascii() or joined.encode().translate(None, self._plain_bytes):
            return None
        if self._mark == ",":
            cells = [cell.replace(",", ".") for cell in cells]
        try:
            numbers = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None
        if np.abs(numbers).max() >= _EXACT_IN_FLOAT:
            return None
        whole = numbers.astype(np.int64)
        return whole if (whole == numbers).all() else numbers

    def _read_each(self, cells: list[str], row: int) -> NDArray[np.int64] | NDArray[np.float64]:
        columns = enumerate(cells, self._first_column)
        numbers = [self._read_cell(cell, row, column) for column, cell in columns]
        if all(isinstance(number, int) for number in numbers):
            return np.array(numbers, np.int64)
        return np.array(numbers, np.float64)

    def _read_cell(self, cell: str, row: int, column: int) -> int | float:
        plain = plain_number(cell, self._mark)
        if plain is None:
            raise self._unreadable(cell.strip(), row, column)
        number = float(plain)
        if math.isinf(number):
            raise mistake_at(self._name, row, column, f"{quoted(cell)} is too large. {_WAY_OUT}")
        if not self._grouped and ("," if self._mark == "." else ".") in cell:
            self._grouped = f"Read {quoted(cell)} as {plain}, with a thousands separator."
        if abs(number) < _EXACT_IN_FLOAT:
            return int(number) if number.is_integer() else number
        self._has_huge = True
        exact = Decimal(plain)
        return int(exact) if exact == int(exact) and -(2**63) <= exact < 2**63 else number

    def _unreadable(self, cell: str, row: int, column: int) -> InputError:
        match kind_of(cell):
            case Kind.EMPTY:
                problem = f"the cell is empty. {_WAY_OUT}"
            case Kind.NUMBER:
                sign = "point" if self._mark == "." else "comma"
                problem = (
                    f"{quoted(cell)} is not a number where the decimal mark is the {sign}. "
                    "Use one decimal mark throughout."
                )
            case _:
                problem = f"{quoted(cell)} is not a number. {_WAY_OUT}"
        return mistake_at(self._name, row, column, problem)
