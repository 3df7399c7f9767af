import _thread
import multiprocessing
import os
import re
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize

from auction_core import linear_sum_assignment
from auction_core.solver.exact import opening, solve_exact
from auction_core.solver.exact.opening import shortlist_rows
from auction_core.solver.exact.small import assign_small
from auction_core.solver.exact.strategy import seat_rows

ENTRIES = shortlist_rows, seat_rows, assign_small
LAYOUTS = {
    "by rows": np.ascontiguousarray,
    "by columns": np.asfortranarray,
    "reversed": lambda matrix: matrix[::-1, ::-1],
    "strided": lambda matrix: matrix.repeat(2, axis=1)[:, ::2],
    "broadcast": lambda matrix: np.broadcast_to(matrix[0], matrix.shape),
    "unaligned": lambda matrix: np.ndarray(matrix.shape, matrix.dtype, b"-" + matrix.tobytes(), 1),
    "swapped bytes": lambda matrix: matrix.astype(matrix.dtype.newbyteorder()),
    "nested lists": np.ndarray.tolist,
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", "?bBhHiIlLqQefd")
def test_any_type_and_layout_gives_scipys_total_and_is_left_unchanged(dtype, layout):
    rng = np.random.default_rng(0)
    for shape in (1, 1), (1, 5), (5, 1), (40, 40), (7, 70), (70, 7), (9, 140), (140, 9):
        given = LAYOUTS[layout](rng.integers(0, 120, shape).astype(dtype))
        before = np.array(given)
        for maximize in False, True:
            ours = linear_sum_assignment(given, maximize)
            theirs = scipy.optimize.linear_sum_assignment(given, maximize)
            assert type(ours) is tuple
            assert [(a.dtype, a.shape) for a in ours] == [(a.dtype, a.shape) for a in theirs]
            assert (np.diff(ours[0]) > 0).all()
            assert before[ours].sum(dtype=float) == before[theirs].sum(dtype=float)
        assert np.array_equal(given, before)
    assert [len(compiled.signatures) for compiled in ENTRIES] == [1, 1, 1]


@pytest.mark.parametrize("shape", [(1500, 1500), (1200, 1800), (1800, 1200)])
@pytest.mark.parametrize(
    ("dtype", "highest"),
    [("?", 2), ("f2", 999), (">f2", 999), ("f4", 999), ("i8", 999), ("i8", 2**62), (">i8", 2**62)],
)
def test_memory_beyond_the_input_is_within_one_and_a_half_times_its_size(shape, dtype, highest):
    matrix = np.random.default_rng(0).integers(0, highest, shape).astype(dtype)
    linear_sum_assignment(np.ones((1, 200)))  # Loading the solver is not part of solving.
    tracemalloc.start()
    try:
        linear_sum_assignment(matrix)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 0 < peak <= 1.5 * matrix.nbytes


def test_every_float16_is_read_as_numpy_reads_it():
    halves = np.arange(2**16, dtype=np.uint16).view(np.float16)
    finite = halves[np.isfinite(halves)]
    for cells in np.random.default_rng(0).permutation(finite).reshape(-1, 8, 8):
        ours, wide = solve_exact(cells), solve_exact(cells.astype(float))
        assert np.array_equal(ours.assets, wide.assets)
        assert np.array_equal(ours.asset_prices, wide.asset_prices)
    with pytest.raises(ValueError, match="infeasible"):
        linear_sum_assignment(np.array([[np.inf]], np.float16))
    for cell in halves[np.isnan(halves) | (halves == -np.inf)]:
        with pytest.raises(ValueError, match="invalid numeric entries"):
            linear_sum_assignment(np.array([[1, cell]], np.float16))


def test_large_integers_with_swapped_bytes_are_told_apart():
    matrix = np.array([[2**62 + 1, 2**62], [2**62, 2**62 + 1]], ">i8")
    assert solve_exact(matrix).value == 2**63
    assert solve_exact(matrix, maximize=True).value == 2**63 + 2


@pytest.mark.parametrize("compiled", ENTRIES, ids=["opening", "shortlists", "small"])
def test_compiled_code_lets_other_threads_run(compiled):
    assert compiled.targetoptions["nogil"]


def test_the_callers_arrays_stay_writable():
    matrix, mask = np.ones((2, 2)), np.zeros((2, 2), bool)
    solve_exact(matrix, forbidden=mask)
    assert matrix.flags.writeable
    assert mask.flags.writeable


@pytest.mark.parametrize(
    "given",
    [
        None,
        3,
        [],
        [[]],
        [1, 2],
        np.ones((2, 2, 2)),
        np.ones((3, 0)),
        [[1, 2], [3]],
        [[1, None]],
        [["2", "1"]],
        [["a", "b"]],
        [[1j]],
        [[2**70, 1]],
        [[np.nan]],
        [[-np.inf]],
        [[np.inf]],
        np.array([["1"]]),
        np.ones((2, 2), complex),
        np.ones((2, 2), object),
        np.ones((2, 2), np.longdouble),
        np.ones((2, 2), "timedelta64[s]"),
        np.ma.masked_array([[2, 1]], [[False, True]]),
    ],
    ids=lambda given: " ".join(repr(given).split()),
)
def test_odd_input_gets_scipys_answer_or_scipys_exception(given):
    def outcome(solver):
        try:
            return [(part.dtype, part.tolist()) for part in solver(cost_matrix=given)]
        except (TypeError, ValueError) as error:
            return TypeError if isinstance(error, TypeError) else ValueError

    assert outcome(linear_sum_assignment) == outcome(scipy.optimize.linear_sum_assignment)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("workers", ["threads", "fork", "spawn"])
def test_threads_and_child_processes_get_the_right_answers(workers):
    matrices = np.random.default_rng(0).random((16, 150, 150))
    linear_sum_assignment(matrices[0])
    pool = (
        ThreadPoolExecutor(4)
        if workers == "threads"
        else ProcessPoolExecutor(1, multiprocessing.get_context(workers))
    )
    with pool:
        answers = list(pool.map(linear_sum_assignment, matrices))
    assert np.array_equal(answers, list(map(scipy.optimize.linear_sum_assignment, matrices)))


@pytest.mark.parametrize("row", [0, 400, 799])
def test_a_cell_is_checked_whichever_thread_reads_it(row):
    matrix = np.random.default_rng(0).integers(1000, size=(800, 800)).astype(float)
    matrix[row, 5] = np.nan
    with pytest.raises(ValueError, match=f"task {row + 1}, asset 6 is NaN"):
        linear_sum_assignment(matrix)


def test_two_threads_and_one_give_the_same_answer(monkeypatch):
    matrix = np.random.default_rng(0).integers(100, size=(800, 800))
    shared = linear_sum_assignment(matrix)

    def refuse(*_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_thread, "start_new_thread", refuse)
    assert np.array_equal(linear_sum_assignment(matrix), shared)


def test_a_thread_that_starts_late_is_not_waited_for_and_does_nothing(monkeypatch):
    late, calls = [], []
    monkeypatch.setattr(_thread, "start_new_thread", lambda function, _: late.append(function))
    monkeypatch.setattr(opening, "_CORES", 2)
    matrix = np.random.default_rng(0).random((800, 800))
    assert np.array_equal(
        linear_sum_assignment(matrix), scipy.optimize.linear_sum_assignment(matrix)
    )
    monkeypatch.setattr(opening, "shortlist_rows", lambda *given: calls.append(given))
    [help_out] = late
    help_out()
    assert not calls


def run_python(code, **environment):
    subprocess.run([sys.executable, "-c", code], env=os.environ | environment, check=True)


def test_importing_the_package_loads_neither_numpy_nor_numba():
    run_python("import sys, auction_core; assert not {'numpy', 'numba'} & set(sys.modules)")


def test_a_second_process_loads_the_solver_without_compiling_it():
    for width in 1, 200:
        linear_sum_assignment([[1] * width])
    run_python(
        "from auction_core.solver.exact import opening, small, solve_exact, strategy;"
        "solve_exact([[1]]), solve_exact([[1] * 200]);"
        "entries = opening.shortlist_rows, strategy.seat_rows, small.assign_small;"
        "assert all(entry.stats.cache_hits for entry in entries)"
    )


def test_with_nowhere_to_keep_a_cache_the_solver_goes_without():
    run_python(
        "from auction_core.solver.exact import strategy;"
        "assert strategy.seat_rows.stats.cache_path is None",
        NUMBA_CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator",
        NUMBA_CACHE_DIR="",
    )


def test_scipys_own_tests_pass_on_our_function(tmp_path):
    from scipy.optimize.tests import test_linear_assignment

    source = Path(test_linear_assignment.__file__).read_text("utf-8")
    theirs = "from scipy.optimize import linear_sum_assignment"
    assert theirs in source
    ours = source.replace(theirs, "from auction_core import linear_sum_assignment")
    (tmp_path / "test_suite.py").write_text(ours, "utf-8")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:django", tmp_path]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout
    assert int(re.search(r"(\d+) passed", run.stdout)[1]) >= 20
