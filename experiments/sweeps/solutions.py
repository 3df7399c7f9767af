"""One matrix's best assignment, in the terms that people read: exact decimals, counted from 1."""

from decimal import MAX_PREC, Decimal, localcontext

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from auction_core.amounts import ZERO, tidy
from auction_core.matrix_files import Matrix
from auction_core.solver.by_scipy import solve_by_scipy, suits_scipy


class Pairing(Struct, frozen=True):
    task: int
    asset: int
    task_name: str
    asset_name: str
    cell: Decimal


class Solution(Struct, frozen=True):
    description: str
    notes: tuple[str, ...]
    value: Decimal
    pairings: tuple[Pairing, ...]


def best_solution(matrix: Matrix, maximize: bool) -> Solution:
    if suits_scipy(matrix.values):
        return solution_of(matrix, *solve_by_scipy(matrix.values, maximize, matrix.forbidden))
    from auction_core.solver.exact import solve_exact  # Numba is slow to load.

    optimal = solve_exact(matrix.values, maximize=maximize, forbidden=matrix.forbidden)
    return solution_of(matrix, optimal.tasks, optimal.assets)


def solution_of(matrix: Matrix, tasks: NDArray[np.intp], assets: NDArray[np.intp]) -> Solution:
    cells = matrix.values[tasks, assets].tolist()
    # The shortest text that gives a float back is the text that the file had, so 0.1 + 0.2 is 0.3.
    with localcontext(prec=MAX_PREC):
        pairings = tuple(
            Pairing(
                i + 1, j + 1, task_name(matrix, i), asset_name(matrix, j), tidy(Decimal(repr(x)))
            )
            for i, j, x in zip(tasks.tolist(), assets.tolist(), cells, strict=True)
        )
        value = tidy(sum((pairing.cell for pairing in pairings), ZERO))
    return Solution(matrix.describe(), matrix.notes, value, pairings)


def task_name(matrix: Matrix, index: int) -> str:
    return matrix.tasks[index] if matrix.tasks else f"Task {index + 1}"


def asset_name(matrix: Matrix, index: int) -> str:
    return matrix.assets[index] if matrix.assets else f"Asset {index + 1}"
