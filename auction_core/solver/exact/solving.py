"""Take any matrix, and give its optimal assignment with the prices that prove it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from auction_core.errors import InfeasibleError, InputError


@dataclass(frozen=True, slots=True, eq=False)
class Optimal:
    """An optimal assignment, and the prices that prove it."""

    tasks: NDArray[np.intp]
    assets: NDArray[np.intp]
    value: int | float
    task_prices: NDArray[Any]
    asset_prices: NDArray[Any]


def solve_exact(
    values: ArrayLike, *, maximize: bool = False, forbidden: ArrayLike | None = None
) -> Optimal:
    matrix = np.asarray(values)
    if matrix.ndim != 2:
        raise InputError(f"Expected a matrix (2-D array), got a {matrix.ndim}-D array.")
    whole, sign = matrix.dtype.kind != "f", -1 if maximize else 1
    exact = object if whole and np.abs(matrix.astype(float)).max(initial=0) > 2**36 else float
    costs = sign * matrix.astype(exact)
    if forbidden is not None:
        costs[np.asarray(forbidden, bool)] = np.inf
    for i, j in np.argwhere((costs != costs) | (costs == -np.inf))[:1]:
        raise InputError(f"The cell of task {i + 1} and asset {j + 1} is {matrix[i, j]}.")
    tall = costs.shape[0] > costs.shape[1]
    costs = costs.T if tall else costs
    n, m = costs.shape
    u, v = np.zeros(n, exact), np.zeros(m, exact)
    owner, held = np.full(m, -1), np.full(n, -1)
    for root in range(n):
        distance, via, done = np.full(m, np.inf, exact), np.full(m, -1), np.zeros(m, bool)
        row, reach = root, 0
        while row >= 0:
            offer = reach + costs[row] - u[row] - v
            better = (offer < distance) & ~done
            distance[better], via[better] = offer[better], row
            pending = np.where(done, np.inf, distance)
            reach = pending.min()
            if reach == np.inf:
                raise InfeasibleError("asset" if tall else "task", [root, *owner[done]])
            ties = np.flatnonzero(pending == reach)
            column = ties[np.argmax(owner[ties] < 0)]
            row = owner[column]
            done[column] = row >= 0
        u[root] += reach
        u[owner[done]] += reach - distance[done]
        v[done] -= reach - distance[done]
        while column >= 0:
            row = owner[column] = via[column]
            held[row], column = column, held[row]
    if whole and exact is float:
        u, v = u.astype(np.int64), v.astype(np.int64)
    tasks = np.flatnonzero(owner >= 0) if tall else np.arange(n)
    assets = owner[tasks] if tall else held
    value = sum(matrix[tasks, assets].tolist(), 0 if whole else 0.0)
    return Optimal(tasks, assets, value, sign * (v if tall else u), sign * (u if tall else v))


def linear_sum_assignment(
    cost_matrix: ArrayLike, maximize: bool = False
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    optimal = solve_exact(cost_matrix, maximize=maximize)
    return optimal.tasks, optimal.assets
