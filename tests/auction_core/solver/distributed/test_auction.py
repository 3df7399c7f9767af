import os
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

from auction_core.errors import InfeasibleError, InputError, SettingError
from auction_core.solver.distributed import auction as auction_module
from auction_core.solver.distributed import phases, run_auction
from auction_core.structures import Organisation

KINDS = ["centralized", "horizontal", "vertical", "block-diagonal", "checkerboard"]
CENTRAL = Organisation("centralized")


@pytest.mark.parametrize("direction", ["forward", "reverse"])
@pytest.mark.parametrize("dms", [2, 5])
@pytest.mark.parametrize("kind", KINDS)
def test_every_structure_makes_the_bids_of_the_papers_trace(paper, kind, dms, direction):
    organisation, expected = Organisation(kind, dms, direction), paper[direction]
    end = run_auction(
        np.array(paper["benefits"]), organisation, epsilon=paper["epsilon"], trace=True
    )
    assert end.trace == [
        [(bid["task"] - 1, bid["asset"] - 1, bid["bid"]) for bid in bids]
        for bids in expected["trace"]
    ]
    assert (np.column_stack([end.tasks, end.assets]) + 1).tolist() == expected["assignment"]
    assert [str(price) for price in end.prices] == [str(price) for price in expected["prices"]]
    assert (end.value, end.rounds, end.direction) == (432, 4, direction)
    assert not end.exact, "0.2 is not below 1/5"


@pytest.mark.parametrize(("size", "optimum"), [(100, 305), (400, 804), (800, 1552)])
def test_the_or_library_optima_are_found_in_every_structure_and_direction(
    shared_data, size, optimum
):
    text = (shared_data / "or-library" / f"assign{size}.txt").read_text()
    costs = np.array(text.split()[1:], np.int64).reshape(size, size)
    for kind in KINDS:
        for direction, alternating in [("forward", False), ("reverse", False), (None, True)]:
            organisation = Organisation(kind, 5, direction)
            end = run_auction(costs, organisation, maximize=False, alternating=alternating)
            assert (end.value, end.exact) == (optimum, True)


@pytest.mark.parametrize("seed", range(8))
def test_scaling_finds_scipys_optimum_on_any_shape_with_forbidden_pairs(seed):
    random = np.random.default_rng(seed)
    for _ in range(100):
        tasks, assets = random.integers(1, 25, 2)
        shape = (tasks, random.choice([tasks, assets]))
        values = random.integers(-5, random.choice([2, 50, 10**9]), shape)
        forbidden = random.random(shape) < random.choice([0, 0.3, 0.8])
        maximize, alternating = random.random() < 0.5, shape[0] == shape[1] and seed % 2 == 1
        options = {"maximize": maximize, "forbidden": forbidden, "alternating": alternating}
        organisation = Organisation(random.choice(KINDS), min(3, *shape))
        try:
            best = linear_sum_assignment(np.where(forbidden, np.inf, values * (1 - 2 * maximize)))
        except ValueError:
            with pytest.raises(InfeasibleError):
                run_auction(values, organisation, **options)
            continue
        end = run_auction(values, organisation, **options)
        assert (end.value, end.exact) == (int(values[best].sum()), True)
        assert len(set(end.assets)) == len(end.tasks) == min(shape)
        assert not forbidden[end.tasks, end.assets].any()


@pytest.mark.parametrize(("assets", "alternating"), [(30, False), (30, True), (45, False)])
def test_the_prices_leave_every_task_within_epsilon_of_its_best_profit(assets, alternating):
    values = np.random.default_rng(1).integers(100, 1000, (30, assets))
    end = run_auction(values, CENTRAL, alternating=alternating)
    profits = values.astype(object) - np.array(end.prices)
    assert all(profits[end.tasks, end.assets] >= profits.max(axis=1) - end.epsilon)
    assert not any(np.delete(end.prices, end.assets)), "an asset that is left over is free"


