"""The fast path changes nothing but the time taken."""

import io
import random

import numpy as np
import pytest

from auction_core.errors import InputError
from auction_core.matrix_files import parse_matrix
from auction_core.matrix_files.steps import benefits

USUAL = ["7", "-3", "0", "x", "X", "2.5", "1.234", "1e3", "+5", ".5", "05", "9007199254740993"]
ODD = ["", " ", " 4", "-x", "xx", "1 2", "1,5", "1e999", "1e30", "nan", "null", '"4"', "T1", "×"]
ODD += ["-9223372036854775808", "9223372036854775808", '"1\n2"', "1\t2", "[1]", "1e-999", "-0"]


def outcome(text: str) -> object:
    try:
        matrix = parse_matrix(text.encode(), "m.csv")
    except InputError as error:
        return str(error)
    forbidden = None if matrix.forbidden is None else matrix.forbidden.tolist()
    return matrix.values.tolist(), matrix.values.dtype, forbidden, matrix.tasks, matrix.notes


def random_table(rng: random.Random) -> str:
    delimiter, lead = rng.choice(",;\t "), rng.choice([[], ["T{}"], ['"T {}"'], [""]])
    rows = (lead + rng.choices(USUAL * 12 + ODD, k=3) for _ in range(3))
    return "\n".join(delimiter.join(row).format(index) for index, row in enumerate(rows))


def test_rows_read_at_once_equal_rows_read_cell_by_cell(monkeypatch: pytest.MonkeyPatch) -> None:
    rng = random.Random(1)
    tables = [random_table(rng) for _ in range(1_500)]
    fast = [outcome(table) for table in tables]
    monkeypatch.setattr(benefits, "plain_floats", lambda *_: None)
    for table, expected in zip(tables, fast, strict=True):
        assert outcome(table) == expected, table


@pytest.mark.parametrize("style", ["%.18e", "%.17g", "%.3f"])
def test_floats_are_rounded_as_numpy_rounds_them(style: str) -> None:
    rng = np.random.default_rng(1)
    file = io.BytesIO()
    np.savetxt(file, rng.normal(size=(60, 60)) * 10.0 ** rng.integers(-320, 40, (60, 60)), style)
    expected = np.loadtxt(io.BytesIO(file.getvalue()))
    assert np.array_equal(parse_matrix(file.getvalue(), "m.txt").values, expected)
