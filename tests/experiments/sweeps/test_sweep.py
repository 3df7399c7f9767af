import csv
from decimal import Decimal

import msgspec
import numpy as np
import pytest
from msgspec.structs import replace
from scipy.optimize import linear_sum_assignment

from auction_core.errors import SettingError
from auction_core.matrix_files import Matrix
from auction_core.problem import PAPER_EPSILON, PAPER_EXAMPLE
from experiments.sweeps.profiles import load_profile
from experiments.sweeps.stored_matrices import save_matrix
from experiments.sweeps.summary import Summary
from experiments.sweeps.sweep import Sweep
from tests.jobs import run_here

PEOPLE = load_profile("people")
DRAWN = Sweep(
    structures=("horizontal", "vertical", "block-diagonal", "checkerboard"),
    dms=(2, 4),
    costs=PEOPLE,
    seed=7,
    shape=(40, 40),
    benefits=(1, 100),
    runs=3,
)
STORED = Sweep(structures=("horizontal",), dms=(5,), epsilon=PAPER_EPSILON, costs=PEOPLE)


def summary_of(sweep, folder):
    run_here(sweep, folder)
    return msgspec.json.decode((folder / "summary.json").read_bytes(), type=Summary)


@pytest.fixture
def with_paper(tmp_path):
    save_matrix(Matrix(np.array(PAPER_EXAMPLE.benefits, np.int64)), tmp_path)
    return tmp_path


def test_a_sweep_travels_as_json():
    assert msgspec.json.decode(msgspec.json.encode(DRAWN), type=Sweep) == DRAWN


def test_the_delays_of_the_papers_example_add_up(with_paper):
    # People take 1 s for a cell, 2 for an offer, 1 for a bid, 2 for a post and 1 for a message.
    # There are 9 bids and 6 awards in 4 rounds. Alone, that is 45 cells; five DMs wait for 20.
    summary = summary_of(STORED, with_paper)
    alone, team = summary.rows
    assert (alone.computation, alone.coordination, alone.messages) == (45 + 18 + 9, 30, 0)
    assert (team.value, team.rounds, team.messages) == (432, 4, 9 + 4 * 5)
    assert team.computation == 20 + 18 + 9
    assert team.coordination == pytest.approx(5 + 30 + 8 + (25 + 30) * 64e-6)
    assert team.efficiency == pytest.approx(102 / 90 / 5, rel=1e-3)
    assert summary.best == (
        "The quickest is the horizontal structure with 5 DMs, at 90 s: 1.13 times as fast as the "
        "centralized auction."
    )


def test_over_a_slow_link_the_centralized_auction_is_quickest(with_paper):
    summary = summary_of(replace(STORED, costs=load_profile("radio")), with_paper)
    assert summary.best.startswith("The quickest is the centralized auction")
    assert any(sentence.startswith("Assumed: ") for sentence in summary.basis)


@pytest.mark.parametrize("changes", [{}, {"direction": "alternating"}, {"shape": (40, 25)}])
def test_each_run_finds_the_optimum_of_its_own_matrix_in_every_organisation(tmp_path, changes):
    sweep = replace(DRAWN, maximize=False, **changes)
    names = run_here(sweep, tmp_path)
    assert sorted(names) == sorted(path.name for path in tmp_path.iterdir())
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert len(rows) == 3 * (1 + 4 * 2)
    for row in rows:
        costs = np.random.default_rng([7, int(row["run"])]).integers(1, 101, sweep.shape)
        assert int(row["value"]) == costs[linear_sum_assignment(costs)].sum()


def test_a_drawn_matrix_gives_the_results_of_the_same_matrix_stored(tmp_path):
    save_matrix(Matrix(np.random.default_rng([7, 1]).integers(1, 101, (40, 40))), tmp_path)
    stored = summary_of(replace(DRAWN, shape=None), tmp_path)
    assert summary_of(replace(DRAWN, runs=1), tmp_path).rows == stored.rows
    assert [(row.dms, row.seats) for row in stored.rows[-2:]] == [(4, 5), (16, 17)]


def test_results_depend_on_the_seed_and_not_on_the_order_of_the_parts(tmp_path):
    backwards = [DRAWN.run_part(index, tmp_path) for index in (2, 1, 0)]
    assert backwards[::-1] == [DRAWN.run_part(index, tmp_path) for index in (0, 1, 2)]
    assert replace(DRAWN, seed=8).run_part(0, tmp_path) != backwards[-1]


def test_the_centralized_auction_can_be_swept_alone(with_paper):
    summary = summary_of(replace(STORED, structures=("centralized",), dms=()), with_paper)
    assert summary.best == "The quickest is the centralized auction, at 102 s."


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"structures": ()}, "structures is empty"),
        ({"structures": ("custom",)}, "needs a seat map"),
        ({"dms": ()}, "dms is empty"),
        ({"dms": (0,)}, "dms is 0"),
        ({"dms": (41,)}, "dms is 41, but the matrix has 40 rows"),
        ({"dms": tuple(range(1, 22))}, "dms has 21 numbers"),
        ({"runs": 1001}, "runs is 1,001"),
        ({"seed": -1}, "seed is -1"),
        ({"shape": (2001, 5)}, "shape is 2001×5"),
        ({"benefits": (5, 1)}, "Put the least first"),
        ({"epsilon": Decimal(0)}, "epsilon is 0"),
        ({"shape": (30, 40), "direction": "reverse"}, "shorter side must bid"),
        ({"shape": (30, 40), "direction": "alternating"}, "Use a square matrix"),
    ],
)
def test_a_bad_choice_is_refused_before_any_work(changes, message):
    sweep = replace(DRAWN, **changes)
    with pytest.raises(SettingError, match=message):
        sweep.check(sweep.shape)


def test_the_bound_on_the_value_is_not_claimed_for_cells_before_rounding(tmp_path):
    # To 15 digits the cells are all alike, so the auction cannot see which pairs are worth 8 more.
    save_matrix(Matrix(1e16 + np.array([[4.0, 0], [0, 4]])), tmp_path)
    summary = summary_of(replace(STORED, dms=(2,), epsilon=Decimal(1)), tmp_path)
    assert summary.basis[-1].endswith("on the rounded cells it is within n·ε of theirs.")
