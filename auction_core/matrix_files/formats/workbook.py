"""This module loads one sheet of an Excel workbook (.xlsx)."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import iterparse
from zipfile import ZipFile

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils import get_column_letter

from auction_core.errors import InputError
from auction_core.matrix_files.cells import is_benefit, text_of
from auction_core.matrix_files.formats.archive import unpack_workbook
from auction_core.matrix_files.grid import Grid, Row, filled_rows
from auction_core.matrix_files.limits import MAX_TITLE_ROWS, MAX_WORKBOOK_SIDE, too_large
from auction_core.matrix_files.messages import counted, listed, mistake_at, quoted

_MATRIX_SHEETS = ("benefits", "matrix", "costs")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_EXCEL_COLUMNS = 16_384


def load_workbook(data: bytes, grid: Grid) -> None:
    name = grid.name
    grid.max_side = min(grid.max_side, MAX_WORKBOOK_SIDE)
    try:
        # openpyxl warns of features that it would not save.
        with warnings.catch_warnings(action="ignore"):
            book = _Workbook(unpack_workbook(data, name, grid.max_side), name, grid.max_side)
            title = book.choose_sheet(grid.options.sheet)
            grid.name, grid.rows = book.place(title), book.rows(title)
            hidden_rows, hidden_columns = book.hidden_lines(title)
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, expat and openpyxl share no class of error.
        raise InputError(
            f"{name} is a damaged or incomplete workbook. Open it, and save it again as .xlsx "
            "or CSV."
        ) from error
    if len(book.titles) > 1 and not grid.options.sheet:
        other = next(each for each in book.titles if each != title)
        grid.notes.append(
            f"Read the sheet {quoted(title)}, out of {counted(len(book.titles), 'sheet')}. "
            f"To read another, {grid.advice(sheet=other)}."
        )
    _handle_hidden(grid, hidden_rows, hidden_columns)


def _handle_hidden(grid: Grid, rows: set[int], columns: set[int]) -> None:
    """Hidden cells are read unless the user says otherwise, since Excel's own sums include them."""
    rows = rows.intersection(row.number for row in grid.rows)
    width = max((row.width for row in grid.rows), default=0)
    columns = columns.intersection(range(1, width + 1))
    letters = [get_column_letter(column) for column in sorted(columns)]
    for lines in filter(None, (listed("row", sorted(rows)), listed("column", letters))):
        note = f"{'Skipped' if grid.options.hidden == 'skip' else 'Read'} the hidden {lines}."
        if not grid.options.hidden:
            note += f" To leave hidden cells out, {grid.advice(hidden='skip')}."
        grid.notes.append(note)
    if grid.options.hidden == "skip":
        grid.rows = [row for row in grid.rows if row.number not in rows]
        grid.remove_columns(columns)


class _Workbook:
    def __init__(self, file: io.BytesIO, name: str, max_side: int) -> None:
        self._file, self._name, self._max_side = file, name, max_side
        self._values = self._load(data_only=True)
        self.titles: list[str] = [
            s.title for s in self._values.worksheets if s.sheet_state == "visible"
        ]
        with ZipFile(file) as archive:
            # XlsxWriter stores 0 for every formula, and asks Excel to work them out on opening.
            self._zeros_are_stand_ins = any(
                b'fullCalcOnLoad="1"' in archive.read(part)
                for part in archive.namelist()
                if part.endswith("workbook.xml")
            )

    def place(self, title: str) -> str:
        return f"{self._name}, sheet {quoted(title)}"

    def choose_sheet(self, asked: str | None) -> str:
        """Choose a sheet by its name, or else pass over covers and notes to the first table."""
        if asked:
            titles: list[str] = [sheet.title for sheet in self._values.worksheets]
            for title in titles:
                if title.strip().lower() == asked.strip().lower():
                    return title
            raise InputError(
                f"{self._name} has no sheet called {quoted(asked)}. "
                f"Use one of its {listed('sheet', list(map(quoted, titles)))}."
            )
        for wanted in _MATRIX_SHEETS:
            for title in self.titles:
                if title.strip().lower() == wanted:
                    return title
        return max(self.titles, key=self._likeness) if len(self.titles) > 1 else self.titles[0]

    def rows(self, title: str) -> list[Row]:
        rows, zeros_and_blanks = [], set()
        for number, cells in self._filled(self._values, title):
            texts = [""] * cells[-1].column
            for cell in cells:
                texts[cell.column - 1] = text_of(cell.value)
                if self._may_be_uncalculated(cell):
                    zeros_and_blanks.add((number, cell.column))
            rows.append(Row.of(number, texts))
        # openpyxl gives either values or formulas, so this takes a second reading.
        if zeros_and_blanks and _FORMULA.search(self._file.getbuffer()):
            self._refuse_formulas(title, zeros_and_blanks)
        return filled_rows(rows)

    def hidden_lines(self, title: str) -> tuple[set[int], set[int]]:
        """Return the numbers of the hidden rows and columns, which openpyxl does not stream."""
        rows: set[int] = set()
        columns: set[int] = set()
        with ZipFile(self._file) as archive:
            xml = archive.read(self._values[title]._worksheet_path)
        number = 0
        for _, element in iterparse(io.BytesIO(xml)) if _HIDDEN.search(xml) else ():
            tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
            if tag == "row":
                number = int(element.get("r", number + 1))
                rows.update([number] if is_hidden else [])
            elif tag == "col" and is_hidden:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                columns.update(range(max(first, 1), min(last, 2 * self._max_side + 100) + 1))
            element.clear()
        return rows, columns

    def _may_be_uncalculated(self, cell: Any) -> bool:
        if self._zeros_are_stand_ins:
            return cell.value in (None, 0)
        return cell.value is None and cell.data_type != "str"  # A result may be empty text.

    def _refuse_formulas(self, title: str, places: set[tuple[int, int]]) -> None:
        for number, cells in self._filled(self._load(data_only=False), title):
            for cell in cells:
                if cell.data_type == "f" and (number, cell.column) in places:
                    problem = (
                        "the formula has no saved result. Open the workbook in Excel or "
                        "LibreOffice, recalculate it, and save it."
                    )
                    raise mistake_at(self.place(title), number, cell.column, problem)

    def _likeness(self, title: str) -> tuple[bool, bool, bool]:
        """Say whether a sheet starts with a block of benefits, any benefit, and anything."""
        counts = [
            sum(is_benefit(text_of(cell.value)) for cell in cells)
            for _, cells in islice(self._filled(self._values, title), 3 * MAX_TITLE_ROWS)
        ]
        return sum(count > 1 for count in counts) > 1, any(counts), bool(counts)

    def _filled(self, book: Any, title: str) -> Iterator[tuple[int, list[Any]]]:
        """Yield the number and cells of each row that the file has cells in."""
        sheet = book[title]
        sheet.reset_dimensions()  # Some programs state them wrongly.
        # openpyxl pads the gaps, so a few far-flung cells could otherwise take hours.
        most = allowance = _EXCEL_COLUMNS * (self._max_side + 1_500)
        for number, row in enumerate(sheet.iter_rows(), 1):
            allowance -= max(len(row), 16)
            if allowance < 0 or len(row) > _EXCEL_COLUMNS:
                excess = f"has cells too far apart: they span more than {most:,} cells"
                raise too_large(self.place(title), excess, self._max_side)
            if cells := [cell for cell in row if cell is not EMPTY_CELL]:
                yield number, cells

    def _load(self, data_only: bool) -> Any:
        return openpyxl.load_workbook(
            self._file, read_only=True, data_only=data_only, keep_links=False
        )
