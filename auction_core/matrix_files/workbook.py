"""Excel's .xlsx format."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL

from auction_core.errors import InputError
from auction_core.matrix_files.archive import unpack_workbook
from auction_core.matrix_files.cells import CellKind, DecimalMark, kind_of, text_of
from auction_core.matrix_files.limits import MAX_TITLE_ROWS, MAX_WORKBOOK_SIDE, too_large
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import counted, mistake_at, quoted
from auction_core.matrix_files.rows import Row, trimmed
from auction_core.matrix_files.table import read_table

_MATRIX_SHEETS = ("benefits", "matrix", "costs")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
_EXCEL_COLUMNS = 16_384


def parse_workbook(data: bytes, name: str, max_side: int, decimal: DecimalMark | None) -> Matrix:
    max_side = min(max_side, MAX_WORKBOOK_SIDE)
    try:
        with warnings.catch_warnings(action="ignore"):  # of features that openpyxl would not save
            book = _Workbook(unpack_workbook(data, name, max_side), name, max_side)
            title = book.choose_sheet()
            rows = book.rows(title)
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, expat and openpyxl share no class of error
        raise InputError(
            f"{name} is a damaged or incomplete workbook. Open it, and save it again as .xlsx "
            "or CSV."
        ) from error
    matrix = read_table(rows, book.place(title), max_side, decimal, None)
    if len(book.titles) == 1:
        return matrix
    return matrix.after(
        f"Read the sheet {quoted(title)}, out of {counted(len(book.titles), 'sheet')}. "
        'To read another, name it "Matrix".'
    )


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

    def choose_sheet(self) -> str:
        """Go by its name, or else pass over covers and notes, but never over a faulty matrix."""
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
            if texts := trimmed(texts):
                rows.append(Row(number, texts))
            if len(rows) > self._max_side + MAX_TITLE_ROWS + 1:
                break  # `read_table` refuses this many
        # openpyxl gives either values or formulas, so this takes a second reading.
        if zeros_and_blanks and _FORMULA.search(self._file.getbuffer()):
            self._refuse_formulas(title, zeros_and_blanks)
        return rows

    def _may_be_uncalculated(self, cell: Any) -> bool:
        if self._zeros_are_stand_ins:
            return cell.value in (None, 0)
        return cell.value is None and cell.data_type != "str"  # a result may be empty text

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
        """Whether a sheet starts with a block of benefits, with any benefit, and with anything."""
        counts = [
            sum(
                kind_of(text_of(cell.value)) in (CellKind.NUMBER, CellKind.FORBIDDEN)
                for cell in cells
            )
            for _, cells in islice(self._filled(self._values, title), 3 * MAX_TITLE_ROWS)
        ]
        return sum(count > 1 for count in counts) > 1, any(counts), bool(counts)

    def _filled(self, book: Any, title: str) -> Iterator[tuple[int, list[Any]]]:
        """Yield the number and cells of each row that the file has cells in."""
        sheet = book[title]
        sheet.reset_dimensions()  # some programs state them wrongly
        # openpyxl pads the gaps, so a few far-flung cells could otherwise take hours.
        allowance = _EXCEL_COLUMNS * (self._max_side + 1_500)
        for number, row in enumerate(sheet.iter_rows(), 1):
            allowance -= max(len(row), 16)
            if allowance < 0 or len(row) > _EXCEL_COLUMNS:
                raise too_large(self.place(title), "has cells too far apart", self._max_side)
            if cells := [cell for cell in row if cell is not EMPTY_CELL]:
                yield number, cells

    def _load(self, data_only: bool) -> Any:
        return load_workbook(self._file, read_only=True, data_only=data_only, keep_links=False)
