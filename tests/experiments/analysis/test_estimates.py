"""The tests behind findings, on data where the answer is known."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import optimize, stats

from experiments.analysis import intervals
from experiments.analysis.estimates import Estimates
from experiments.analysis.factors import Factors, LevelPair
from experiments.analysis.intervals import Spread

A, W = LevelPair("a", "y", "x"), LevelPair("w", "v", "u")
BETWEEN, WITHIN = Factors({"a": ["x", "y"]}, []), Factors({"w": ["u", "v"]}, ["w"])


def in_blocks(values):
    """`values` has a row for each block, and a column for each of the levels x and y."""
    rows = [
        {"team": 2 * block + arm, "factor_a": "xy"[arm], "unit": block, "stratum": block, "y": y}
        for (block, arm), y in np.ndenumerate(values)
    ]
    return pd.DataFrame(rows).assign(session="s", counted=1, period=1, matrix=1)


def crossover(rng, orders, effect=0, practice=5):
    rows = [
        {"team": team, "unit": team, "stratum": team, "factor_w": level, "period": period}
        | {"counted": period, "y": own + effect * (level == "v") + practice * period + rng.normal()}
        for team, (order, own) in enumerate(zip(orders, rng.normal(0, 9, len(orders)), strict=True))
        for period, level in enumerate(order, 1)
    ]
    return pd.DataFrame(rows).assign(session="s", matrix=1)


def on_shared_matrices(rng, teams, matrices, suits=1.0):
    """Each matrix suits one level more than the other, but over all matrices neither is better."""
    suiting = rng.normal(0, suits, matrices)
    rows = [
        {"team": team, "unit": team, "factor_a": "xy"[team % 2], "matrix": n, "counted": n}
        | {"y": team % 2 * suiting[n] + rng.normal(0, 0.5)}
        for team in range(teams)
        for n in range(matrices)
    ]
    return pd.DataFrame(rows).assign(session="s", period=1, stratum=1)


def test_complete_blocks_give_the_paired_t_test():
    values = np.random.default_rng(1).normal(size=(7, 2)) + np.arange(7)[:, None] * 10
    ours = Estimates(in_blocks(values), BETWEEN, "by-block").difference("y", A)
    theirs = stats.ttest_rel(values[:, 1], values[:, 0])
    assert (ours.p_value, ours.teams) == (pytest.approx(theirs.pvalue), 14)
    low, high = theirs.confidence_interval()
    assert ours.ci_low <= low + 1e-9
    assert ours.ci_high >= high - 1e-9
    assert ours.ci_low == pytest.approx(low) or ours.ci_high == pytest.approx(high)


def test_a_team_that_is_alone_in_its_block_does_not_bring_its_blocks_level_into_the_difference():
    values = np.random.default_rng(2).normal(size=(6, 2))
    values[5] += 1000
    ours = Estimates(in_blocks(values).iloc[:-1], BETWEEN, "by-block").difference("y", A)
    assert ours.p_value == pytest.approx(stats.ttest_rel(values[:5, 1], values[:5, 0]).pvalue)
    assert ours.teams == 10


def test_a_balanced_crossover_gives_the_standard_test():
    trials = crossover(np.random.default_rng(3), ["uv", "vu"] * 5, effect=1)
    fit = smf.ols("y ~ C(team) + C(period) + factor_w", trials).fit()
    ours = Estimates(trials, WITHIN, "by-block").difference("y", W)
    name = "factor_w[T.v]"
    assert (ours.estimate, ours.p_value) == pytest.approx((fit.params[name], fit.pvalues[name]))


def test_practice_does_not_pass_for_the_level_that_mostly_came_second():
    trials = crossover(np.random.default_rng(4), ["uv"] * 12 + ["vu"] * 4)
    ours = Estimates(trials, WITHIN, "by-block").difference("y", W)
    assert ours.ci_low < 0 < ours.ci_high < 2  # Without periods, the difference would be 2.5.


def test_with_one_order_there_is_no_test_and_a_reason():
    trials = crossover(np.random.default_rng(5), ["uv"] * 8)
    ours = Estimates(trials, WITHIN, "by-block").difference("y", W)
    assert np.isnan(ours.p_value)
    assert "cannot be told apart from the order" in ours.note


def test_where_hardly_any_team_differs_there_is_no_interval_and_a_reason():
    values = np.zeros((16, 2))
    values[:2, 1] = 0.01
    ours = Estimates(in_blocks(values), BETWEEN, "by-block").difference("y", A)
    assert (np.isnan(ours.ci_low), ours.note) == (
        True,
        "too few teams differ to estimate the error",
    )


def test_matrices_that_happen_to_suit_a_level_are_no_effect_however_many_the_teams():
    rng = np.random.default_rng(6)
    studies = (on_shared_matrices(rng, 24, 4) for _ in range(150))
    found = [Estimates(trials, BETWEEN, "shared").difference("y", A).p_value for trials in studies]
    assert np.mean(np.array(found) < 0.05) <= 0.07


def test_one_shared_matrix_gives_no_test():
    trials = on_shared_matrices(np.random.default_rng(7), 40, 1, suits=50)
    assert (
        Estimates(trials, BETWEEN, "shared").difference("y", A).note == "there are too few matrices"
    )


def test_skewed_differences_are_still_covered():
    rng, covered = np.random.default_rng(8), []
    for _ in range(300):
        values = np.c_[np.zeros(8), rng.exponential(size=8)]
        ours = Estimates(in_blocks(values), BETWEEN, "by-block").difference("y", A)
        covered.append(ours.ci_low <= 1 <= ours.ci_high)
        assert (ours.ci_low > 0) == (ours.p_value < 0.05)
    assert np.mean(covered) >= 0.92  # The plain t interval covers 89%.


@pytest.mark.parametrize("t", [-1.2, 0.4, 9])
def test_an_effect_sizes_interval_is_that_of_the_noncentral_t(t):
    def end(share):
        return optimize.brentq(lambda shift: stats.nct.cdf(t, 7, shift) - share, t - 9, t + 9)

    _, low, high = intervals.effect_size(t, [Spread(1, 7)], deviation=8**0.5, freedom=7)
    assert (low, high) == pytest.approx((end(0.975) / 8**0.5, end(0.025) / 8**0.5), abs=1e-4)


def test_the_interval_of_a_large_effect_size_covers_it():
    rng, covered = np.random.default_rng(9), []
    for _ in range(300):
        values = rng.normal(size=(8, 2)) + np.array([0, 4])
        ours = Estimates(in_blocks(values), BETWEEN, "by-block").difference("y", A)
        covered.append(ours.effect_size_low <= 4 <= ours.effect_size_high)
    assert np.mean(covered) >= 0.92


def test_the_interval_of_a_mean_gap_stays_above_zero():
    trials = in_blocks(np.c_[[0, 0, 0, 0, 0.001, 0.002, 0.05], np.zeros(7)]).rename(
        columns={"y": "gap"}
    )
    mean = Estimates(trials, BETWEEN, "by-block").mean("gap", {"a": "x"})
    assert 0 < mean.ci_low < mean.estimate < mean.ci_high < 1
