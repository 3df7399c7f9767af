"""Files are read as the programs that researchers use write them."""

import io
import tracemalloc

import numpy as np
import pytest

from auction_core.matrix_files import Matrix, parse_matrix

VALUES = [[74, 85], [12, 40], [5, 66]]
TASKS = ("Patrol", "Rescue", "Escort")
ASSETS = ("Drone", "Ship")
ROWS = "Patrol,74,85\nRescue,12,40\nEscort,5,66\n"


def parse(text: str) -> Matrix:
    return parse_matrix(text.encode(), "m.csv")


@pytest.mark.parametrize(
    ("text", "tasks", "assets"),
    [
        ("74,85\n12,40\n5,66", None, None),
        ("74;85\r12;40\r5;66\r", None, None),
        ("74\t85\r\n12\t40\r\n5\t66\r\n", None, None),
        ("  74   85\n  12\t40\n   5   66\n", None, None),
        ("74, 85\n12, 40\n5, 66\n", None, None),
        ("sep=:\n74:85\n12:40\n5:66\n", None, None),
        ("Benefits\n74,85\n12,40\n5,66\n", None, None),
        ("Drone,Ship\n74,85\n12,40\n5,66\n", None, ASSETS),
        ("X,Y\n74,85\n12,40\n5,66\n", None, ("X", "Y")),
        (ROWS, TASKS, None),
        ("#1,74,85\n#2,12,40\n#3,5,66\n", ("#1", "#2", "#3"), None),
        (",Drone,Ship\n" + ROWS, TASKS, ASSETS),
        ("Mission,Drone,Ship\n" + ROWS, TASKS, ASSETS),
        ("Task,1,2\n" + ROWS, TASKS, ("1", "2")),
        (',"Drone, big","Ship\nsmall"\n' + ROWS, TASKS, ("Drone, big", "Ship small")),
        ("Pilot study\nExported,2026\n\n,Drone,Ship\n" + ROWS, TASKS, ASSETS),
        (
            ";;;;\n;Pilot;;;\n;;Drone;Ship;\n;Patrol;74;85;\n;;;;\n;Rescue;12;40;\n;Escort;5;66;\n",
            TASKS,
            ASSETS,
        ),
        ('"","V1","V2"\n"1",74,85\n"2",12,40\n"3",5,66\n', ("1", "2", "3"), ("V1", "V2")),
        ('"V1" "V2"\n"1" 74 85\n"2" 12 40\n"3" 5 66\n', ("1", "2", "3"), ("V1", "V2")),
        ("Drone\tShip\n" + ROWS.replace(",", "\t"), TASKS, ASSETS),
        (",0,1\n0,74,85\n1,12,40\n2,5,66\n", ("0", "1", "2"), ("0", "1")),
        ("id,Drone,Ship\n7,74,85\n3,12,40\n9,5,66\n", ("7", "3", "9"), ASSETS),
    ],
)
def test_every_layout_gives_the_same_benefits(
    text: str, tasks: tuple[str, ...] | None, assets: tuple[str, ...] | None
) -> None:
    matrix = parse(text)
    assert (matrix.values.tolist(), matrix.tasks, matrix.assets) == (VALUES, tasks, assets)
    assert matrix.values.dtype == np.int64
    assert matrix.forbidden is None


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("7", [[7]]),
        ("7\n8\n", [[7], [8]]),
        ("3,40.4,7", [[3, 40.4, 7]]),
        ("1,5;2\n3;4,25", [[1.5, 2], [3, 4.25]]),
        ("1,5 2,5\n3,5 4,5", [[1.5, 2.5], [3.5, 4.5]]),
        ('"1,5",2\n3,4', [[1.5, 2], [3, 4]]),
        ("1.234;2,5\n3;4", [[1234, 2.5], [3, 4]]),
        ('"1,234.5",2\n3,"1,23,456"', [[1234.5, 2], [3, 123456]]),
        ("1\u00a0234;1’000\n−3;\u202f4\u00a0", [[1234, 1000], [-3, 4]]),
        ("1.234,2.345\n3,4", [[1.234, 2.345], [3, 4]]),
        ("0,125;1,250\n3;4", [[0.125, 1.25], [3, 4]]),
    ],
)
def test_numbers_are_read_in_any_locale(text: str, values: list[list[float]]) -> None:
    assert parse(text).values.tolist() == values


