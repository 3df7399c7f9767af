"""Check an answer against its own prices, in exact arithmetic, and against SciPy."""

from fractions import Fraction

import numpy as np
import scipy.optimize


def assert_certified(matrix, optimal, maximize=False, forbidden=None):
    """By weak duality, prices that pass prove the answer optimal, whatever produced them."""
    allowed = np.ones(matrix.shape, bool) if forbidden is None else ~forbidden
    tasks, assets = optimal.tasks, optimal.assets
    assert len(set(tasks)) == len(set(assets)) == len(tasks) == min(matrix.shape)
    assert list(tasks) == sorted(tasks)
    assert allowed[tasks, assets].all()

    sign = -1 if maximize else 1
    if matrix.dtype.kind == "f":
        number, chosen = float, matrix[tasks, assets].astype(float)
        tolerance = 1e-10 * np.abs(chosen).sum()
        assert type(optimal.value) is float
    else:
        number, chosen, tolerance = object, matrix[tasks, assets].astype(object), 0
        assert type(optimal.value) is int
        assert {optimal.task_prices.dtype.kind, optimal.asset_prices.dtype.kind} <= {"i", "O"}
    of_tasks, of_assets = optimal.task_prices.astype(number), optimal.asset_prices.astype(number)
    slack = sign * (matrix.astype(number) - of_tasks[:, None] - of_assets)
    assert (slack[allowed] >= -tolerance).all()
    assert abs(optimal.value - chosen.sum()) <= tolerance
    assert abs(optimal.value - of_tasks.sum() - of_assets.sum()) <= tolerance
    for prices, assigned in (of_tasks, tasks), (of_assets, assets):
        if len(prices) > len(assigned):
            assert (sign * prices <= 0).all()
            assert not np.delete(prices, assigned).any()


def assert_as_good_as_scipy(matrix, optimal, maximize=False):
    """The exact totals may differ by no more than the rounding of a sum of the cells in dispute."""
    ours = set(zip(optimal.tasks, optimal.assets, strict=True))
    theirs = set(zip(*scipy.optimize.linear_sum_assignment(matrix, maximize), strict=True))
    assert len(ours) == len(theirs)

    def cells(pairs):
        return [Fraction(float(matrix[pair])) for pair in pairs]

    excess = (sum(cells(ours)) - sum(cells(theirs))) * (-1 if maximize else 1)
    assert excess <= sum(map(abs, cells(ours | theirs))) / 2**50
