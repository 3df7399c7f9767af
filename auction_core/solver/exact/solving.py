"""Take any matrix, and give its optimal assignment with the prices that prove it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from auction_core.errors import InfeasibleError, InputError
from auction_core.solver.arguments import as_mask, as_matrix
from auction_core.solver.exact.costs import LARGEST, Indices
from auction_core.solver.exact.digits import match_by_digits
from auction_core.solver.exact.matching import (
    CostMatrix,
    Mask,
    Matching,
    StuckError,
    match,
    match_directly,
)

# Brings every finite float below LARGEST. Being a power of two, it changes no digits.
_SHRINK = LARGEST * 2.0**-1024


@dataclass(frozen=True, slots=True, eq=False)
class Optimal:
    """An optimal assignment, sorted by task and counted from 0, and the prices that prove it.

    When minimising, `task_prices[i] + asset_prices[j] <= values[i, j]` for every allowed pair,
    with equality for the chosen ones. If one side is longer, its prices are at most 0, and 0 where
    unassigned. So no assignment totals less than the sum of all prices, which is `value`. When
    maximising, both inequalities are reversed.

    For integers all this is exact: `value` is a Python int, and the prices are int64, or Python
    ints in object arrays once a cell's magnitude reaches 2**50 / (pairs + 1). For floats it holds
    to within rounding.
    """

    tasks: Indices
    assets: Indices
    value: int | float
    task_prices: NDArray[Any]
    asset_prices: NDArray[Any]


def solve_exact(
    values: ArrayLike, *, maximize: bool = False, forbidden: ArrayLike | None = None
) -> Optimal:
    """Pair tasks (rows) with assets (columns) for the least total, or the greatest.

    Everything on the shorter side gets a partner. A pair is forbidden where the mask `forbidden`
    is true, or its value is infinitely bad.

    Raises:
        InfeasibleError: too many pairs are forbidden.
        InputError: `values` is no matrix, or an allowed cell is NaN or infinitely good.
    """
    matrix = as_matrix(values)
    mask = None if forbidden is None else as_mask(forbidden, matrix)
    (columns, prices), turned = _solve(matrix, maximize, mask)

    whole = matrix.dtype.kind != "f"
    if whole and prices.dtype != object:
        prices = prices.astype(np.int64)
    chosen = (matrix.T if turned else matrix)[np.arange(len(columns)), columns].astype(prices.dtype)
    column_prices = prices if maximize else 0 - prices
    with np.errstate(over="ignore", invalid="ignore"):
        row_prices = chosen - column_prices[columns]
        value = sum(chosen.tolist()) if whole else float(chosen.sum())
    both = (column_prices, row_prices) if turned else (row_prices, column_prices)
    return Optimal(*_pairs(columns, turned), value, *both)


def linear_sum_assignment(
    cost_matrix: ArrayLike, maximize: bool = False
) -> tuple[Indices, Indices]:
    """Return the rows, ascending, and the columns of an optimal assignment, as SciPy's does.

    Among equal optima it may pick another. Raises ValueError if the matrix is infeasible, is not
    two-dimensional or has an invalid cell, and TypeError if it is not of real numbers.
    """
    if type(cost_matrix) is np.ndarray:
        columns = match_directly(cost_matrix, maximize)
        if columns is not None:
            return np.arange(len(columns)), columns
    try:
        matching, turned = _solve(as_matrix(cost_matrix), maximize, None)
    except InfeasibleError as error:
        error.subject = "cost matrix"  # Programs look for SciPy's words.
        raise
    return _pairs(matching.columns, turned)


def _solve(matrix: CostMatrix, maximize: bool, mask: Mask | None) -> tuple[Matching, bool]:
    """Match the shorter side as rows. Also returns whether that took turning the matrix."""
    tasks, assets = matrix.shape
    turned = tasks > assets
    if not matrix.size:
        return Matching(np.empty(0, np.int64), np.zeros(max(tasks, assets))), turned
    if tasks == assets and matrix.flags.fnc:
        # Stored by columns, as pandas does, a square matrix needs no copy if it is turned.
        try:
            return _match(matrix, maximize, mask, turned=True), True
        except StuckError:
            pass  # Go on, to name tasks and not assets.
    try:
        return _match(matrix, maximize, mask, turned), turned
    except StuckError as stuck:
        raise InfeasibleError("asset" if turned else "task", stuck.rows) from None


def _match(matrix: CostMatrix, maximize: bool, mask: Mask | None, turned: bool) -> Matching:
    rows = matrix.T if turned else matrix
    forbidden = mask.T if turned and mask is not None else mask
    sign = -1.0 if maximize else 1.0
    if matching := match(rows, sign, forbidden):
        return matching
    if matrix.dtype.kind != "f":
        return match_by_digits(rows, maximize, forbidden)
    if matching := match(rows, sign * _SHRINK, forbidden):
        with np.errstate(over="ignore"):
            return Matching(matching.columns, matching.prices / _SHRINK)
    raise _invalid_cell(matrix, sign, mask)


def _invalid_cell(matrix: CostMatrix, sign: float, mask: Mask | None) -> InputError:
    invalid = np.isnan(matrix) | (matrix == -sign * np.inf)
    if mask is not None:
        invalid &= ~mask
    task, asset = np.unravel_index(invalid.argmax(), matrix.shape)
    cell = "NaN" if np.isnan(matrix[task, asset]) else matrix[task, asset]
    return InputError(
        f"The matrix contains invalid numeric entries: task {task + 1}, asset {asset + 1} is "
        f"{cell}. Give a number, or {sign * np.inf} to forbid the pair."
    )


def _pairs(columns: Indices, turned: bool) -> tuple[Indices, Indices]:
    if not turned:
        return np.arange(len(columns)), columns
    order = np.argsort(columns)
    return columns[order], order
