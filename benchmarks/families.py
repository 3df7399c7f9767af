"""The seeded families of cost matrices on which solvers are compared."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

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


def products(_: Generator, rows: int, columns: int) -> Matrix:
    """Machol and Wien's i·j, on which every augmenting path is as long as it can be."""
    return np.outer(np.arange(1, rows + 1), np.arange(1, columns + 1))


FAMILIES: dict[str, Family] = {
    "whole 1–100": whole_numbers(100),
    "whole 1–1000": whole_numbers(1000),
    "whole 1–10⁶": whole_numbers(10**6),
    "uniform floats": uniform,
    "distances": distances,
    "low rank": low_rank,
}


def generate(family: Family, rows: int, columns: int, seed: int = 0) -> Matrix:
    return family(np.random.default_rng([seed, rows, columns]), rows, columns)


def or_library(path: Path) -> Matrix:
    """Read one of Beasley's files: the size n, then n² costs."""
    size, *costs = map(int, path.read_text().split())
    return np.array(costs).reshape(size, size)
