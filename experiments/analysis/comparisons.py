"""The tables of comparisons, interactions and learning, and which of their rows are findings."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, product
from typing import Any

import pandas as pd

from experiments.analysis import fixed_matrices
from experiments.analysis.estimates import Estimates, Result
from experiments.analysis.factors import MOST_PAIRED, LevelPair
from experiments.analysis.inference import ALPHA, holm
from experiments.analysis.missingness import uneven_missingness
from experiments.studies.comparability import IN_ROUNDS, WITHOUT_BASELINE, why_not_comparable
from experiments.studies.treatments import Treatment

ComparisonRow = dict[str, Any]
CORRECTED = (
    *(f"corrected_{name}" for name in Result._fields if name not in ("teams", "note")),
    "corrected_p_holm",
)
_ADDED = [*CORRECTED, "finding", "note"]
_PAIR = ["measure", "factor", "level", "reference"]
_BY_PAIR = ["by_factor", "by_level", "by_reference"]
_SLOPES = ["measure", "treatment", "teams", "slope", "ci_low", "ci_high"]
_SHARED_ORDER = "all teams met the matrices in one order, so the slope may come from them"
_NO_BASELINE = "it can be high without any knowledge of teammates"


class Comparisons:
    def __init__(
        self,
        estimates: Estimates,
        treatments: Sequence[Treatment],
        measures: Sequence[str],
        primary: Sequence[str],
    ) -> None:
        self._estimates, self._treatments = estimates, treatments
        self._measures, self._primary = measures, primary
        self._factors, self._is_by_block = estimates.factors, estimates.sampling == "by-block"

    @property
    def differences(self) -> pd.DataFrame:
        """The table of each level against its factor's first. Primary measures get all pairs."""
        return self._tables[0]

    @property
    def interactions(self) -> pd.DataFrame:
        """The table of how a level's effect changes with another factor's level."""
        return self._tables[1]

    @cached_property
    def learning(self) -> pd.DataFrame:
        """For each treatment and measure, the mean over teams of the slope over their trials."""
        columns = [*_SLOPES, "p_value", "p_holm", "role", "finding", "note"]
        if not self._is_by_block:
            trials = self._estimates.observed.dropna(subset="treatment")
            fixed = fixed_matrices.learning(trials, self._measures)
            roles = fixed["measure"].map(self._role)
            fixed = fixed.assign(role=roles, finding=0, note=_SHARED_ORDER)
            return _table(fixed.to_dict("records"), columns)
        rows = [
            {"measure": measure, "treatment": treatment.name, "role": self._role(measure)}
            | result._asdict()
            | {"slope": result.estimate}
            for measure, treatment in product(self._measures, self._treatments)
            if (result := self._estimates.slope(measure, treatment.levels))
        ]
        table = _table(rows, columns)
        family = (table["role"] == "primary") & _can_be_stated(table)
        table.loc[family, "p_holm"] = _holm(table.loc[family, "p_value"])
        table["finding"] = (table["p_holm"] < ALPHA).astype(int)
        return table

    @cached_property
    def _tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        differences = _table(self._difference_rows(), [*fixed_matrices.COLUMNS, *_ADDED])
        crossed = _table(self._interaction_rows(), [*fixed_matrices.INTERACTION_COLUMNS, *_ADDED])
        if not self._is_by_block:
            observed, factors, primary = self._estimates.observed, self._factors, self._primary
            fixed = fixed_matrices.compare(observed, factors, self._measures, primary, True)
            differences = fixed.merge(differences[_PAIR + _ADDED], how="left")
            fixed = fixed_matrices.interactions(observed, factors, primary)
            crossed = fixed.merge(crossed[_PAIR + _BY_PAIR + _ADDED], how="left")
        _correct(differences, crossed)
        for table in (differences, crossed):
            if self._is_by_block:
                table["p_holm"] = table["corrected_p_holm"]
            passes = (table["corrected_p_holm"] < ALPHA) & (table["p_holm"] < ALPHA)
            table["finding"] = passes.astype(int)
        # Other pairs of levels count only where their factor has an effect on that measure, so that
        # they add nothing to the chance of a finding in a study without any effect.
        leading = differences["finding"].where(differences["role"] == "primary", 0)
        differences["finding"] *= leading.groupby(
            [differences["measure"], differences["factor"]]
        ).transform("max")
        return differences, crossed

    def _role(self, measure: str) -> str:
        return "primary" if measure in self._primary else "exploratory"

    def _difference_rows(self) -> Iterator[ComparisonRow]:
        for measure, (factor, levels) in product(self._measures, self._factors.levels.items()):
            is_primary = measure in self._primary
            for reference, level in combinations(levels, 2):
                role = "primary" if reference == levels[0] else "secondary"
                if role == "secondary" and not (is_primary and len(levels) <= MOST_PAIRED):
                    continue
                if row := self._row(measure, LevelPair(factor, level, reference)):
                    design = "within" if factor in self._factors.within else "between"
                    yield row | {"design": design, "role": role if is_primary else "exploratory"}

    def _interaction_rows(self) -> Iterator[ComparisonRow]:
        levels = self._factors.levels
        for measure, two in product(self._primary, combinations(levels, 2)):
            design = ("between", "mixed", "within")[sum(f in self._factors.within for f in two)]
            pairs = ([LevelPair(f, level, levels[f][0]) for level in levels[f][1:]] for f in two)
            for pair, by in product(*pairs):
                if row := self._row(measure, pair, by):
                    yield row | dict(zip(_BY_PAIR, by, strict=True)) | {"design": design}

    def _row(self, measure: str, *pairs: LevelPair) -> ComparisonRow | None:
        if not (result := self._estimates.difference(measure, *pairs)):
            return None
        observed, reason = self._estimates.observed, self._objection(measure, pairs)
        if reason and measure in IN_ROUNDS:
            return None
        if observed[measure].nunique() == 1:
            result = Result(0, result.teams, note="it was the same in every trial")
        elif reason := reason or uneven_missingness(observed, measure, pairs):
            result = Result(math.nan, result.teams, note=f"not compared, because {reason}")
        return {"measure": measure, **pairs[0]._asdict(), **_columns(result, self._is_by_block)}

    def _objection(self, measure: str, pairs: Sequence[LevelPair]) -> str | None:
        """Return why treatments that differ only in these pairs cannot be compared, or None."""
        crossed = {pair.factor: (pair.level, pair.reference) for pair in pairs}
        sets: dict[object, list[Treatment]] = {}
        for treatment in self._treatments:
            if all(treatment.levels[factor] in levels for factor, levels in crossed.items()):
                others = tuple(v for f, v in treatment.levels.items() if f not in crossed)
                sets.setdefault(others, []).append(treatment)
        return next(filter(None, (why_not_comparable(measure, own) for own in sets.values())), None)


