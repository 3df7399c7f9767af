"""Solve one matrix with SciPy, for a process that would spend longer on loading our own solver."""

from collections.abc import Callable
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from auction_core.errors import InfeasibleError

_Pairs = tuple[NDArray[np.intp], NDArray[np.intp]]
_Solver = Callable[[NDArray[Any], bool], _Pairs]

LONGEST_SIDE = 1000
"""Up to this size, SciPy seldom needs as much time as Numba needs to load."""


def suits_scipy(values: NDArray[Any]) -> bool:
    """Whether SciPy answers soon, and its sums in float64 neither overflow nor lose a unit."""
    limit = 2.0**960 if values.dtype.kind == "f" else 2.0**50 / (min(values.shape) + 1)
    is_small = 0 < values.size <= LONGEST_SIDE**2
    return is_small and max(float(values.max()), -float(values.min())) < limit


def solve_by_scipy(
    values: NDArray[Any], maximize: bool, forbidden: NDArray[np.bool_] | None
) -> _Pairs:
    """Return the tasks and the assets of a best assignment, or raise `InfeasibleError`."""
    linear_sum_assignment = _scipy_solver()
    if forbidden is None:
        return linear_sum_assignment(values, maximize)
    tasks, assets = values.shape
    side, allowed = ("task", ~forbidden) if tasks <= assets else ("asset", ~forbidden.T)
    if stuck := _stuck_rows(allowed):
        raise InfeasibleError(side, stuck)
    worst = -np.inf if maximize else np.inf
    return linear_sum_assignment(np.where(forbidden, worst, values), maximize)


def _stuck_rows(allowed: NDArray[np.bool_]) -> list[int]:
    """Return rows that have one allowed column too few between them, if there are any."""
    rows, columns = _scipy_solver()(allowed, True)
    is_matched = allowed[rows, columns]
    holder = dict(zip(columns[is_matched].tolist(), rows[is_matched].tolist(), strict=True))
    # No larger matching exists, so every column that a row without one can reach is held.
    stuck: list[int] = rows[~is_matched][:1].tolist()
    for row in stuck:
        reached = np.flatnonzero(allowed[row]).tolist()
        stuck.extend(holder.pop(column) for column in reached if column in holder)
    return stuck


@cache
def _scipy_solver() -> _Solver:
    """Load SciPy's function from its own small module, if that is where it has always been.

    Importing all of `scipy.optimize` would more than double the time of `bidboard solve`.
    """
    scipy = find_spec("scipy")
    folders = [str(Path(scipy.origin).with_name("optimize"))] if scipy and scipy.origin else []
    spec = PathFinder.find_spec("scipy.optimize._lsap", folders)
    if spec and spec.loader:
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
        return cast(_Solver, module.linear_sum_assignment)
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment
