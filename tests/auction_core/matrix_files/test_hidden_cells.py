"""A workbook's hidden rows and columns are never read or skipped in silence."""

import io

import openpyxl

from auction_core.matrix_files import ReadingOptions, parse_matrix


def parse(**options):
    book = openpyxl.Workbook()
    for row in ([None, "A", "B", "C"], ["P", 7, 3, 5], ["Q", 4, 9, 2], ["R", 6, 1, 8]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["C"].hidden = True
    book.save(file := io.BytesIO())
    return parse_matrix(file.getvalue(), "m.xlsx", options=ReadingOptions(**options))


def test_hidden_cells_are_read_with_a_note_that_names_them_and_the_option():
    matrix = parse()
    assert matrix.values.shape == (3, 3)
    assert matrix.notes[0].startswith("Read the hidden row 3. To leave hidden cells out, set hid")
    assert matrix.notes[1].startswith("Read the hidden column C.")


def test_hidden_cells_can_be_skipped():
    matrix = parse(hidden="skip")
    assert matrix.values.tolist() == [[7, 5], [6, 8]]
    assert (matrix.tasks, matrix.assets) == (("P", "R"), ("A", "C"))
