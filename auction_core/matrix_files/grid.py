"""A grid holds a file's rows of text cells while the steps turn them into a matrix."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, NamedTuple

from auction_core.errors import InputError
from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.messages import mistake_at
from auction_core.matrix_files.options import ReadingOptions

# Python counts this control character as white space, so `rstrip` removes a row's empty last cells.
SEPARATOR = "\x1f"


class Row(NamedTuple):
    """The cells of a row are kept in one string, so a large file needs no object per cell."""

    number: int
    """The row's number as a spreadsheet or an editor shows it."""
    text: str

    @classmethod
    def of(cls, number: int, cells: Sequence[str]) -> "Row":
        text = SEPARATOR.join(cells)
        if text.count(SEPARATOR) >= len(cells):
            text = SEPARATOR.join(cell.replace(SEPARATOR, " ") for cell in cells)
        return cls(number, text)

    @property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.text.split(SEPARATOR)]

    @property
    def width(self) -> int:
        return self.text.count(SEPARATOR) + 1

    @property
    def indent(self) -> int:
        """The number of empty cells at the start of the row."""
        return self.text.count(SEPARATOR, 0, len(self.text) - len(self.text.lstrip()))

    def cell(self, index: int) -> str:
        """Return one cell. A cell beyond the end of the row is empty."""
        cells = self.text.split(SEPARATOR, index + 1)
        return cells[index].strip() if index < len(cells) else ""

    def without_first(self, count: int) -> "Row":
        return Row(self.number, "".join(self.text.split(SEPARATOR, count)[count:]))


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    """Remove the empty rows, and the empty cells at the end of each other row."""
    return [Row(number, kept) for number, text in rows if (kept := text.rstrip())]


def usual_width(rows: Sequence[Row]) -> int:
    counts = Counter(row.width for row in rows)
    # A row of one cell is more likely a title or a footnote than a row of the table.
    return max(counts, key=lambda width: (width > 1 or counts[1] > 2, counts[width], width))


@dataclass
class Grid:
    """A format fills the grid. Each step then removes what it recognises, and adds a note."""

    name: str
    max_side: int
    options: ReadingOptions
    rows: list[Row] = field(default_factory=list)
    columns: Sequence[int] = range(1, 2**31)
    """The number that each remaining column has in the file."""
    is_exact: bool = False
    """Whether the format marks the edges of the table, so that no row can be a title."""
    usual_mark: DecimalMark | None = None
    """The decimal mark that settles a number such as 1.234, if the format has one."""
    has_spaces: bool = False
    """Whether spaces separate the cells, as they do in what programs print and read."""
    has_amounts: bool = False
    """Whether the numbers had a currency sign, so that 1,234 is unlikely to have three decimals."""
    tasks: tuple[str, ...] | None = None
    assets: tuple[str, ...] | None = None
    notes: list[str] = field(default_factory=list)

    def assume(self, **options: Any) -> None:
        """Set options that the file itself has settled. The user's own options stay as they are."""
        unset = {key: value for key, value in options.items() if getattr(self.options, key) is None}
        self.options = replace(self.options, **unset)

    def advice(self, **options: object) -> str:
        """Tell the user how to set these options, as in "pass --header"."""
        return " and ".join(self.options.advise(key, value) for key, value in options.items())

    def mistake(self, row: Row, index: int, problem: str) -> InputError:
        return mistake_at(self.name, row.number, self.columns[index], problem)

    def drop_columns(self, count: int) -> None:
        if count:
            self.columns = self.columns[count:]
            for index, row in enumerate(self.rows):  # A second list would double the memory.
                self.rows[index] = row.without_first(count)

    def remove_columns(self, numbers: set[int]) -> None:
        """Remove the columns that have these numbers in the file."""
        columns = self.columns[: max((row.width for row in self.rows), default=0) + 2]
        kept = [number not in numbers for number in columns]
        rows = (Row.of(row.number, list(compress(row.cells, kept))) for row in self.rows)
        self.rows, self.columns = filled_rows(rows), list(compress(columns, kept))
