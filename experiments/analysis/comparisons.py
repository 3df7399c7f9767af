"""Comparing treatments, and trends over trials."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from zlib import crc32

import numpy as np
import pandas as pd

from experiments.analysis.inference import Test, between_teams, holm, mean_interval, within_teams
from experiments.records.columns import factor_column

COLUMNS = (
    *("measure", "factor", "level", "reference", "design", "teams"),
    *("estimate", "ci_low", "ci_high", "effect_size", "p_value", "p_holm", "smallest_p", "role"),
)
TEAM = ["session", "team"]
IN_ROUNDS = ("rounds", "excess_rounds", "rounds_to_optimum")
"""With continuous timing these count bids, so they mean nothing between one timing and another."""


@dataclass(frozen=True)
class Factors:
    levels: Mapping[str, Sequence[str]]
    """For each factor, in the study's order. The first is the reference."""
    within: Sequence[str]

    def columns(self, within: bool) -> list[str]:
        return [factor_column(f) for f in self.levels if (f in self.within) == within]


def compare(
    observed: pd.DataFrame, factors: Factors, measures: Sequence[str], primary: Sequence[str]
) -> pd.DataFrame:
    """Each level against its factor's first, on each measure that both levels have.

    `observed` has a row for each trial, and for surveys at the end one without within-team levels.
    """
    present = [measure for measure in measures if measure in observed]
    keys = [*TEAM, *factors.columns(False), *factors.columns(True)]
    cells = observed.groupby(keys, dropna=False, sort=False)[present].mean().reset_index()
    rows = [
        {
            **{"measure": measure, "factor": factor, "level": level, "reference": levels[0]},
            **{"design": "within" if factor in factors.within else "between", "teams": teams},
            **dict(zip(("estimate", "ci_low", "ci_high"), test.interval, strict=True)),
            **{name: getattr(test, name) for name in ("effect_size", "p_value", "smallest_p")},
            "role": "primary" if measure in primary else "exploratory",
        }
        for measure in present
        for factor, levels in factors.levels.items()
        for level in levels[1:]
        if measure not in IN_ROUNDS or _timed_alike(observed, factor, levels[0], level)
        for teams, test in _tested(cells.dropna(subset=measure), factors, measure, factor, level)
    ]
    table = pd.DataFrame(rows, columns=list(COLUMNS)).astype({"p_holm": float})
    family = table["role"] == "primary"
    table.loc[family, "p_holm"] = holm(table.loc[family, "p_value"].tolist())
    return table


def learning(trials: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """For each treatment and measure, the mean over teams of the slope over their trials."""
    rows: list[dict[str, Any]] = []
    for measure in (measure for measure in measures if measure in trials):
        known = trials[["treatment", *TEAM, "number", measure]].dropna()
        teams = [known[key] for key in ("treatment", *TEAM)]
        x, y = (known[c] - known[c].groupby(teams).transform("mean") for c in ("number", measure))
        spread = (x * x).groupby(teams, sort=False).sum()
        slopes = ((x * y).groupby(teams, sort=False).sum() / spread)[spread > 0]
        for treatment, own in slopes.groupby(level="treatment", sort=False):
            slope, low, high = mean_interval(own.to_numpy(float))
            named = {"measure": measure, "treatment": treatment, "teams": len(own)}
            rows.append(named | {"slope": slope, "ci_low": low, "ci_high": high})
    return pd.DataFrame(
        rows, columns=["measure", "treatment", "teams", "slope", "ci_low", "ci_high"]
    )


def _timed_alike(observed: pd.DataFrame, factor: str, *pair: str) -> bool:
    levels = observed[factor_column(factor)]
    first, second = (set(observed.loc[levels == level, "timing"].dropna()) for level in pair)
    return first == second


def _tested(
    cells: pd.DataFrame, factors: Factors, measure: str, factor: str, level: str
) -> Iterator[tuple[int, Test]]:
    """The number of teams and their test, if the data allow one."""
    column, pair = factor_column(factor), (factors.levels[factor][0], level)
    # Seeded by its own name, a test does not depend on which others are run.
    rng = np.random.default_rng(crc32(f"{measure}/{factor}/{level}".encode()))
    if factor in factors.within:
        others = [*TEAM, *(c for c in factors.columns(True) if c != column)]
        first, second = (cells[cells[column] == each].set_index(others)[measure] for each in pair)
        differences = (second - first).dropna().groupby(level=TEAM).mean()
        if len(differences):
            yield len(differences), within_teams(differences.to_numpy(float), rng)
        return
    teams = _team_means(cells, factors, measure)
    others = [c for c in factors.columns(False) if c != column]
    strata = [
        tuple(group.loc[group[column] == each, measure].to_numpy(float) for each in pair)
        for group in ([g for _, g in teams.groupby(others)] if others else [teams])
    ]
    if usable := [(first, second) for first, second in strata if len(first) and len(second)]:
        yield sum(len(a) + len(b) for a, b in usable), between_teams(usable, rng)


def _team_means(cells: pd.DataFrame, factors: Factors, measure: str) -> pd.DataFrame:
    """Over the within-team levels, whose effects must not count against a team that lacks some.

    So those effects are fitted by least squares within teams, blind to the other factors, and
    taken out. That changes nothing where every team has every level.
    """
    keys = [cells[key] for key in (*TEAM, *factors.columns(False))]
    values = cells[measure]
    if within := factors.columns(True):
        met = pd.get_dummies(cells.groupby(within, dropna=False).ngroup(), dtype=float)
        shares = met.groupby(keys).transform("mean")
        if (shares == 0).any(axis=None):
            effects = np.linalg.lstsq(met - shares, values - values.groupby(keys).transform("mean"))
            values = values - met.to_numpy() @ effects[0]
    return values.groupby(keys, sort=False).mean().reset_index()
