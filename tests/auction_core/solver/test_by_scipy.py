import subprocess
import sys

import numpy as np
import pytest

from auction_core.errors import InfeasibleError
from auction_core.solver.by_scipy import solve_by_scipy, suits_scipy
from auction_core.solver.exact import solve_exact


def test_it_agrees_with_our_solver_and_names_lines_that_really_are_stuck():
    rng, refusals = np.random.default_rng(0), 0
    for _ in range(300):
        values = rng.integers(-9, 9, rng.integers(1, 7, 2))
        forbidden, maximize = rng.random(values.shape) < 0.5, bool(rng.integers(2))
        try:
            best = solve_exact(values, maximize=maximize, forbidden=forbidden).value
        except InfeasibleError:
            with pytest.raises(InfeasibleError) as caught:
                solve_by_scipy(values, maximize, forbidden)
            allowed = ~forbidden if caught.value.side == "task" else ~forbidden.T
            stuck = caught.value.indices
            assert allowed[stuck].any(axis=0).sum() == len(stuck) - 1
            refusals += 1
        else:
            assert values[solve_by_scipy(values, maximize, forbidden)].sum() == best
    assert 30 < refusals < 270


@pytest.mark.parametrize("cell", [2**53, -(2**63), 1e308])
def test_numbers_that_floats_cannot_add_are_left_to_our_solver(cell):
    assert not suits_scipy(np.array([[cell, 1]]))


def test_the_command_answers_without_loading_the_compiler_and_says_how(tmp_path):
    (tmp_path / "m.csv").write_text("4,1\n2,7\n")
    command = [sys.executable, "-X", "importtime", "-m", "bidboard", "solve", tmp_path / "m.csv"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert run.stdout.endswith("Value: 11\n")
    assert "Solved with SciPy" in run.stderr
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "numpy" in imported
    assert not {"numba", "django", "pandas", "scipy.optimize"} & imported


def test_scipy_still_works_in_a_process_that_took_the_short_way_to_it():
    code = (
        "import numpy; from auction_core.solver.by_scipy import solve_by_scipy;"
        "solve_by_scipy(numpy.eye(2), True, None); import scipy.optimize;"
        "print(scipy.optimize.linear_sum_assignment(numpy.eye(2))[1])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[1 0]\n"
