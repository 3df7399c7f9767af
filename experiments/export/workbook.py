"""A session's tables as one Excel workbook, in which text is never a formula."""

from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from experiments.eventlog.logs import SessionLog
from experiments.export.columns import Table
from experiments.export.rows import tabulate
from experiments.export.tables import tables
from experiments.spreadsheets import FieldValue, looks_like_a_formula

MOST_ROWS = 1_048_575
"""The most rows below a sheet's header. A longer table continues on another sheet."""


def write_workbook(log: SessionLog, path: Path) -> None:
    book, described = Workbook(write_only=True), tables(log)
    sheets = {table.file: _Sheet(book, table) for table in described}
    codebook = book.create_sheet("codebook")
    codebook.append(["table", "column", "type", "meaning"])
    for table in described:
        for column in table.columns:
            # A description may quote a question, so it is text like any other.
            described_as = [table.name, column.name, column.type, column.description]
            codebook.append([_cell(codebook, value) for value in described_as])
    for _, tabled in tabulate(log):
        for name, rows in tabled.items():
            for row in rows:
                sheets[name].append(row)
    book.save(path)


class _Sheet:
    def __init__(self, book: Workbook, table: Table) -> None:
        self._book, self._table, self._rows = book, table, 0
        self._begin(table.name)

    def append(self, row: list[FieldValue]) -> None:
        if self._rows and self._rows % MOST_ROWS == 0:
            self._begin(f"{self._table.name} {self._rows // MOST_ROWS + 1}")
        self._sheet.append([_cell(self._sheet, value) for value in row])
        self._rows += 1

    def _begin(self, title: str) -> None:
        self._sheet = self._book.create_sheet(title)
        self._sheet.freeze_panes = "A2"
        self._sheet.append([column.name for column in self._table.columns])


def _cell(sheet: Any, value: FieldValue) -> Any:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)  # Excel knows no zones. All times are in UTC.
    if not isinstance(value, str):
        return value
    text = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value).replace("\ufffe", "").replace("\uffff", "")
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    if looks_like_a_formula(text):
        cell.quotePrefix = True  # The cell then stays text even if someone edits it.
    return cell
