"""A row of text cells, which is what every spreadsheet-like format yields."""

from typing import NamedTuple


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]  # up to the last that is not empty
