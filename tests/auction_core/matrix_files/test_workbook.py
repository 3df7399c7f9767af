"""Workbooks are read as their sheets look, and refused before loading when too large."""

import io
import subprocess
import sys
from datetime import date
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from auction_core.errors import InputError
from auction_core.matrix_files import parse_matrix

VALUES = [[74, 85], [12, 40]]


def workbook(**sheets: list[list[object]]) -> bytes:
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def zipped(parts: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def edited(data: bytes, old: bytes, new: bytes) -> bytes:
    with ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    return zipped({name: content.replace(old, new) for name, content in parts.items()})


def values(data: bytes) -> object:
    return parse_matrix(data, "m.xlsx").values.tolist()


def refusal(data: bytes) -> str:
    with pytest.raises(InputError) as raised:
        parse_matrix(data, "m.xlsx", max_side=10)
    return str(raised.value)


def test_a_table_is_found_below_a_title_and_away_from_the_corner() -> None:
    rows = [["Pilot"], [], [None, None, "Drone", "Ship"], [None, "Patrol", 74, "x"], []]
    matrix = parse_matrix(workbook(S=[*rows, [None, "Rescue", " 12", 0.1]]), "m.csv")
    assert matrix.values.tolist() == [[74, 0], [12, 0.1]]
    assert (matrix.tasks, matrix.assets) == (("Patrol", "Rescue"), ("Drone", "Ship"))
    assert matrix.describe().endswith("1 forbidden pair")


def test_a_decimal_comma_in_text_leaves_true_numbers_alone() -> None:
    assert values(workbook(S=[[1.234, "2,5"]])) == [[1.234, 2.5]]


def test_wrongly_stated_dimensions_lose_no_cells() -> None:
    assert values(edited(workbook(S=VALUES), b'ref="A1:B2"', b'ref="A1"')) == VALUES


def test_the_first_visible_sheet_with_a_table_is_read_unless_one_is_named_matrix() -> None:
    other = [[5, 6], [7, 8]]
    data = workbook(Empty=[], Cover=[["Version", 3]], Hidden=other, Day1=VALUES, Day2=other)
    assert values(data) == VALUES
    assert 'Read the sheet "Day1", out of 4' in parse_matrix(data, "m.xlsx").notes[0]
    assert values(workbook(Day1=other, Matrix=VALUES)) == VALUES


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        (None, "the cell is empty"),
        (date(2026, 3, 1), '"2026-03-01" is not a number'),
        ("#DIV/0!", '"#DIV/0!" is not a number'),
        (True, '"True" is not a number'),
        ("=A1+1", "the formula has no saved result"),
    ],
)
def test_a_cell_that_is_no_benefit_is_named_with_its_sheet(cell: object, problem: str) -> None:
    message = refusal(workbook(Day1=[[74, 85], [12, cell], [5, 66]], Day2=VALUES))
    assert message.startswith(f'm.xlsx, sheet "Day1", row 2, column 2 (B): {problem}')


def test_a_formula_gives_its_saved_result_unless_that_is_a_stand_in() -> None:
    data = workbook(S=[[74, "=A1+11"], [12, 40]])
    assert values(edited(data, b"<v />", b"<v>85</v>")) == VALUES
    zero = edited(data, b"<v />", b"<v>0</v>")
    assert "no saved result" in refusal(zero)
    assert values(edited(zero, b'fullCalcOnLoad="1"', b"")) == [[74, 0], [12, 40]]


def test_a_last_column_of_uncalculated_text_formulas_does_not_vanish() -> None:
    data = edited(workbook(S=[[74, 85, "=A1"], [12, 40, "=A2"]]), b'"><f>', b'" t="str"><f>')
    assert "row 1, column 3 (C): the formula has no saved result" in refusal(data)
    assert values(edited(data, b'fullCalcOnLoad="1"', b"")) == VALUES


def test_a_huge_workbook_is_refused() -> None:
    assert "unpacks to 30 MB" in refusal(zipped({"xl/a.xml": bytes(30_000_000)}))
    assert "too many cells" in refusal(zipped({"xl/a.xml": b"<c/>" * 600_000}))
    assert "more than 10 rows" in refusal(workbook(S=[[5, 6]] * 100))
    assert "too far apart" in refusal(edited(workbook(S=VALUES), b'r="2"', b'r="9999999999"'))


def test_other_workbooks_and_archives_are_told_the_way_out() -> None:
    assert "(.xls), or one with a password. Save it as .xlsx" in refusal(b"\xd0\xcf\x11\xe0\xa1")
    assert "(.ods). Save it as .xlsx" in refusal(zipped({"content.xml": b""}))
    assert "numpy.save" in refusal(zipped({"arr_0.npy": b""}))
    assert "damaged or incomplete" in refusal(workbook(S=VALUES)[:-50])


def test_openpyxl_is_not_imported_until_a_workbook_is_read() -> None:
    code = "import sys, auction_core.matrix_files; sys.exit('openpyxl' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_names_that_excel_keeps_as_fractions_read_as_they_were_typed():
    rows = [["Task", 7.62, "2e-1"], [1.1, 74.5, 85], [1.25, 12, 0.001]]
    matrix = parse_matrix(workbook(Sheet=rows), "m.xlsx")
    assert (matrix.tasks, matrix.assets) == (("1.1", "1.25"), ("7.62", "2e-1"))
    assert matrix.values.tolist() == [[74.5, 85], [12, 0.001]]
