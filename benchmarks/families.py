"""The seeded families of cost matrices on which solvers are compared."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Matrix = NDArray[Any]
Family = Callable[[Generator, int, int], Matrix]


def whole_numbers(highest: int) -> Family:
    return lambda rng, rows, columns: rng.integers(1, highest, (rows, columns), endpoint=True)


def uniform(rng: Generator, rows: int, columns: int) -> Matrix:
    return rng.random((rows, columns))


def distances(rng: Generator, rows: int, columns: int) -> Matrix:
    """Euclidean distances between two sets of points in the unit square."""
    tasks, assets = rng.random((2, rows)), rng.random((2, columns))
    across, down = map(np.subtract.outer, tasks, assets)
    return np.asarray(np.hypot(across, down, out=across))


def low_rank(rng: Generator, rows: int, columns: int) -> Matrix:
    """Rank 5: tasks and assets have five traits each, so tasks mostly want the same assets."""
    return rng.random((rows, 5)) @ rng.random((5, columns))


def squared_distances(rng: Generator, rows: int, columns: int) -> Matrix:
    """Between two clouds of points in three dimensions, as in optimal transport."""
    tasks, assets = rng.normal(size=(rows, 3)), rng.normal(size=(columns, 3))
    return cdist(tasks, assets, "sqeuclidean")


def tracking(rng: Generator, rows: int, columns: int) -> Matrix:
    """Distances between points and the same points a moment later, so that few tasks compete."""
    points = rng.random((max(rows, columns), 2))
    moved = rng.permutation(points + rng.normal(0, 0.3 / len(points) ** 0.5, points.shape))
    return cdist(points[:rows], moved[:columns])


def offsets(rng: Generator, rows: int, columns: int) -> Matrix:
    """Each task and each asset has a cost of its own, and a pair adds a little to their sum."""
    own = rng.integers(1000, size=(rows, 1)) + rng.integers(1000, size=columns)
    return np.asarray(own + rng.integers(100, size=(rows, columns)))


def penalties(rng: Generator, rows: int, columns: int) -> Matrix:
    """Nine pairs in ten are ruled out by a very large cost."""
    return np.where(
        rng.random((rows, columns)) < 0.1, rng.integers(1000, size=(rows, columns)), 1e6
    )


def random_products(rng: Generator, rows: int, columns: int) -> Matrix:
    """Whole numbers from 1 to i·j."""
    return rng.integers(1, products(rng, rows, columns), endpoint=True)


def products(_: Generator, rows: int, columns: int) -> Matrix:
    """Machol and Wien's i·j, on which every augmenting path is as long as it can be."""
    return np.outer(np.arange(1, rows + 1), np.arange(1, columns + 1))


FAMILIES: dict[str, Family] = {
    "whole 1–10": whole_numbers(10),
    "whole 1–100": whole_numbers(100),
    "whole 1–1000": whole_numbers(1000),
    "whole 1–10⁶": whole_numbers(10**6),
    "uniform floats": uniform,
    "distances": distances,
    "low rank": low_rank,
    "squared distances": squared_distances,
    "tracking": tracking,
    "offsets": offsets,
    "penalties": penalties,
    "random i·j": random_products,
}


def generate(family: Family, rows: int, columns: int, seed: int = 0) -> Matrix:
    return family(np.random.default_rng([seed, rows, columns]), rows, columns)


def or_library(path: Path) -> Matrix:
    """Read one of Beasley's files: the size n, then n² costs."""
    size, *costs = map(int, path.read_text().split())
    return np.array(costs).reshape(size, size)
