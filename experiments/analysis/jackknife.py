"""The error of an estimate, from leaving out one block, team or matrix at a time.

Each estimate here is a weighted sum of the trials' values. So the jackknife's bias and degrees of
freedom can be worked out from the weights alone, as Bell and McCaffrey do for clustered data. In a
balanced design the result is exactly the paired t test, or the usual test of a crossover.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from experiments.analysis.inference import Numbers
from experiments.analysis.intervals import Spread

Labels = NDArray[np.intp]
RowMask = NDArray[np.bool_]
MOST_GROUPS = 64
"""More units than this are left out in groups, which costs next to nothing in precision."""
FEWEST_CONTRIBUTING = 3
"""With fewer teams or blocks that add to an estimate, the data say too little about its error."""
_TINY = 1e-9


class Fit(NamedTuple):
    """A model that is fitted to some of the trials."""

    weights: Numbers
    """The weights, with a row for each treatment and a column for each trial."""
    residuals: Numbers
    """A row for each treatment. A contrast can be estimated only if `contrast @ residuals` is 0."""

    def of(self, contrast: Numbers) -> Numbers | None:
        """Return each trial's weight in a contrast, or None if it cannot be estimated."""
        return None if np.abs(contrast @ self.residuals).max() > 1e-6 else contrast @ self.weights


class Estimate(NamedTuple):
    value: float
    weights: Numbers
    spreads: tuple[Spread, ...] = ()
    obstacle: str | None = None
    """The reason why there can be no interval and no test."""


class Jackknife:
    def __init__(self, fit: Callable[[RowMask], Fit], units: Mapping[str, Labels]) -> None:
        """Fit the model without each unit. `units` has the labels of each kind, such as "teams"."""
        self._units = {name: labels % MOST_GROUPS for name, labels in units.items()}
        self._first = next(iter(units.values()))
        self._whole = fit(np.ones(len(self._first), bool))
        self._without = {
            name: [fit(labels != left_out) for left_out in np.unique(labels)]
            for name, labels in self._units.items()
        }

    def estimate(self, contrast: Numbers, values: Numbers) -> Estimate | None:
        """Estimate a contrast and its errors. Return None if the trials cannot estimate it."""
        if (weights := self._whole.of(contrast)) is None:
            return None
        value, spreads = float(weights @ values), []
        noise = _TINY * float(np.abs(weights) @ np.abs(values))
        value = value if abs(value) > noise else 0
        for name, fits in self._without.items():
            others = [fit.of(contrast) for fit in fits]
            known = [other for other in others if other is not None]
            changes = weights - np.array(known) if len(known) == len(others) else None
            if changes is None or np.abs(changes).max() < _TINY:
                return Estimate(value, weights, obstacle=f"there are too few {name}")
            spreads.append(_spread(weights, changes, values, noise))
        return Estimate(value, weights, tuple(spreads))

    def contributing(self, estimate: Estimate, values: Numbers) -> int:
        """Count the units that add anything to an estimate, by the first labels of `units`."""
        parts = np.bincount(self._first, estimate.weights * values)
        return int((np.abs(parts) > _TINY * np.abs(estimate.weights * values).max()).sum())


def _spread(weights: Numbers, changes: Numbers, values: Numbers, noise: float) -> Spread:
    """Return the jackknife's error. Each row of `changes` is one unit's effect on the weights."""
    overlaps, influences = changes @ changes.T, changes @ values
    freedom = float(np.trace(overlaps) ** 2 / (overlaps**2).sum())
    squares = float(influences @ influences)
    if squares <= noise**2:
        return Spread(0, freedom)
    variance = squares * float(weights @ weights) / float(np.trace(overlaps))
    skewness = float((influences**3).sum()) / squares**1.5
    return Spread(variance, freedom, skewness)