def test_an_alternating_auction_turns_once_the_assignment_has_grown():
    # Round 1: task 1 wins asset 1 for 20 - 14 + 1 = 7 and keeps a profit of 13. Task 2 could
    # have made 19. Round 2: asset 2 gains 14 - 13 = 1 from task 1, or 15 - 19 = -4 from task 2,
    # so it bids 13 + 5 + 1 = 19 for task 1. Round 3: asset 1 gains 20 - 19 = 1 from task 1, or 0
    # from task 2, and bids 19 + 1 + 1 = 21. Round 4: asset 2 has -7 or -4, and bids 19 + 3 + 1.
    values = np.array([[20, 14], [19, 15]])
    end = run_auction(values, CENTRAL, epsilon=Decimal(1), alternating=True, trace=True)
    assert end.trace == [[(0, 0, 7), (1, 0, 5)], [(0, 1, 19)], [(0, 0, 21)], [(1, 1, 23)]]


def test_alternating_makes_the_same_bids_in_every_structure():
    values = np.random.default_rng(2).integers(1, 20, (12, 12))
    traces = [
        run_auction(values, Organisation(kind, 4, "forward"), alternating=True, trace=True).trace
        for kind in KINDS
    ]
    assert all(trace == traces[0] for trace in traces)


def test_alternating_on_a_matrix_of_ties_takes_a_few_times_n_squared_bids():
    end = run_auction(np.ones((200, 200), np.int64), CENTRAL, alternating=True)
    assert end.counts.workload().bids < 3 * 200**2


def test_a_rectangular_matrix_cannot_alternate():
    with pytest.raises(SettingError, match=r"shorter side must bid\. Use forward"):
        run_auction(np.ones((2, 3)), CENTRAL, alternating=True)


def test_decimals_stay_exact():
    end = run_auction(np.array([[0.1, 0.0], [0.0, 7.2]]), CENTRAL)
    assert (str(end.value), end.exact, end.notes) == ("7.3", True, ())


def test_whole_numbers_that_floats_cannot_tell_apart_are_told_apart():
    values = np.array([[2**53 + 1, 2**53], [2**53, 2**53 + 1]])
    end = run_auction(values, CENTRAL, maximize=False)
    assert (end.value, end.exact) == (2**54, True)


@pytest.mark.parametrize("scale", [1e-300, 1e-20, 1, 1e20, 1e300])
def test_floats_of_any_size_are_rounded_with_a_note(scale):
    values = np.random.default_rng(3).random((20, 20)) * scale
    end = run_auction(values, CENTRAL)
    assert end.assets.tolist() == linear_sum_assignment(values / scale, True)[1].tolist()
    assert not end.exact
    assert "rounded" in end.notes[0]


def test_the_whole_range_of_int64_is_rounded_and_valued_as_given():
    low, high = -(2**63), 2**63 - 1
    end = run_auction(np.array([[high, low], [low, high]]), CENTRAL, maximize=False)
    assert (end.value, end.exact) == (-(2**64), False)


def test_the_input_is_not_changed():
    values = np.array([[4, 1], [2, 7]])
    values.setflags(write=False)
    assert run_auction(values, CENTRAL, forbidden=values == 7).value == 3


def test_scaling_ends_a_price_war_at_once():
    war = np.array([[1000, 1000, 0]] * 3)
    assert run_auction(war, CENTRAL, epsilon=Decimal("0.25")).rounds == 4003
    assert run_auction(war, CENTRAL).rounds < 50


def test_a_price_war_stops_at_the_round_limit_with_advice():
    war = np.array([[1000, 1000, 0]] * 3)
    assert run_auction(war, CENTRAL, epsilon=Decimal("0.25"), round_limit=4003).value == 2000
    with pytest.raises(InputError, match=r"4,002 rounds.*larger epsilon, or leave it out"):
        run_auction(war, CENTRAL, epsilon=Decimal("0.25"), round_limit=4002)
    with pytest.raises(InputError, match=r"1,000,000 rounds.*steps of 0\.000001"):
        run_auction(war, CENTRAL, epsilon=Decimal("0.000001"))


def test_a_crowded_price_war_stops_at_the_bid_limit(monkeypatch):
    monkeypatch.setattr(phases, "BID_LIMIT", 100_000)
    war = np.array([[1000] * 5 + [0] * 45] * 50)
    with pytest.raises(InputError, match="100,000 bids"):
        run_auction(war, CENTRAL, epsilon=Decimal("0.001"))


def test_a_long_trace_keeps_its_first_rounds_and_says_so(paper, monkeypatch):
    monkeypatch.setattr(auction_module, "TRACE_LIMIT", 7)
    end = run_auction(np.array(paper["benefits"]), CENTRAL, epsilon=Decimal("0.2"), trace=True)
    assert [len(bids) for bids in end.trace] == [5, 2]
    assert "ends at round 2" in end.notes[0]


def test_an_infeasible_matrix_names_the_tasks():
    forbidden = np.array([[0, 1, 1], [0, 1, 1], [0, 0, 0]], bool)
    with pytest.raises(InfeasibleError, match="tasks 1 and 2"):
        run_auction(np.ones((3, 3)), CENTRAL, forbidden=forbidden)


@pytest.mark.parametrize("epsilon", ["0", "-1", "NaN", "Infinity", "1e-30", "1e999999"])
def test_an_epsilon_that_cannot_be_used_is_refused(epsilon):
    with pytest.raises(SettingError, match="epsilon is"):
        run_auction(np.array([[1, 2], [3, 5]]), CENTRAL, epsilon=Decimal(epsilon))


def test_a_cell_that_is_no_number_is_named():
    with pytest.raises(InputError, match="task 2 and asset 1 is nan"):
        run_auction(np.array([[1, 2], [np.nan, 5]]), CENTRAL)


CELLS = [[4, 1, 3], [2, 7, 5], [9, 1, 1]]
NOT_THE_NINE = [[0, 0, 0], [0, 0, 0], [1, 0, 0]]


@pytest.mark.parametrize("given", [list, pd.DataFrame, np.array])
def test_the_matrix_and_a_mask_of_zeros_and_ones_may_be_any_kind_of_table(given):
    end = run_auction(given(CELLS), CENTRAL, forbidden=given(NOT_THE_NINE), round_limit=1000)
    assert end.value == 4 + 7 + 1


def test_a_matrix_of_booleans_counts_its_pairs():
    assert run_auction(np.eye(3, dtype=bool), CENTRAL).value == 3


@pytest.mark.parametrize(("base", "exact"), [(2**60, True), (10**19, False)])
def test_unsigned_cells_are_told_apart_or_said_to_be_rounded(base, exact):
    end = run_auction(np.eye(2, dtype=np.uint64) + np.uint64(base), CENTRAL, maximize=False)
    assert (end.exact, bool(end.notes)) == (exact, not exact)
    assert not exact or end.value == 2 * base


def test_a_matrix_or_a_mask_of_the_wrong_shape_is_refused():
    with pytest.raises(InputError, match="got a 1-D array"):
        run_auction(np.ones(3), CENTRAL)
    with pytest.raises(InputError, match=r"forbidden has shape \(1, 3\)"):
        run_auction(np.array(CELLS), CENTRAL, forbidden=np.array(NOT_THE_NINE[2:], bool))


def test_an_epsilon_that_is_a_float_means_the_decimal_that_was_typed():
    assert run_auction(np.array(CELLS), CENTRAL, epsilon=0.2).epsilon == Decimal("0.2")


def test_the_value_keeps_every_digit_of_the_cells():
    assert run_auction(np.array([[1e30, 0], [0, 1]]), CENTRAL).value == 10**30 + 1


def test_with_nowhere_to_keep_a_cache_the_auction_goes_without():
    code = (
        "from auction_core.solver.distributed import rounds;"
        "assert rounds.play.stats.cache_path is None"
    )
    nowhere = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    subprocess.run([sys.executable, "-c", code], env=os.environ | nowhere, check=True)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("highest", [3, 200, 10**6])
def test_a_long_line_bids_for_its_first_best_prize_by_its_lead_over_the_next(kind, highest):
    random = np.random.default_rng(highest)
    values, forbidden = random.integers(1, highest, (200, 331)), random.random((200, 331)) < 0.2
    forbidden[:50, :200] = True
    organisation = Organisation(kind, 2, "forward")
    end = run_auction(values, organisation, forbidden=forbidden, epsilon=Decimal(1), trace=True)
    prices = np.zeros(331, np.int64)
    for bids in end.trace:
        profits = np.where(forbidden, -(10**9), values - prices)
        second, best = np.sort(profits)[:, -2:].T
        wanted = profits.argmax(axis=1)
        amounts = prices[wanted] + best - second + 1
        assert bids == [(task, wanted[task], int(amounts[task])) for task, _, _ in bids]
        for _, asset, amount in bids:
            prices[asset] = max(prices[asset], int(amount))
