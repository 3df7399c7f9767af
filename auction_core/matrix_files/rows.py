"""A row of text cells, which is what every spreadsheet-like format yields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: Sequence[str]  # up to the last that is not empty


@dataclass(frozen=True)
class UnsplitCells(Sequence[str]):
    """Acts as `line.split(delimiter)`, but spares a large file the making of a string per cell."""

    line: str
    delimiter: str

    def __len__(self) -> int:
        return self.line.count(self.delimiter) + 1

    def __iter__(self) -> Iterator[str]:
        first, found, rest = self.line.partition(self.delimiter)
        yield first  # often the only one wanted
        if found:
            yield from rest.split(self.delimiter)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> Sequence[str]:
        match index:
            case int() if index >= 0:
                return self.line.split(self.delimiter, index + 1)[index]
            case slice(start=int(start), stop=None, step=None) if start >= 0:
                rest = self.line.split(self.delimiter, start)[start:]
                return UnsplitCells(rest[0], self.delimiter) if rest else []
        return self.line.split(self.delimiter)[index]


def one_per_line(cells: Sequence[str]) -> str:
    if isinstance(cells, UnsplitCells):
        return cells.line.replace(cells.delimiter, "\n")
    return "\n".join(cells)


def trimmed(cells: list[str]) -> list[str]:
    """Drop the empty cells from the end of a row."""
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]
