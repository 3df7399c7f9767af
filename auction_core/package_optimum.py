"""The best packages of assets for a set of tasks, found as an integer program."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import lru_cache

from auction_core.optimum import Optimum
from auction_core.stories import Profiles

MOST_TASKS, MOST_ASSETS = 8, 16


@lru_cache(maxsize=256)
def best_packages(profiles: Profiles, lost: frozenset[int] = frozenset()) -> Optimum:
    """Return an assignment with the highest sum of accuracies. It holds no asset that adds nothing.

    The variables are x (a task holds an asset), m (how much of a need is met) and z (a task's
    accuracy). As z is whole, 2·N·z ≤ 200·Σm + N rounds it just as `match` does.
    """
    # A web process imports this module too, but never solves.
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp

    needs = np.array([task.amounts for task in profiles.tasks])
    strengths = np.array([asset.amounts for asset in profiles.assets])
    (tasks, resources), assets, totals = needs.shape, len(strengths), needs.sum(axis=1)
    each_task, pairs, parts = np.eye(tasks), tasks * assets, tasks * resources
    # A strength beyond the need adds nothing, and leaving it out tightens the program.
    useful = np.minimum(strengths.T[None], needs[:, :, None])
    met = np.einsum("tu,tra->trua", each_task, useful).reshape(parts, pairs)
    rows = np.block(
        [
            [np.tile(np.eye(assets), tasks), np.zeros((assets, parts + tasks))],
            [-met, np.eye(parts), np.zeros((parts, tasks))],
            [np.zeros((tasks, pairs)), -200 * each_task.repeat(resources, 1), np.diag(2 * totals)],
        ]
    )
    available = [asset not in lost for asset in range(1, assets + 1)]
    with _without_stray_output():
        result = milp(
            np.r_[np.zeros(pairs + parts), -np.ones(tasks)],
            constraints=LinearConstraint(rows, ub=np.r_[available, np.zeros(parts), totals]),
            integrality=np.ones(pairs + parts + tasks, int),
            bounds=Bounds(0, np.r_[np.ones(pairs), needs.ravel(), np.full(tasks, 100)]),
            options={"mip_rel_gap": 0},
        )
    if not result.success or result.x is None:
        raise ArithmeticError(f"The best packages were not found: {result.message}")
    chosen = result.x[:pairs].reshape(tasks, assets) > 0.5
    packages = [{int(asset) + 1 for asset in np.flatnonzero(row)} for row in chosen]
    return _without_idle_assets(profiles, packages)


def _without_idle_assets(profiles: Profiles, packages: list[set[int]]) -> Optimum:
    value, pairs = 0, list[tuple[int, int]]()
    for task, package in enumerate(packages, 1):
        value += (accuracy := profiles.accuracy(task, package))
        for asset in sorted(package):
            if profiles.accuracy(task, package - {asset}) == accuracy:
                package.remove(asset)
        pairs += ((task, asset) for asset in sorted(package))
    return Optimum(Decimal(value), tuple(pairs))


@contextmanager
def _without_stray_output() -> Iterator[None]:
    """The solver prints lines to standard output, where they would spoil a command's JSON."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