def _columns(result: Result, as_main: bool) -> ComparisonRow:
    """Return a result's columns. With `as_main`, it fills the uncorrected columns too.

    That is for a study with matrices by block, which has only this one method.
    """
    values = result._asdict()
    corrected = {f"corrected_{name}": value for name, value in values.items()}
    return corrected | (values if as_main else {}) | {"teams": result.teams, "note": result.note}


def _table(rows: Iterable[Any], columns: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(list(rows), columns=columns)
    return table.astype({name: float for name in columns if "p_" in name})


def _correct(differences: pd.DataFrame, interactions: pd.DataFrame) -> None:
    """Apply Holm's correction. The primary comparisons and their interactions are one family."""
    p_value, p_holm = "corrected_p_value", "corrected_p_holm"
    of_interactions = _can_be_stated(interactions)
    for roles in (["primary", "secondary"], ["primary"]):
        family = differences["role"].isin(roles) & _can_be_stated(differences)
        own, crossed = differences.loc[family, p_value], interactions.loc[of_interactions, p_value]
        adjusted = _holm([*own, *crossed])
        differences.loc[family, p_holm] = adjusted[: len(own)]
        interactions.loc[of_interactions, p_holm] = adjusted[len(own) :]


def _can_be_stated(table: pd.DataFrame) -> "pd.Series[bool]":
    """Add a note to the rows that can never be findings, and return a mask of the other rows."""
    lacks_baseline = table["measure"].isin(WITHOUT_BASELINE)
    table["note"] = (
        table["note"].astype(object).mask(lacks_baseline & table["note"].isna(), _NO_BASELINE)
    )
    return ~lacks_baseline


def _holm(p_values: Iterable[float]) -> list[float]:
    """Apply Holm's correction to the p-values that are not NaN."""
    p_values = list(p_values)
    adjusted = iter(holm([p for p in p_values if not math.isnan(p)]))
    return [p if math.isnan(p) else next(adjusted) for p in p_values]
