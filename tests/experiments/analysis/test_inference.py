from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.multitest import multipletests

from experiments.analysis.factors import Factors
from experiments.analysis.fixed_matrices import compare, interactions, learning
from experiments.analysis.inference import (
    between_teams,
    crossed_teams,
    holm,
    mean_interval,
    within_teams,
)

RNG = np.random.default_rng(0)
ONE, OTHER = np.array([1.0, 4, 2, 8, 3]), np.array([5.0, 9, 7, 6, 12])


def test_between_teams_agrees_with_scipy():
    test, welch = between_teams([(ONE, OTHER)], RNG), stats.ttest_ind(OTHER, ONE, equal_var=False)
    exact = stats.permutation_test((OTHER, ONE), lambda a, b: a.mean() - b.mean())
    assert test.interval == pytest.approx((4.2, *welch.confidence_interval()))
    assert (test.p_value, test.smallest_p) == pytest.approx((exact.pvalue, 2 / 252))
    assert test.effect_size == pytest.approx(4.2 / np.sqrt((7.3 + 7.7) / 2) * (1 - 3 / 31))


def test_within_teams_agrees_with_scipy():
    test = within_teams(OTHER - ONE, RNG)
    exact = stats.permutation_test((OTHER - ONE,), np.mean, permutation_type="samples")
    assert test.interval == pytest.approx((4.2, *stats.ttest_rel(OTHER, ONE).confidence_interval()))
    assert test.p_value == pytest.approx(exact.pvalue)


def test_holm_agrees_with_statsmodels():
    p_values = [0.04, 0.001, 0.03, 0.6, 0.03]
    assert holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])


def test_one_team_has_a_mean_and_no_interval():
    assert mean_interval([3.0]) == pytest.approx((3, np.nan, np.nan), nan_ok=True)


def test_equal_teams_differ_by_nothing_though_floats_round():
    assert between_teams([(np.full(4, 0.1), np.full(6, 0.1))], RNG).p_value == 1


@pytest.mark.parametrize("teams", [4, 8])
def test_intervals_cover_95_percent_and_tests_give_5_percent_false_positives(teams):
    rng, runs = np.random.default_rng(teams), 600
    # The other factor has a large effect, which must not leak into this one.
    between = [
        between_teams([tuple(rng.normal(shift, 1, (2, teams))) for shift in (0, 5)], rng)
        for _ in range(runs)
    ]
    within = [within_teams(rng.normal(size=2 * teams), rng) for _ in range(runs)]
    for tests in (between, within):
        assert np.mean([t.interval.low < 0 < t.interval.high for t in tests]) == pytest.approx(
            0.95, abs=0.025
        )
        assert np.mean([t.p_value < 0.05 for t in tests]) == pytest.approx(0.05, abs=0.025)


def crossed(rng, effect_a, effect_w):
    """16 teams that differ far more than their 6 trials do."""
    rows = [
        {
            **{"session": "s", "team": team, "number": number, "treatment": "t"},
            **{"factor_a": "xy"[team % 2], "factor_w": "uv"[number % 2]},
            "gap": level + effect_a * (team % 2) + effect_w * (number % 2) + rng.normal(0, 0.1),
        }
        for team, level in enumerate(rng.normal(size=16))
        for number in range(6)
    ]
    factors = Factors({"a": ["x", "y"], "w": ["u", "v"]}, ["w"])
    return compare(pd.DataFrame(rows), factors, ["gap"], ["gap"]).set_index("factor")


def test_the_team_is_the_unit_so_its_trials_do_not_make_chance_look_real():
    rng = np.random.default_rng(3)
    assert sum(crossed(rng, 0, 0).loc["a", "p_value"] < 0.05 for _ in range(60)) <= 7


