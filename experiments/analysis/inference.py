"""Intervals and tests with the team as the unit. Every number given here is one team's."""

import math
from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtr, stdtrit

Numbers = NDArray[np.float64]
ALPHA = 0.05
MOST_ENUMERATED = 20_000
"""With at most this many permutations, all are tried. Otherwise a random sample is drawn."""


class Interval(NamedTuple):
    """A 95% t interval. Its ends are NaN where there are too few teams for one."""

    estimate: float
    low: float
    high: float


class Test(NamedTuple):
    interval: Interval
    effect_size: float
    p_value: float
    smallest_p: float
    """The smallest p-value that this number of teams could have given, whatever they had done."""


def mean_interval(values: ArrayLike) -> Interval:
    """Return the mean and the t interval of the values that are not NaN."""
    numbers = np.asarray(values, float)
    numbers = numbers[~np.isnan(numbers)]
    if len(numbers) < 2:
        return Interval(float(numbers[0]) if len(numbers) else math.nan, math.nan, math.nan)
    return _interval(
        float(numbers.mean()), [(float(numbers.var(ddof=1)) / len(numbers), len(numbers) - 1)]
    )


def between_teams(strata: Sequence[tuple[Numbers, Numbers]], rng: np.random.Generator) -> Test:
    """Test the second level less the first, averaged over strata of the other factors' levels.

    The interval is Welch's, and the effect size is Hedges' g.
    """
    estimate = float(np.mean([second.mean() - first.mean() for first, second in strata]))
    cells, weight = [cell for stratum in strata for cell in stratum], 1 / len(strata)
    if max(map(len, cells)) < 2:  # No spread is known within strata, so they are merged.
        cells, weight = [np.concatenate(level) for level in zip(*strata, strict=True)], 1
    if min(sum(map(len, level)) for level in zip(*strata, strict=True)) < 2:
        return Test(
            Interval(estimate, math.nan, math.nan), math.nan, *_permuted(strata, estimate, rng)
        )
    parts, pooled, freedom = _errors(cells, weight)
    size = _standardised(estimate, pooled, freedom)
    return Test(_interval(estimate, parts), size, *_permuted(strata, estimate, rng))


def within_teams(differences: Numbers, rng: np.random.Generator) -> Test:
    """Test each team's second level less its first.

    The effect size is the differences' Hedges' g.
    """
    interval, teams = mean_interval(differences), len(differences)
    deviation = float(differences.std(ddof=1)) if teams > 1 else 0
    if exact := 2**teams <= MOST_ENUMERATED:
        signs = np.array(list(product((1, -1), repeat=teams)))
    else:
        signs = rng.choice(np.array([1, -1], np.int8), (_draws(teams), teams))
    null = signs @ differences / teams
    size = _standardised(interval.estimate, deviation, teams - 1)
    return Test(
        interval, size, _p_value(null, interval.estimate, exact), _smallest(null, exact, True)
    )


def crossed_teams(strata: Sequence[Sequence[Numbers]]) -> Test:
    """Test (d − c) − (b − a) in each stratum's four cells of teams, averaged over the strata.

    No permutation keeps both main effects, so the test is Welch's, like the interval.
    """
    estimate = float(np.mean([d.mean() - c.mean() - b.mean() + a.mean() for a, b, c, d in strata]))
    cells = [cell for stratum in strata for cell in stratum]
    if max(map(len, cells)) < 2:
        return Test(Interval(estimate, math.nan, math.nan), math.nan, math.nan, math.nan)
    parts, pooled, freedom = _errors(cells, 1 / len(strata))
    if pooled <= 1e-9 * max(np.abs(cell).max() for cell in cells):  # They differ only by rounding.
        return Test(Interval(estimate, estimate, estimate), math.nan, math.nan, math.nan)
    t = abs(estimate) / math.sqrt(sum(part for part, _ in parts))
    size, p_value = _standardised(estimate, pooled, freedom), 2 * float(stdtr(_freedom(parts), -t))
    return Test(_interval(estimate, parts), size, p_value, math.nan)


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, highest = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[index] = highest = min(max(highest, (len(p_values) - rank) * p_values[index]), 1)
    return adjusted


