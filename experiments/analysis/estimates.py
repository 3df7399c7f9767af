"""Differences between treatments, their means and their slopes, each with its error."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from experiments.analysis import intervals, linear_models
from experiments.analysis.factors import TEAM, Factors, LevelPair
from experiments.analysis.inference import Numbers
from experiments.analysis.jackknife import (
    FEWEST_CONTRIBUTING,
    Estimate,
    Fit,
    Jackknife,
    Labels,
    RowMask,
)
from experiments.analysis.linear_models import TrialLayout
from experiments.analysis.sampling import Sampling
from experiments.export.columns import factor_column
from experiments.studies.measures import BOUNDS

Model = Callable[[TrialLayout, RowMask], Fit]
OWN_MATRIX = "the study brought its own matrix, so the result is about that matrix alone"
_ALIKE = "too few teams differ to estimate the error"


class Result(NamedTuple):
    estimate: float
    teams: int
    ci_low: float = math.nan
    ci_high: float = math.nan
    p_value: float = math.nan
    effect_size: float = math.nan
    effect_size_low: float = math.nan
    effect_size_high: float = math.nan
    freedom: float = math.nan
    """The test's degrees of freedom. With several sources of error, it is the fewest of theirs."""
    note: str | None = None
    """The reason why there is no interval."""


class Sample:
    """The trials that have a value of some measure. Measures that share them share the fits."""

    def __init__(self, rows: pd.DataFrame, factors: Factors, sampling: Sampling) -> None:
        self.factors, self.sampling, self._rows = factors, sampling, rows
        levels = rows[[factor_column(factor) for factor in factors.levels]].fillna("")
        keys = list(map(tuple, levels.to_numpy()))
        self.treatments = [
            dict(zip(factors.levels, key, strict=True)) for key in dict.fromkeys(keys)
        ]
        """The levels of each treatment. A survey at the end has none of the within-team factors."""
        self.layout = TrialLayout(
            treatment=pd.factorize(pd.Series(keys))[0],
            team=np.asarray(rows.groupby(TEAM, sort=False).ngroup(), np.intp),
            period=self._labels("period"),
            stratum=self._labels("stratum"),
            number=rows["counted"].fillna(0).to_numpy(float),
        )
        self._jackknives: dict[Model, Jackknife] = {}

    def jackknife(self, model: Model) -> Jackknife:
        if model not in self._jackknives:
            self._jackknives[model] = Jackknife(partial(model, self.layout), self._units)
        return self._jackknives[model]

    def contrast(self, *pairs: LevelPair) -> Numbers | None:
        """Return the contrast for a difference, or with two pairs for a difference of differences.

        It is averaged over the other factors' levels at which all its treatments were played.
        """
        crossed = [pair.factor for pair in pairs]
        played: dict[object, dict[tuple[str, ...], int]] = defaultdict(dict)
        for index, levels in enumerate(self.treatments):
            others = tuple(level for factor, level in levels.items() if factor not in crossed)
            played[others][tuple(levels[factor] for factor in crossed)] = index
        sides = [{pair.level: 1, pair.reference: -1} for pair in pairs]
        signs = {
            levels: math.prod(side[level] for side, level in zip(sides, levels, strict=True))
            for levels in product(*sides)
        }
        complete = [own for own in played.values() if own.keys() >= signs.keys()]
        contrast = np.zeros(len(self.treatments))
        for own, (corner, sign) in product(complete, signs.items()):
            contrast[own[corner]] = sign / len(complete)
        return contrast if complete else None

    def only(self, levels: Mapping[str, str]) -> Numbers | None:
        """Return the contrast that picks out one treatment."""
        picked = [
            all(level in ("", levels[f]) for f, level in own.items()) for own in self.treatments
        ]
        return np.array(picked, float) if any(picked) else None

    @cached_property
    def _units(self) -> dict[str, Labels]:
        if self.sampling == "by-block":
            return {"blocks": self._labels("unit")}
        is_by_session = self._rows["unit"].nunique() <= self.layout.team.max()
        teams = {"sessions" if is_by_session else "teams": self._labels("unit")}
        return teams if self.sampling == "own" else teams | {"matrices": self._labels("matrix")}

    def _labels(self, column: str) -> Labels:
        return pd.factorize(self._rows[column])[0]