def test_planted_effects_are_found_between_and_within_teams():
    table = crossed(np.random.default_rng(4), 3, 0.2)
    assert (table["p_holm"] < 0.01).all()
    # Within three standard errors: 1 · √(2/8) between teams, and 0.1 · √(2/48) within them.
    assert ((table["estimate"] - [3, 0.2]).abs() < [1.5, 0.06]).all()
    assert table["teams"].tolist() == [16, 16]


def test_learning_is_the_mean_of_the_teams_own_slopes():
    gaps = {(1, 1): 9, (1, 2): 7, (1, 3): 5, (2, 1): 4, (2, 3): 2, (3, 1): 50}
    rows = [("s", team, number, "t", gap) for (team, number), gap in gaps.items()]
    trials = pd.DataFrame(rows, columns=["session", "team", "number", "treatment", "gap"])
    [row] = learning(trials, ["gap"]).to_dict("records")
    assert (row["teams"], row["slope"]) == (2, (-2 - 1) / 2)


def test_a_cell_of_one_team_widens_the_interval_as_least_squares_has_it():
    cells = [np.array([3.0]), np.array([4.0, 9]), ONE, OTHER]
    fit = OLS(np.concatenate(cells), np.repeat(np.eye(4), [1, 2, 5, 5], axis=0)).fit()
    theirs = fit.t_test([-0.5, 0.5, -0.5, 0.5])
    ours = between_teams([(cells[0], cells[1]), (cells[2], cells[3])], RNG)
    assert ours.interval == pytest.approx((*theirs.effect, *theirs.conf_int()[0]))


