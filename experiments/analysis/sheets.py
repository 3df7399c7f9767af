"""Tidy tables that are built row by row, and keep the reason for each missing value."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from experiments.analysis.values import Missing, Value


class Sheet:
    def __init__(self, *keys: str) -> None:
        """`keys` are the columns that name a row, and that even an empty table has."""
        self.keys, self._columns, self._length = keys, {key: list[Any]() for key in keys}, 0
        self.missing: list[tuple[int, str, str]] = []
        """The row, the measure and the reason of each missing value."""

    def add(self, labels: Mapping[str, object], measures: Mapping[str, Value]) -> int:
        """Add a row, and return its index."""
        for column in self._columns.values():
            column.append(math.nan)
        self._length += 1
        self.set(self._length - 1, {**labels, **measures})
        return self._length - 1

    def set(self, row: int, cells: Mapping[str, object]) -> None:
        for name, cell in cells.items():
            if name not in self._columns:
                self._columns[name] = [math.nan] * self._length
            if isinstance(cell, Missing):
                self.missing.append((row, name, cell.reason))
            elif cell is not None:
                self._columns[name][row] = cell

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self._columns)
