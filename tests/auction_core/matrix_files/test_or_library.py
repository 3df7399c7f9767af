"""OR-Library files are a size, then costs wrapped over lines."""

from pathlib import Path

import pytest
from scipy.optimize import linear_sum_assignment

from auction_core.errors import InputError
from auction_core.matrix_files import parse_matrix, read_matrix


@pytest.mark.parametrize(("side", "least_cost"), [(100, 305), (400, 804), (800, 1552)])
def test_the_published_files_have_their_published_optima(
    shared_data: Path, side: int, least_cost: int
) -> None:
    matrix = read_matrix(shared_data / "or-library" / f"assign{side}.txt")
    assert matrix.values.shape == (side, side)
    assert matrix.values[linear_sum_assignment(matrix.values)].sum() == least_cost
    assert "usually costs" in matrix.notes[0]


@pytest.mark.parametrize("text", [" 2 \r\n 5 6 7\r\n 8\r\n", "2\n5 6\n7 8", "\n2\n\n5\t6\t7\t8"])
def test_costs_may_wrap_anywhere(text: str) -> None:
    assert parse_matrix(text.encode(), "m.txt").values.tolist() == [[5, 6], [7, 8]]


def test_a_single_column_is_not_taken_for_a_size_and_costs() -> None:
    assert parse_matrix(b"2\n5\n6\n7\n8", "m.txt").values.shape == (5, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2\n5 6 7", "4 costs, but it has 3"),
        ("2\n5 6 7 8 9", "4 costs, but it has 5"),
        ("2\n5 6 7O 8", r'row 2, column 1 \(A\): "7O" is not a number'),
        ("9000\n5 6", "has 9,000 tasks and 9,000 assets"),
    ],
)
def test_a_mistake_is_refused_with_the_reason(text: str, expected: str) -> None:
    with pytest.raises(InputError, match=expected):
        parse_matrix(text.encode(), "m.txt")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (b"2\n1 2\n3 1,234\n", [[1, 2], [3, 1.234]]),
        (b"2\n1 2.500\n3 1.234\n", [[1, 2500], [3, 1234]]),
    ],
)
def test_a_decimal_comma_that_was_asked_for_is_heeded(text, values):
    assert parse_matrix(text, "m.txt", decimal=",").values.tolist() == values