def test_teams_that_lack_a_within_level_do_not_turn_its_effect_into_a_between_one():
    # Only w matters, by 10. Five of the six teams at y have no value at v.
    rows = [
        ("s", team, "xy"[team % 2], w, team // 2 / 10 + 10 * (w == "v"))
        for team in range(12)
        for w in ("uv" if team % 2 == 0 or team == 1 else "u")
    ]
    trials = pd.DataFrame(rows, columns=["session", "team", "factor_a", "factor_w", "gap"])
    factors = Factors({"a": ["x", "y"], "w": ["u", "v"]}, ["w"])
    table = compare(trials, factors, ["gap"], ["gap"])
    assert table["estimate"].tolist() == pytest.approx([0, 10])
    assert table["teams"].tolist() == [12, 7]


def two_by_two(values, within):
    """`values` has four rows of teams, at (x, u), (x, v), (y, u) and (y, v)."""
    rows = [
        ("s", f"{a * ('a' not in within)}{b * ('b' not in within)}{n}", a, b, value)
        for (a, b), cell in zip(product("xy", "uv"), values, strict=True)
        for n, value in enumerate(cell)
    ]
    trials = pd.DataFrame(rows, columns=["session", "team", "factor_a", "factor_b", "gap"])
    return interactions(trials, Factors({"a": ["x", "y"], "b": ["u", "v"]}, within), ["gap"])


CELLS = np.random.default_rng(5).normal([[0], [1], [2], [7]], 1, (4, 6))


def test_an_interaction_between_teams_is_welchs_test_of_the_difference_of_differences():
    [row] = two_by_two(CELLS, []).to_dict("records")
    parts = CELLS.var(axis=1, ddof=1) / 6
    estimate, error = CELLS.mean(axis=1) @ [1, -1, -1, 1], np.sqrt(parts.sum())
    t = stats.t(parts.sum() ** 2 / (parts**2 / 5).sum())
    assert (row["design"], row["teams"]) == ("between", 24)
    assert (row["estimate"], row["ci_high"], row["p_value"]) == pytest.approx(
        (estimate, estimate + t.ppf(0.975) * error, 2 * t.sf(estimate / error))
    )


@pytest.mark.parametrize(("within", "order"), [("b", [0, 1, 2, 3]), ("a", [0, 2, 1, 3])])
def test_a_mixed_interaction_compares_the_teams_own_differences(within, order):
    [row] = two_by_two(CELLS, [within]).to_dict("records")
    first, second = np.diff(CELLS[order], axis=0)[::2]
    welch = stats.ttest_ind(second, first, equal_var=False).confidence_interval()
    exact = stats.permutation_test((second, first), lambda a, b: a.mean() - b.mean())
    assert (row["design"], row["teams"]) == ("mixed", 12)
    assert (row["ci_low"], row["ci_high"], row["p_value"]) == pytest.approx((*welch, exact.pvalue))


def test_an_interaction_within_teams_tests_each_teams_difference_of_differences():
    [row] = two_by_two(CELLS, ["a", "b"]).to_dict("records")
    theirs = stats.ttest_1samp([1, -1, -1, 1] @ CELLS, 0).confidence_interval()
    assert (row["design"], row["teams"]) == ("within", 6)
    assert (row["ci_low"], row["ci_high"], row["p_value"]) == pytest.approx((*theirs, 2 / 2**6))


def test_main_effects_and_unequal_spreads_do_not_pass_for_an_interaction():
    rng = np.random.default_rng(6)
    shapes = [(0, 1, 4), (5, 1, 6), (3, 3, 4), (8, 1, 5)]
    tests = [crossed_teams([[rng.normal(*shape) for shape in shapes]]) for _ in range(1000)]
    assert np.mean([test.p_value < 0.05 for test in tests]) == pytest.approx(0.05, abs=0.02)


def test_an_interaction_with_no_spread_has_no_p_value_and_one_with_an_empty_cell_no_row():
    for cells in ([[0.1] * 3] * 3 + [[0.7] * 3], [[1], [2], [3], [9]]):
        assert two_by_two(cells, [])[["p_value", "p_holm"]].isna().to_numpy().tolist() == [[1, 1]]
    assert two_by_two([[1, 2], [2, 3], [3, 5], []], []).empty


def test_other_pairs_of_levels_are_corrected_over_all_pairs_and_leave_the_primary_ones_alone():
    cells = dict(zip("xyz", CELLS[:3], strict=True))
    rows = [("s", f"{a}{n}", a, v, v) for a, cell in cells.items() for n, v in enumerate(cell)]
    trials = pd.DataFrame(rows, columns=["session", "team", "factor_a", "gap", "churn"])
    given = trials, Factors({"a": [*cells]}, []), ["gap", "churn"], ["gap"]
    table = compare(*given, every_pair=True)
    [row] = table[table["role"] == "secondary"].to_dict("records")
    exact = [
        stats.permutation_test((cells[a], cells[b]), lambda a, b: a.mean() - b.mean()).pvalue
        for a, b in ("yx", "zx", "zy")
    ]
    assert (row["measure"], row["level"], row["reference"]) == ("gap", "z", "y")
    assert (row["estimate"], row["p_holm"]) == pytest.approx(
        (cells["z"].mean() - cells["y"].mean(), multipletests(exact, method="holm")[1][2])
    )
    assert table[table["role"] != "secondary"].reset_index(drop=True).equals(compare(*given))


def test_levels_with_unequal_numbers_of_teams_permute_welchs_t():
    few = np.array([-4.0, 15, 9, 22])
    theirs = stats.permutation_test(
        (few, ONE),
        lambda a, b: abs(stats.ttest_ind(a, b, equal_var=False).statistic),
        alternative="greater",
    )
    assert between_teams([(ONE, few)], RNG).p_value == pytest.approx(theirs.pvalue)


@pytest.mark.parametrize(("strata", "runs"), [(1, 1000), (2, 300)])
def test_a_smaller_level_that_varies_more_does_not_pass_for_a_higher_one(strata, runs):
    # Permuting the plain difference finds an effect in about one such study in six.
    rng = np.random.default_rng(7)
    tests = [
        between_teams([(rng.normal(0, 3, 4), rng.normal(0, 1, 8)) for _ in range(strata)], rng)
        for _ in range(runs)
    ]
    assert np.mean([test.p_value < 0.05 for test in tests]) < 0.11
