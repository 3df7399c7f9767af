"""JSON is read in the shapes that people and pandas write."""

import numpy as np
import pytest

from auction_core.errors import InputError
from auction_core.matrix_files import Matrix, parse_matrix

ROWS = "[[74, 85], [12, 40], [5, 66]]"
TASKS, ASSETS = ("P", "R", "E"), ("Drone", "Ship")
NAMED = (
    '{"t":"P","Drone":74,"Ship":85},{"Ship":40,"t":"R","Drone":12},{"t":"E","Drone":5,"Ship":66}'
)


def parse(text: str) -> Matrix:
    return parse_matrix(text.encode(), "m.json", max_side=100)


@pytest.mark.parametrize(
    ("text", "tasks", "assets"),
    [
        (ROWS, None, None),
        ('\ufeff [\n [74.0, "85"], [12, 4e1], [5, 66]\n]\n', None, None),
        ("[74, 85]\n[12, 40]\n[5, 66]", None, None),
        ('[[null,"Drone","Ship"],["P",74,85],["R",12,40],["E",5,66]]', TASKS, ASSETS),
        ('[[null,101,102],["P",74,85],["R",12,40],["E",5,66]]', TASKS, ("101", "102")),
        (f'{{"benefits": {ROWS}, "tasks": ["P", "R", "E"], "epsilon": 0.2}}', TASKS, None),
        (f'{{"columns":[0,1],"index":[0,1,2],"data":{ROWS}}}', ("0", "1", "2"), ("0", "1")),
        ('{"Drone":{"P":74,"R":12,"E":5},"Ship":{"P":85,"R":40,"E":66}}', TASKS, ASSETS),
        ('{"Drone":[74,12,5],"Ship":[85,40,66]}', None, ASSETS),
        ('{"t":["P","R","E"],"Drone":[74,12,5],"Ship":[85,40,66]}', TASKS, ASSETS),
        (
            '{"columns":["t","Drone","Ship"],"index":[0,1,2],'
            '"data":[["P",74,85],["R",12,40],["E",5,66]]}',
            TASKS,
            ASSETS,
        ),
        (f"[{NAMED}]", TASKS, ASSETS),
        (NAMED.replace("},", "}\n"), TASKS, ASSETS),
        (f'{{"schema":{{"primaryKey":["t"]}},"data":[{NAMED}]}}', TASKS, ASSETS),
    ],
)
def test_every_shape_gives_the_same_benefits(text: str, tasks: object, assets: object) -> None:
    matrix = parse(text)
    assert matrix.values.tolist() == [[74, 85], [12, 40], [5, 66]]
    assert (matrix.values.dtype, matrix.tasks, matrix.assets) == (np.int64, tasks, assets)


def test_numbers_are_kept_exactly_and_x_forbids() -> None:
    matrix = parse('[[9223372036854775807, "x"], [9007199254740993, -1]]')
    assert matrix.values.tolist() == [[2**63 - 1, 0], [2**53 + 1, -1]]
    assert np.array_equal(matrix.forbidden, [[False, True], [False, False]])
    assert parse("[[0.1, -1.25e-7, 5e-324]]").values.tolist() == [[0.1, -1.25e-7, 5e-324]]


def test_a_row_that_counts_up_is_benefits() -> None:
    assert parse("[[0, 1, 2], [7, 8, 9]]").values.shape == (2, 3)


def test_a_title_in_brackets_is_not_json() -> None:
    assert parse("[Draft] Benefits\n5,6,7").values.tolist() == [[5, 6, 7]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[[1, 2], [null, null], [3, 4]]", "row 2, column 1 (A): the cell is empty"),
        ("[[1, NaN]]", 'row 1, column 2 (B): "nan" is not a number'),
        ("[[true, 1]]", 'row 1, column 1 (A): "True" is not a number'),
        ("[[1, [2]]]", 'row 1, column 2 (B): "[…]" is not a number'),
        ("[[1, 2], [3]]", "row 2, column 2 (B): this row has 1 cell"),
        ('[{"A": 1, "B": 2}, {"A": 3}]', "row 2, column 2 (B): the cell is empty"),
        ('{"matrix": [[1, 2]], "assets": ["A"]}', "1 asset name for 2 assets"),
        ('[{"A": 1, "A": 2}]', 'the key "A" twice'),
        ("[[1, 2],\n [3, x]]", "line 2, character 6: this is not valid JSON"),
        ("// Pilot\n[[1, 2]]", "line 1, character 1: this is not valid JSON"),
        ("[1, 2]", "no matrix was found"),
        ("[]", "has no numbers"),
        pytest.param("[" * 5_000, "nested too deeply", id="deep"),
        pytest.param("[" + "[]," * 20_000, "too many values", id="huge"),
    ],
)
def test_a_mistake_is_refused_with_the_reason(text: str, expected: str) -> None:
    with pytest.raises(InputError) as raised:
        parse(text)
    assert expected in str(raised.value)