def _errors(cells: Sequence[Numbers], weight: float) -> tuple[list[tuple[float, int]], float, int]:
    """Return the error of a sum of the cells' means, each weighted by ± `weight`.

    The result is the variance parts for `_interval`, the pooled standard deviation, and its degrees
    of freedom. A cell of one team shows no spread of its own, so if there is such a cell, all cells
    are taken to have the pooled spread.
    """
    freedom = sum(len(cell) - 1 for cell in cells)
    pooled = sum(float(cell.var()) * len(cell) for cell in cells) / freedom
    if min(map(len, cells)) < 2:
        parts = [(weight**2 * pooled * sum(1 / len(cell) for cell in cells), freedom)]
    else:
        parts = [(weight**2 * float(cell.var(ddof=1)) / len(cell), len(cell) - 1) for cell in cells]
    return parts, math.sqrt(pooled), freedom


def _interval(estimate: float, parts: Sequence[tuple[float, int]]) -> Interval:
    """Return a t interval, from each independent part's variance and degrees of freedom."""
    if (variance := sum(part for part, _ in parts)) < 1e-150:
        return Interval(estimate, estimate, estimate)
    margin = float(stdtrit(_freedom(parts), 1 - ALPHA / 2)) * math.sqrt(variance)
    return Interval(estimate, estimate - margin, estimate + margin)


def _freedom(parts: Sequence[tuple[float, int]]) -> float:
    """Return Satterthwaite's degrees of freedom."""
    return sum(part for part, _ in parts) ** 2 / sum(part**2 / degrees for part, degrees in parts)


def _standardised(estimate: float, deviation: float, freedom: int) -> float:
    if freedom < 2 or deviation <= 1e-9 * abs(estimate) or not deviation:
        return math.nan
    return estimate / deviation * (1 - 3 / (4 * freedom - 1))


def _permuted(
    strata: Sequence[tuple[Numbers, Numbers]], estimate: float, rng: np.random.Generator
) -> tuple[float, float]:
    """Return the p-value of a permutation test, and the smallest one that it could give.

    Where the levels' numbers of teams differ, the statistic is Welch's t. The plain difference
    would then mistake a larger spread in the smaller level for an effect.
    """
    exact = math.prod(math.comb(len(a) + len(b), len(b)) for a, b in strata) <= MOST_ENUMERATED
    mirrored = all(len(first) == len(second) for first, second in strata)
    cells = [cell for stratum in strata for cell in stratum]
    scaled = not mirrored and min(map(len, cells)) > 1 and abs(estimate) > 1e-12
    draws, null, variances = _draws(sum(map(len, cells))), np.zeros(1), np.zeros(1)

    def joined(so_far: Numbers, more: Numbers) -> Numbers:
        return np.add.outer(so_far, more).ravel() if exact else so_far + more

    for first, second in strata:
        teams = np.concatenate([first, second])
        teams, m, n = teams - teams.mean(), len(first), len(second)
        if exact:
            chosen = teams[np.array(list(combinations(range(len(teams)), n)))]
        else:
            chosen = rng.permuted(np.tile(teams, (draws, 1)), axis=1)[:, :n]
        sums = chosen.sum(axis=1)
        rest = teams.sum() - sums
        null = joined(null, (sums / n - rest / m) / len(strata))
        if scaled:
            squares = np.einsum("ij,ij->i", chosen, chosen)
            of_second = (squares - sums**2 / n) / (n * (n - 1))
            of_first = (teams @ teams - squares - rest**2 / m) / (m * (m - 1))
            variances = joined(variances, np.maximum(of_first + of_second, 0) / len(strata) ** 2)
    if scaled:  # Use t / √(1 + t²), which sorts like t, and is finite where there is no spread.
        variance = sum(part for part, _ in _errors(cells, 1 / len(strata))[0])
        null = null / (np.sqrt(null**2 + variances) + 1e-12 * abs(estimate))
        estimate /= math.sqrt(estimate**2 + variance)
    return _p_value(null, estimate, exact), _smallest(null, exact, mirrored)


def _draws(teams: int) -> int:
    return 9_999 if teams <= 100 else 1_999


def _p_value(null: Numbers, observed: float, exact: bool) -> float:
    """Return the two-sided p-value. A permutation that ties with the observed value counts."""
    extreme = int((np.abs(null) >= abs(observed) - 1e-9 * np.abs(null).max() - 1e-12).sum())
    return extreme / len(null) if exact else (extreme + 1) / (len(null) + 1)


def _smallest(null: Numbers, exact: bool, mirrored: bool) -> float:
    return (1 + mirrored) / len(null) if exact else 1 / (len(null) + 1)