class Estimates:
    """The estimates for all measures of a study."""

    def __init__(self, observed: pd.DataFrame, factors: Factors, sampling: Sampling) -> None:
        self.observed, self.factors, self.sampling = observed, factors, sampling
        self._samples: dict[bytes, Sample] = {}
        self._measures: dict[str, tuple[Sample, Numbers] | None] = {}

    def difference(self, measure: str, *pairs: LevelPair) -> Result | None:
        """Estimate a difference. Return None if the measure is not known at all of the levels."""
        if not (known := self._known(measure)):
            return None
        sample, values = known
        if (contrast := sample.contrast(*pairs)) is None:
            return None
        is_within = any(pair.factor in self.factors.within for pair in pairs)
        model = linear_models.within_teams if is_within else linear_models.between_teams
        if not (estimate := _checked(sample, model, contrast, values)):
            plain = sample.jackknife(linear_models.means).estimate(contrast, values)
            why = "the order of treatments" if is_within else "the blocks or sessions"
            note = f"the difference cannot be told apart from {why}"
            return plain and _result(sample, contrast, plain._replace(obstacle=note))
        if self.sampling == "own":
            estimate = estimate._replace(obstacle=OWN_MATRIX)
        result = _result(sample, contrast, estimate)
        if result.note:
            return result
        variance, freedom = linear_models.residual_variance(sample.layout, values, is_within)
        if is_within:
            variance *= self._own_weight(pairs)
        size = intervals.effect_size(estimate.value, estimate.spreads, math.sqrt(variance), freedom)
        return result._replace(
            effect_size=size[0], effect_size_low=size[1], effect_size_high=size[2]
        )

    def mean(self, measure: str, levels: Mapping[str, str]) -> Result | None:
        """Return a treatment's mean over teams, with an interval within the measure's bounds."""
        return self._of_treatment(linear_models.means, measure, levels)

    def slope(self, measure: str, levels: Mapping[str, str]) -> Result | None:
        """Return a treatment's mean change from one trial to the next."""
        return self._of_treatment(linear_models.slopes, measure, levels)

    def _own_weight(self, pairs: tuple[LevelPair, ...]) -> float:
        """Return the sum of the squared weights in one team's own contrast."""
        crossed = [pair.factor for pair in pairs if pair.factor in self.factors.within]
        averaged = (f for f in self.factors.within if f not in crossed)
        return float(2 ** len(crossed) / math.prod(len(self.factors.levels[f]) for f in averaged))

    def _of_treatment(self, model: Model, measure: str, levels: Mapping[str, str]) -> Result | None:
        if not (known := self._known(measure)):
            return None
        sample, values = known
        contrast = sample.only(levels)
        if contrast is None or not (estimate := _checked(sample, model, contrast, values)):
            return None
        result = _result(sample, contrast, estimate)
        least, most = BOUNDS.get(measure, intervals.UNBOUNDED)
        is_bounded = least <= values.min() and values.max() <= most
        if model is not linear_models.means or result.note or not is_bounded:
            return result
        low, high = intervals.bounded_interval(estimate.value, estimate.spreads, (least, most))
        return result._replace(ci_low=low, ci_high=high)

    def _known(self, measure: str) -> tuple[Sample, Numbers] | None:
        if measure not in self._measures:
            self._measures[measure] = None
            if measure in self.observed and (known := self.observed[measure].notna()).any():
                key, rows = known.to_numpy().tobytes(), self.observed[known]
                if key not in self._samples:
                    self._samples[key] = Sample(rows, self.factors, self.sampling)
                self._measures[measure] = self._samples[key], rows[measure].to_numpy(float)
        return self._measures[measure]


def _checked(sample: Sample, model: Model, contrast: Numbers, values: Numbers) -> Estimate | None:
    """Return the estimate, with an obstacle if too few teams differ to estimate its error."""
    jackknife = sample.jackknife(model)
    if (estimate := jackknife.estimate(contrast, values)) is None or estimate.obstacle:
        return estimate
    layout, used = sample.layout, np.abs(estimate.weights) > 1e-12
    means = np.bincount(layout.stay, values) / np.bincount(layout.stay)
    teams = Counter(np.round(means[np.unique(layout.stay[used])], 9))
    differing = min(
        teams.total() - teams.most_common(1)[0][1], jackknife.contributing(estimate, values)
    )
    if differing < FEWEST_CONTRIBUTING or not any(spread.variance for spread in estimate.spreads):
        return estimate._replace(obstacle=_ALIKE)
    return estimate


def _result(sample: Sample, contrast: Numbers, estimate: Estimate) -> Result:
    """Make a result. It counts only teams of the contrasted treatments.

    Other teams may help to estimate a block's effect, but they are not counted.
    """
    is_counted = (np.abs(estimate.weights) > 1e-12) & (contrast[sample.layout.treatment] != 0)
    teams = len(np.unique(sample.layout.team[is_counted]))
    if estimate.obstacle:
        return Result(estimate.value, teams, note=estimate.obstacle)
    return Result(
        estimate.value,
        teams,
        *intervals.interval(estimate.value, estimate.spreads),
        intervals.p_value(estimate.value, estimate.spreads),
        freedom=min(spread.freedom for spread in estimate.spreads),
    )
