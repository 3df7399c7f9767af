"""These functions weigh whether a line of numbers holds the sums or the means of other lines.

Evidence is counted in bits: ten bits are a coincidence of about one in a thousand.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

SOME_EVIDENCE, STRONG_EVIDENCE = 4, 10


def evidence_of_sums(line: NDArray[Any], others: NDArray[Any]) -> float:
    """Return how unlikely it is by chance that `line` holds the sums of the other lines."""
    unit = _unit(np.concatenate([line, others[0]]))
    # Totals may have been worked out before the cells were rounded.
    slack = np.minimum(unit * len(others) / 2, np.abs(line) / 100)
    if not (np.abs(others.sum(axis=0, dtype=float) - line) <= slack * 1.001).all():
        return 0
    telling = np.count_nonzero(others, axis=0) > 1
    return float(np.log2(1 + np.abs(line[telling]) / np.maximum(unit, slack[telling])).sum())


def evidence_of_means(line: NDArray[Any], others: NDArray[Any], counts: NDArray[Any]) -> float:
    """Do the same for means. `counts` says how many of the other lines have each cell."""
    unit = _unit(line)
    slack = unit * 0.501 if unit < 1 else 0
    if not (np.abs(others.sum(axis=0, dtype=float) / counts - line) <= slack).all():
        return 0
    spread = others.max(axis=0).astype(float) - others.min(axis=0)
    return float(np.log2(1 + spread / max(unit, _unit(others[0]) if unit >= 1 else 0)).sum())


def is_multiplication_table(line: NDArray[Any], others: NDArray[Any]) -> bool:
    """Say whether the lines are multiples of each other, as in 1 2 3, 2 4 6 and 3 6 9."""
    products = np.outer(others[:, 0], line), others * line[0]
    return len(line) > 1 and np.allclose(*products, atol=0)


def _unit(numbers: NDArray[Any]) -> float:
    """Return the largest step, such as 0.01 or 50, of which all the numbers are multiples."""
    for places in range(7):
        scaled = numbers * 10.0**places
        if (np.abs(scaled) < 2**53).all() and np.allclose(scaled, np.rint(scaled), 0, 1e-6):
            return int(max(np.gcd.reduce(np.rint(scaled).astype(np.int64)), 1)) / 10.0**places
    return 1e-9 * float(np.abs(numbers).max())
