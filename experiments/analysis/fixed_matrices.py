"""Comparisons and trends that take the matrices as fixed, so that they hold for those alone.

This is the method of version 0.1. Where all teams share their matrices, it still fills the columns
that it filled then. `comparisons.py` adds the tests on which findings rest.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any
from zlib import crc32

import numpy as np
import pandas as pd

from experiments.analysis.factors import MOST_PAIRED, TEAM, Factors, LevelPair
from experiments.analysis.inference import (
    Numbers,
    Test,
    between_teams,
    crossed_teams,
    holm,
    mean_interval,
    within_teams,
)
from experiments.export.columns import factor_column
from experiments.studies.comparability import IN_ROUNDS

COLUMNS = (
    *("measure", "factor", "level", "reference", "design", "teams"),
    *("estimate", "ci_low", "ci_high", "effect_size", "p_value", "p_holm", "smallest_p", "role"),
)
INTERACTION_COLUMNS = (
    *("measure", "factor", "level", "reference", "by_factor", "by_level", "by_reference"),
    *("design", "teams", "estimate", "ci_low", "ci_high", "effect_size"),
    *("p_value", "p_holm", "smallest_p"),
)


def compare(
    observed: pd.DataFrame,
    factors: Factors,
    measures: Sequence[str],
    primary: Sequence[str],
    every_pair: bool = False,
) -> pd.DataFrame:
    """Compare each level with its factor's first, on each measure that both levels have.

    With `every_pair`, the other pairs of levels too, on the primary measures.
    `observed` has a row for each trial, and for surveys at the end one without within-team levels.
    """
    rows = []
    for measure, cells in _cells(observed, factors, measures):
        for factor, levels in factors.levels.items():
            paired = every_pair and measure in primary and len(levels) <= MOST_PAIRED
            for pair in _pairs(observed, measure, factor, levels, paired):
                if not (found := _tested(cells, factors, measure, pair)):
                    continue
                role = "primary" if pair.reference == levels[0] else "secondary"
                rows.append(
                    {"measure": measure, **pair._asdict(), **_results(*found)}
                    | {"design": "within" if factor in factors.within else "between"}
                    | {"role": role if measure in primary else "exploratory"}
                )
    table = pd.DataFrame(rows, columns=list(COLUMNS)).astype({"p_holm": float})
    # Secondary pairs are corrected among all pairs, and cost the primary ones nothing.
    for family in (table["role"] != "exploratory", table["role"] == "primary"):
        table.loc[family, "p_holm"] = holm(table.loc[family, "p_value"].tolist())
    return table


def interactions(observed: pd.DataFrame, factors: Factors, measures: Sequence[str]) -> pd.DataFrame:
    """Test for each two factors how a level's effect changes with a level of the other."""
    rows = []
    for measure, cells in _cells(observed, factors, measures):
        for two in combinations(factors.levels, 2):
            design = ("between", "mixed", "within")[sum(f in factors.within for f in two)]
            pairs = (_pairs(observed, measure, f, factors.levels[f]) for f in two)
            rows += [
                {"measure": measure, **pair._asdict(), "design": design, **_results(*found)}
                | {f"by_{name}": value for name, value in by._asdict().items()}
                for pair, by in product(*pairs)
                if (found := _interacted(cells, factors, measure, pair, by))
            ]
    table = pd.DataFrame(rows, columns=list(INTERACTION_COLUMNS)).astype({"p_holm": float})
    family = table["p_value"].notna()
    table.loc[family, "p_holm"] = holm(table.loc[family, "p_value"].tolist())
    return table