def test_the_decimal_option_settles_an_ambiguous_number() -> None:
    assert parse_matrix(b"1,234;5", "m", decimal=",").values.tolist() == [[1.234, 5]]
    assert parse_matrix(b"1,234;5", "m", decimal=".").values.tolist() == [[1234, 5]]
    assert parse_matrix(b"1,5\n2,5", "m", decimal=",").values.tolist() == [[1.5], [2.5]]


def test_a_leading_zero_after_a_comma_shows_a_single_column_of_decimals() -> None:
    assert parse("Drone\n1,5\n2,05\n3").values.tolist() == [[1.5], [2.05], [3]]
    assert parse("01,50\n02,05").values.tolist() == [[1, 50], [2, 5]]


def test_two_columns_that_could_be_one_of_decimals_are_remarked_on() -> None:
    matrix = parse("1,5\n2,25")
    assert matrix.values.tolist() == [[1, 5], [2, 25]]
    assert "begin the file with the line sep=;" in matrix.notes[0]
    assert parse("sep=;\n1,5\n2,25").values.tolist() == [[1.5], [2.25]]


def test_whole_numbers_from_savetxt_are_integers() -> None:
    file = io.BytesIO()
    np.savetxt(file, VALUES, header='run 1, "pilot', footer="end")
    values = parse_matrix(file.getvalue(), "m.txt").values
    assert (values.tolist(), values.dtype) == (VALUES, np.int64)


def test_integers_that_floats_cannot_tell_apart_survive() -> None:
    matrix = parse("9007199254740993,9007199254740992\n9007199254740993.0,9223372036854775807")
    assert matrix.values.tolist() == [[2**53 + 1, 2**53], [2**53 + 1, 2**63 - 1]]


def test_an_integer_too_large_to_keep_is_rounded_with_a_note() -> None:
    matrix = parse("9223372036854775809,4")
    assert matrix.values.tolist() == [[2.0**63, 4.0]]
    assert matrix.notes == ("Very large numbers were rounded to about 16 digits.",)


def test_x_marks_a_forbidden_pair_even_across_the_first_row_and_column() -> None:
    matrix = parse("x,X\n x ,4")
    assert matrix.values.tolist() == [[0, 0], [0, 4]]
    assert matrix.forbidden is not None
    assert matrix.forbidden.tolist() == [[True, True], [True, False]]
    assert matrix.describe() == "2 tasks × 2 assets, 3 forbidden pairs"


def test_decisions_are_noted() -> None:
    matrix = parse_matrix("Pilot\n;Drône;Ship\nPatrol;7,5;8\n".encode("cp1252"), "m.csv")
    assert matrix.describe() == "1 task × 2 assets, with task and asset names"
    assert matrix.notes == (
        "The file is not in UTF-8, so its encoding was guessed (cp1252). "
        "If names look wrong, save it as UTF-8.",
        'Skipped row 1 as a title: "Pilot".',
        "Took row 2 as the assets' names.",
        "Took column 1 (A) as the tasks' names.",
        'Took the comma as the decimal mark, going by "7,5".',
    )


def test_no_object_is_kept_per_cell() -> None:
    data = (b",".join([b"740"] * 600) + b"\n") * 600
    tracemalloc.start()
    try:
        parse_matrix(data, "m.csv")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 600 * 600 * 25  # a string for each would take over 50 bytes


@pytest.mark.parametrize("corner", ["Task", "ID", "Tasks / assets"])
@pytest.mark.parametrize("tasks", [("1.1", "1.2"), ("101", "205"), ("Patrol", "Rescue")])
@pytest.mark.parametrize("assets", [("7.62", "5.56"), ("7", "12"), ("Drone", "Ship")])
def test_under_a_label_any_numbers_are_names_and_never_benefits(corner, tasks, assets):
    text = f"{corner},{','.join(assets)}\n{tasks[0]},74,85\n{tasks[1]},12,40\n"
    matrix = parse_matrix(text.encode(), "m.csv")
    assert (matrix.tasks, matrix.assets) == (tasks, assets)
    assert matrix.values.tolist() == [[74, 85], [12, 40]]
