"""Whether the trials that lack a measure fall on one treatment more than on another.

If they do, the trials that have it are a selection, and a difference between treatments may come
from that selection alone. A time limit is an example: of the slow teams, only those with an easy
matrix reach the optimum, and so have a time to it.
"""

import math
from collections.abc import Sequence
from itertools import product

import pandas as pd

from experiments.analysis.factors import LevelPair
from experiments.export.columns import factor_column

_LEAST_DIFFERENCE = 0.1
"""The shares of trials that have the measure must differ by this much, and by more than chance."""
_STANDARD_ERRORS = 2


def uneven_missingness(
    observed: pd.DataFrame, measure: str, pairs: Sequence[LevelPair]
) -> str | None:
    """Return a reason not to compare these levels, if they lack the measure in unequal shares."""
    is_known, is_trial = observed[measure].notna(), observed["treatment"].notna()
    # A survey at the end has a row of its own, and a team that did not answer it has none.
    if not is_known[is_trial].any() or is_known[is_trial].all():
        return None
    counts = []
    for levels in product(*((pair.level, pair.reference) for pair in pairs)):
        is_at_levels = is_trial.copy()
        for pair, level in zip(pairs, levels, strict=True):
            is_at_levels &= observed[factor_column(pair.factor)] == level
        counts.append((int(is_known[is_at_levels].sum()), int(is_at_levels.sum()), levels))
    ranked = sorted(counts, key=lambda count: count[0] / count[1])
    (few, of_few, _), (many, of_many, _) = ends = ranked[0], ranked[-1]
    pooled = (few + many) / (of_few + of_many)
    error = math.sqrt(pooled * (1 - pooled) * (1 / of_few + 1 / of_many))
    if many / of_many - few / of_few <= max(_LEAST_DIFFERENCE, _STANDARD_ERRORS * error):
        return None
    shares = (f"{known} of {total} trials with {' and '.join(at)}" for known, total, at in ends)
    return f"it is known for {' but for '.join(shares)}, and those may not be alike"
