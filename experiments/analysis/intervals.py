"""Computing a p-value and a 95% interval from an estimate and its sources of error."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import nctdtrinc, stdtr, stdtrit

from experiments.analysis.inference import ALPHA, Numbers

Bounds = tuple[float, float]
UNBOUNDED = -math.inf, math.inf
NO_INTERVAL = math.nan, math.nan
_LARGEST_EXACT_T = 30
"""Beyond this, SciPy's search for the noncentral t is slow, and a normal curve is close enough."""


class Spread(NamedTuple):
    """How an estimate varies from one sample to the next, such as a sample of teams."""

    variance: float
    freedom: float
    skew: float = 0


def p_value(estimate: float, spreads: Sequence[Spread]) -> float:
    """Return the largest two-sided p-value over each source of error and over their sum."""
    return max(
        2 * float(stdtr(spread.freedom, -abs(estimate) / math.sqrt(spread.variance)))
        for spread in _alone_and_together(spreads)
    )


def interval(estimate: float, spreads: Sequence[Spread]) -> Bounds:
    """Return a t interval, which is longer on the side towards which the sample is skewed.

    The lengthening is Johnson's first-order correction. It never carries an end across 0, so the
    interval leaves out 0 exactly when `p_value` is below 0.05.
    """
    margin = _margin(spreads)
    low, high = estimate - margin, estimate + margin
    for spread in spreads:
        t = _critical(spread)
        reach = (t + abs(spread.skew) * (2 * t**2 + 1) / 6) * math.sqrt(spread.variance)
        if spread.skew > 0 and estimate + margin >= 0:
            high = max(high, estimate + reach)
        elif spread.skew < 0 and estimate - margin <= 0:
            low = min(low, estimate - reach)
    return low, high


def bounded_interval(mean: float, spreads: Sequence[Spread], bounds: Bounds) -> Bounds:
    """Return a t interval on the log or logit scale, for a mean that cannot leave its bounds."""
    least, most = bounds
    if not least < mean < most or math.isinf(least):
        return interval(mean, spreads)
    margin, above = _margin(spreads), mean - least
    if math.isinf(most):
        factor = math.exp(min(margin / above, 700))
        return least + above / factor, least + above * factor
    below = most - mean
    factor = math.exp(min(margin * (most - least) / (above * below), 700))
    low, high = (least + (most - least) * above / (above + below * f) for f in (factor, 1 / factor))
    return low, high


def bounded_means(samples: Iterable[ArrayLike], bounds: Bounds) -> Numbers:
    """Return three rows: the mean of each sample of teams, and the two ends of its interval."""
    found = []
    for sample in samples:
        values = np.asarray(sample, float)
        values = values[~np.isnan(values)]
        if len(values) < 2:
            found.append((values[0] if len(values) else math.nan, *NO_INTERVAL))
            continue
        mean, spread = (
            float(values.mean()),
            Spread(values.var(ddof=1) / len(values), len(values) - 1),
        )
        is_bounded = bounds[0] <= values.min() and values.max() <= bounds[1]
        found.append((mean, *bounded_interval(mean, [spread], bounds if is_bounded else UNBOUNDED)))
    return np.array(found).T


def effect_size(
    estimate: float, spreads: Sequence[Spread], deviation: float, freedom: float
) -> tuple[float, float, float]:
    """Return Hedges' g and its noncentral t interval. `freedom` is that of `deviation`."""
    if freedom < 2 or deviation <= 1e-9 * abs(estimate) or not deviation:
        return math.nan, *NO_INTERVAL
    lows, highs = [], []
    for spread in _alone_and_together(spreads):
        error = math.sqrt(spread.variance)
        low, high = _noncentrality(estimate / error, min(spread.freedom, freedom))
        lows.append(low * error / deviation)
        highs.append(high * error / deviation)
    return estimate / deviation * (1 - 3 / (4 * freedom - 1)), min(lows), max(highs)


def _noncentrality(t: float, freedom: float) -> Bounds:
    if abs(t) > _LARGEST_EXACT_T:
        margin = 1.96 * math.sqrt(1 + t**2 / (2 * freedom))
        return t - margin, t + margin
    return float(nctdtrinc(freedom, 1 - ALPHA / 2, t)), float(nctdtrinc(freedom, ALPHA / 2, t))


def _alone_and_together(spreads: Sequence[Spread]) -> Iterator[Spread]:
    """Yield each source of error, and then their sum with Satterthwaite's degrees of freedom.

    The sum alone is not enough, because those degrees of freedom are too many if one part is large.
    """
    known = [spread for spread in spreads if spread.variance > 0]
    yield from known
    if len(known) > 1:
        total = sum(spread.variance for spread in known)
        yield Spread(total, total**2 / sum(s.variance**2 / s.freedom for s in known))


def _margin(spreads: Sequence[Spread]) -> float:
    margins = (_critical(s) * math.sqrt(s.variance) for s in _alone_and_together(spreads))
    return max(margins, default=0)


def _critical(spread: Spread) -> float:
    return float(stdtrit(spread.freedom, 1 - ALPHA / 2))
