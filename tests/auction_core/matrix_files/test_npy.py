"""NumPy's files are read whatever their dtype and layout, and are never unpickled."""

import io
from typing import Any

import numpy as np
import pytest

from auction_core.errors import InputError
from auction_core.matrix_files import Matrix, parse_matrix


def saved(array: Any) -> bytes:
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def parse(array: Any) -> Matrix:
    return parse_matrix(saved(array), "m.npy")


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("dtype", ["i1", ">i4", "<u8", "f2", ">f4", "f8", "longdouble", "c16"])
def test_any_numeric_array_gives_the_same_benefits(dtype: str, order: Any) -> None:
    values = parse(np.array([[74, 85, 3], [12, 40, 9]], dtype, order=order)).values
    assert (values.tolist(), values.dtype) == ([[74, 85, 3], [12, 40, 9]], np.int64)
    assert values.flags.c_contiguous
    assert values.flags.writeable


def test_integers_are_exact_while_they_fit_in_int64() -> None:
    assert parse([[2**63 - 1, 2**53 + 1]]).values.tolist() == [[2**63 - 1, 2**53 + 1]]
    beyond = parse(np.array([[2**63, 1]], np.uint64))
    assert beyond.values.tolist() == [[2.0**63, 1]]
    assert "rounded" in beyond.notes[0]


@pytest.mark.parametrize(("infinity", "aim"), [(np.inf, "minimising"), (-np.inf, "maximising")])
def test_an_infinity_marks_a_forbidden_pair(infinity: float, aim: str) -> None:
    matrix = parse([[1.5, infinity]])
    assert matrix.values.tolist() == [[1.5, 0]]
    assert np.array_equal(matrix.forbidden, [[False, True]])
    assert aim in matrix.notes[0]


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.asfortranarray([[1, 2], [np.nan, 4]]), r"row 2, column 1 \(A\).*\[1, 0\].*NaN"),
        ([[-np.inf, np.inf]], r"row 1, column 2 .*\+inf follows -inf"),
        ([[1, 2j]], "row 1, column 2 .*complex"),
        (np.array([[1, None]]), "Python objects, not numbers"),
        ([1, 2, 3], r"has the shape \(3,\)"),
        (np.zeros((0, 3)), "has no numbers"),
    ],
)
def test_an_array_that_is_no_matrix_is_refused(array: Any, expected: str) -> None:
    with pytest.raises(InputError, match=expected):
        parse(array)


def test_the_header_alone_refuses_a_huge_array() -> None:
    file = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="has 1,000,000 tasks"):
        parse_matrix(file.getvalue(), "m.npy")


def test_a_file_with_more_or_less_than_one_array_is_refused() -> None:
    with pytest.raises(InputError, match="damaged or incomplete"):
        parse_matrix(saved([[1, 2]])[:-1], "m.npy")
    with pytest.raises(InputError, match="several arrays"):
        parse_matrix(saved([[1, 2]]) * 2, "m.npy")
