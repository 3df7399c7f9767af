"""A mistake is one message that names the file and the place, and is never misread."""

from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auction_core.errors import InputError
from auction_core.matrix_files import parse_matrix, read_matrix


def refusal(data: bytes, max_side: int = 100) -> str:
    with pytest.raises(InputError) as raised:
        parse_matrix(data, "m.csv", max_side=max_side)
    return str(raised.value)


@pytest.mark.parametrize(
    "slip", ["7O", "l2", "abc", "", "NaN", "-inf", "NA", "#N/A", "#DIV/0!", "1_0", "1e999", "10²"]
)
@pytest.mark.parametrize("row", [1, 2, 3])
@pytest.mark.parametrize("column", [1, 2, 3])
def test_a_slip_in_any_cell_is_reported_at_that_cell(slip: str, row: int, column: int) -> None:
    cells = [["74", "85", "43"], ["12", "40", "9"], ["5", "66", "31"]]
    cells[row - 1][column - 1] = slip
    message = refusal("\n".join(map(",".join, cells)).encode())
    assert message.startswith(f"m.csv, row {row}, column {column} ({'ABC'[column - 1]}): ")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "m.csv is empty"),
        (" \n,,\n", "m.csv is empty"),
        ("Drone,Ship\n", "m.csv has no numbers"),
        ("7O,8O\n5,6", 'row 1, column 1 (A): "7O" is not a number'),
        ("7O,x\n5,6", 'row 1, column 1 (A): "7O" is not a number'),
        ("7O,3,4", 'row 1, column 1 (A): "7O" is not a number'),
        ("NA,3\nNA,4", 'row 1, column 1 (A): "NA" is not a number'),
        ("A,B\n7O,3\n5,6", 'row 2, column 1 (A): "7O" is not a number'),
        ("T1,abc\nT2,5", 'row 1, column 2 (B): "abc" is not a number'),
        ("T1,abc,def\nT2,5,6,7\nT3,7,8,9", 'row 1, column 2 (B): "abc" is not a number'),
        ("T1,,\nT2,5,6\nT3,7,8", 'row 1, column 2 (B): "T1" has no benefits'),
        ("5,6\n\n7,8,9\n3,4", "row 3, column 3 (C): this row has 3 cells, but the table has 2"),
        (",A,B\nT1,5,6\n,7,8\nT3,3,4", "row 3, column 1 (A): this task has no name"),
        ("A,,C\n5,6,7", "row 1, column 2 (B): this asset has no name"),
        ("5;1,234\n3;4", 'row 1, column 2 (B): the comma in "1,234" could mark decimals or'),
        ("5;1.234\n3;4", 'row 1, column 2 (B): the point in "1.234" could mark decimals or'),
        ("1.5;2\n3;4,5", 'row 2, column 2 (B): "4,5" is not a number where the decimal mark'),
        ("0,1,2\n7,8,9\n4,5,6", "the first row counts 0, 1, 2"),
        ("Mission,1,2,3\nPatrol,7,8,9\nEscort,4,5,6", "the first row counts 1, 2, 3"),
        ("Mission,Drone\n1,7\n2,8\n3,9", "the first column counts 1, 2, 3"),
        ("Task 1 74 85\nTask 2 12 40", 'every row starts with "Task"'),
        (",A,B\nT1,5,6\nTotal,5,6", '"Total" looks like a sum'),
        ('5,6\n7,"8\n3,4', "row 2: a quotation mark"),
        ("A," + "B" * 201 + "\n5,6", "over 200 characters"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_reason(text: str, expected: str) -> None:
    assert expected in refusal(text.encode())


def test_other_kinds_of_file_are_refused() -> None:
    assert "Save the matrix as CSV" in refusal(b"%PDF-1.7")
    assert "not a text file" in refusal(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")


def test_the_limit_counts_benefits_and_not_names() -> None:
    assert parse_matrix(b",A,B\nT1,5,6\nT2,7,8", "m.csv", max_side=2).values.shape == (2, 2)
    assert "has 1 task and 3 assets. The limit is 2" in refusal(b"5,6,7", max_side=2)
    assert "has 3 tasks and 1 asset. The limit is 2" in refusal(b"5\n6\n7", max_side=2)


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(tmp_path: Path) -> None:
    path = tmp_path / "m.csv"
    with pytest.raises(InputError, match=r"m\.csv does not exist"):
        read_matrix(path)
    with pytest.raises(InputError, match="is a folder"):
        read_matrix(tmp_path)
    with path.open("wb") as file:
        file.truncate(2_000_000)
    with pytest.raises(InputError, match=r"m\.csv is larger than 1\.4 MB"):
        read_matrix(path, max_side=100)


PIECES = [*',,;\t \n\n\r"#012.-exA−\u00a0\0', "Task", "sep=", "1e999", "9" * 20, "nan", "٣"]
CELLS = st.sampled_from(["", "", "0", "1", "2", "x", "A", "B", "Task", "1.234", "NA", '"1,5"'])
TABLES = st.lists(st.lists(CELLS, max_size=4).map(",".join), max_size=5).map("\n".join)
TEXTS = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)


@settings(derandomize=True, max_examples=1_000, deadline=None, database=None)
@given(st.binary(max_size=40) | (TABLES | TEXTS).map(str.encode))
def test_any_bytes_give_a_consistent_matrix_or_an_input_error(data: bytes) -> None:
    with suppress(InputError):
        matrix = parse_matrix(data, "m.csv", max_side=4)
        tasks, assets = matrix.values.shape
        assert matrix.tasks is None or len(matrix.tasks) == tasks
        assert matrix.assets is None or len(matrix.assets) == assets


@pytest.mark.parametrize(
    "text", ["Drone,Ship,Task\n74,85,Patrol\n12,40,Rescue", "Patrol,74,checked\nRescue,12,checked"]
)
def test_a_last_column_of_text_is_told_where_names_and_remarks_go(text: str) -> None:
    with pytest.raises(InputError, match=r"column 3 \(C\).*task names must come first.*remarks"):
        parse_matrix(text.encode(), "m.csv")