def learning(trials: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """Return for each treatment and measure the mean of the teams' slopes over their trials."""
    values = trials[[measure for measure in measures if measure in trials]].astype(float)
    numbers = (0 * values).add(trials["number"], axis=0)  # It is NaN where the measure is.
    teams = [trials[key] for key in ("treatment", *TEAM)]
    x, y = (each - each.groupby(teams).transform("mean") for each in (numbers, values))
    spread = (x * x).groupby(teams, sort=False).sum()
    slopes = (x * y).groupby(teams, sort=False).sum() / spread.where(spread > 0)
    treatments = slopes.index.get_level_values("treatment").to_numpy()
    rows: list[dict[str, Any]] = []
    for measure in values:
        known = ~np.isnan(column := slopes[measure].to_numpy())
        for treatment in dict.fromkeys(treatments[known]):
            own = column[known & (treatments == treatment)]
            slope, low, high = mean_interval(own)
            named = {"measure": measure, "treatment": treatment, "teams": len(own)}
            rows.append(named | {"slope": slope, "ci_low": low, "ci_high": high})
    return pd.DataFrame(
        rows, columns=["measure", "treatment", "teams", "slope", "ci_low", "ci_high"]
    )


def _cells(
    observed: pd.DataFrame, factors: Factors, measures: Sequence[str]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each measure with a table of each team's mean in each of its treatments."""
    present = [measure for measure in measures if measure in observed]
    keys = [*TEAM, *factors.columns(False), *factors.columns(True)]
    cells = observed.groupby(keys, dropna=False, sort=False)[present].mean().reset_index()
    return ((measure, cells[[*keys, measure]].dropna(subset=measure)) for measure in present)


def _pairs(
    observed: pd.DataFrame, measure: str, factor: str, levels: Sequence[str], every: bool = False
) -> Iterator[LevelPair]:
    for reference, level in combinations(levels, 2) if every else product(levels[:1], levels[1:]):
        if measure not in IN_ROUNDS or _timed_alike(observed, factor, reference, level):
            yield LevelPair(factor, level, reference)


def _timed_alike(observed: pd.DataFrame, factor: str, *pair: str) -> bool:
    levels = observed[factor_column(factor)]
    first, second = (set(observed.loc[levels == level, "timing"].dropna()) for level in pair)
    return first == second


def _results(teams: int, test: Test) -> dict[str, object]:
    return {
        "teams": teams,
        **dict(zip(("estimate", "ci_low", "ci_high"), test.interval, strict=True)),
        **{name: getattr(test, name) for name in ("effect_size", "p_value", "smallest_p")},
    }


def _tested(
    cells: pd.DataFrame, factors: Factors, measure: str, pair: LevelPair
) -> tuple[int, Test] | None:
    """Return the number of teams and their test, or None if the data allow no test."""
    # Seeded by its own name, a test does not depend on which others are run.
    rng = np.random.default_rng(crc32(f"{measure}/{pair.factor}/{pair.level}".encode()))
    if pair.factor in factors.within:
        differences = _differences(cells, measure, pair).groupby(TEAM)[measure].mean()
        if differences.empty:
            return None
        return len(differences), within_teams(differences.to_numpy(float), rng)
    strata = [(first, second) for first, second in _strata(cells, factors, measure, pair)]
    return (_teams(strata), between_teams(strata, rng)) if strata else None


def _interacted(
    cells: pd.DataFrame, factors: Factors, measure: str, one: LevelPair, other: LevelPair
) -> tuple[int, Test] | None:
    """Test an interaction. If one factor is within teams, test the other on their differences."""
    for inner, outer in ((one, other), (other, one)):
        if inner.factor in factors.within:
            rest = {f: levels for f, levels in factors.levels.items() if f != inner.factor}
            differences = _differences(cells, measure, inner)
            return _tested(differences, Factors(rest, factors.within), measure, outer)
    strata = _strata(cells, factors, measure, one, other)
    return (_teams(strata), crossed_teams(strata)) if strata else None


def _differences(cells: pd.DataFrame, measure: str, pair: LevelPair) -> pd.DataFrame:
    """Return the cells with a within-team factor replaced by its level less its reference."""
    column = factor_column(pair.factor)
    others = [key for key in cells.columns if key not in (column, measure)]
    first, second = (
        cells[cells[column] == each].set_index(others)[measure]
        for each in (pair.reference, pair.level)
    )
    return (second - first).dropna().reset_index()


def _strata(
    cells: pd.DataFrame, factors: Factors, measure: str, *pairs: LevelPair
) -> list[list[Numbers]]:
    """Return the teams' means at each combination of the pairs' levels, for each stratum.

    A stratum is one combination of the other factors' levels. Incomplete strata are left out.
    """
    teams, crossed = _team_means(cells, factors, measure), [factor_column(p.factor) for p in pairs]
    others = [column for column in factors.columns(False) if column not in crossed]
    strata: dict[tuple[str, ...], dict[tuple[str, ...], list[float]]] = defaultdict(dict)
    for *levels, value in zip(*(teams[key] for key in (*others, *crossed, measure)), strict=True):
        stratum, cell = tuple(levels[: len(others)]), tuple(levels[len(others) :])
        strata[stratum].setdefault(cell, []).append(value)
    wanted = list(product(*((pair.reference, pair.level) for pair in pairs)))
    return [
        [np.array(own[cell], float) for cell in wanted]
        for _, own in sorted(strata.items())
        if all(cell in own for cell in wanted)
    ]


def _teams(strata: Sequence[Sequence[Numbers]]) -> int:
    return sum(len(cell) for stratum in strata for cell in stratum)


def _team_means(cells: pd.DataFrame, factors: Factors, measure: str) -> pd.DataFrame:
    """Return each team's mean over the within-team levels.

    The effects of those levels must not count against a team that lacks some. So they are fitted by
    least squares within teams, ignoring the other factors, and taken out. That changes nothing
    where every team has every level.
    """
    keys = [cells[key] for key in (*TEAM, *factors.columns(False))]
    values, within = cells[measure], factors.columns(True)
    means = values.groupby(keys, sort=False).mean()
    if within and len(cells) < len(means) * len(cells.drop_duplicates(within)):
        met = pd.get_dummies(cells.groupby(within, dropna=False).ngroup(), dtype=float)
        x, y = (each - each.groupby(keys).transform("mean") for each in (met, values))
        effects = met.to_numpy() @ np.linalg.lstsq(x, y)[0]
        means = (values - effects).groupby(keys, sort=False).mean()
    return means.reset_index()
