"""Time the exact solver beside SciPy and four other peers, check that they agree, and weigh it."""

import argparse
import math
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

import lap
import lapcpp
import lapjv
import laprust
import numpy as np
import scipy.optimize

from auction_core import linear_sum_assignment
from benchmarks.families import FAMILIES, Matrix, generate, or_library, products

Pairs = tuple[Matrix, Matrix]

OURS = "Ours"
PARTS = ("square", "products", "rectangular", "large")
RECTANGLES = [(400, 800), (2000, 1000), (500, 4000)]

# A peer that takes this long, and this many times the fastest peer's time, is left out of the
# family's larger cases.
SLOW_SECONDS, SLOW_FACTOR = 0.1, 2.5


@dataclass(frozen=True)
class Solver:
    name: str
    solve: Callable[[Matrix], Pairs]
    dtype: type | None = np.float64  # what it works in; the conversion is not timed
    square_only: bool = False


@dataclass(frozen=True)
class Case:
    family: str
    matrix: Matrix


def by_lap(matrix: Matrix) -> Pairs:
    rows, columns = matrix.shape
    assets = lap.lapjv(matrix, extend_cost=rows != columns, return_cost=False)[0]
    tasks = np.flatnonzero(assets >= 0)
    return tasks, assets[tasks]


def by_lapjv(matrix: Matrix) -> Pairs:
    return np.arange(len(matrix)), lapjv.lapjv(matrix, force_doubles=matrix.itemsize == 8)[0]


SOLVERS = (
    Solver(OURS, linear_sum_assignment, dtype=None),
    Solver("SciPy", scipy.optimize.linear_sum_assignment),
    Solver("lap", by_lap),
    Solver("lapcpp", partial(lapcpp.lapjv, extend_cost=True, return_cost=False)),
    Solver("laprust", partial(laprust.lapjv, extend_cost=True, return_cost=False)),
    Solver("lapjv", by_lapjv, square_only=True),
    Solver("lapjv, float32", by_lapjv, np.float32, square_only=True),
)


def race(matrix: Matrix, solvers: list[Solver], runs: int, budget: float) -> dict[str, float]:
    """Each solver's least time, or inf if its answer is worse than ours. They take turns."""
    inputs = {dtype: np.asarray(matrix, dtype) for dtype in {solver.dtype for solver in solvers}}
    times: dict[str, list[float]] = {solver.name: [] for solver in solvers}
    totals = {}
    for _ in range(runs):
        for solver in solvers:
            if sum(times[solver.name]) < budget:
                start = perf_counter()
                pairs = solver.solve(inputs[solver.dtype])
                times[solver.name].append(perf_counter() - start)
                totals[solver.name] = math.fsum(matrix[pairs])
    optimal = {
        name for name in totals if math.isclose(totals[name], min(totals.values()), rel_tol=1e-13)
    }
    if OURS not in optimal:
        raise SystemExit(f"A peer found a better assignment. The totals: {totals}")
    return {name: min(times[name]) if name in optimal else math.inf for name in times}


def compare(cases: Iterable[Case], runs: int, budget: float) -> dict[int, list[float]]:
    """Print a table, and return our speed over the fastest peer's, by the number of rows."""
    print_header("Family", "Shape", *(f"{solver.name}, ms" for solver in SOLVERS), "Ratio")
    ratios: dict[int, list[float]] = {}
    slow: set[tuple[str, str]] = set()
    for case in cases:
        rows, columns = case.matrix.shape
        able = [solver for solver in SOLVERS if rows == columns or not solver.square_only]
        entered = [solver for solver in able if (case.family, solver.name) not in slow]
        times = race(case.matrix, entered, runs, budget)
        peers = {name: time for name, time in times.items() if name != OURS}
        fastest = min(peers.values())
        limit = max(SLOW_SECONDS, SLOW_FACTOR * fastest)
        slow |= {(case.family, name) for name, time in peers.items() if time > limit}
        ratio = fastest / times[OURS]
        ratios.setdefault(rows, []).append(ratio)
        cells = dict.fromkeys((solver.name for solver in SOLVERS), "–")
        cells |= {solver.name: "skipped" for solver in able}
        cells |= {name: milliseconds(time) for name, time in times.items()}
        print_row(case.family, f"{rows}×{columns}", *cells.values(), f"{ratio:.1f}×")
    return ratios


def weigh(cases: Iterable[Case], runs: int, budget: float) -> None:
    """Print our time and peak memory. Python traces what NumPy and Numba allocate."""
    print_header("Family", "Shape", "Ours, ms", "Input, MB", "Extra, MB", "Extra ÷ input")
    for case in cases:
        time = race(case.matrix, [SOLVERS[0]], runs, budget)[OURS]
        tracemalloc.start()
        linear_sum_assignment(case.matrix)
        extra, size = tracemalloc.get_traced_memory()[1], case.matrix.nbytes
        tracemalloc.stop()
        shape = "×".join(map(str, case.matrix.shape))
        megabytes = f"{size / 1e6:,.0f}", f"{extra / 1e6:,.1f}"
        print_row(case.family, shape, milliseconds(time), *megabytes, f"{extra / size:.3f}")


def generated(families: Iterable[str], shapes: list[tuple[int, int]]) -> Iterator[Case]:
    for name in families:
        for shape in shapes:
            yield Case(name, generate((FAMILIES | {"i·j": products})[name], *shape))


def square_cases(families: list[str], sizes: list[int], folder: Path | None) -> Iterator[Case]:
    yield from generated(families, [(size, size) for size in sizes])
    if folder:
        for path in sorted(folder.glob("assign*.txt")):
            yield Case(f"OR-Library {path.stem}", or_library(path))


def milliseconds(seconds: float) -> str:
    if seconds == math.inf:
        return "not optimal"
    return f"{seconds * 1e3:,.{sum(seconds < limit for limit in (0.1, 1e-3, 1e-4, 1e-5))}f}"


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=PARTS)
    add("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    add("--sizes", nargs="+", type=int, default=[10, 100, 800, 2000], help="of square matrices")
    add("--large", type=int, default=8000, help="the size at which memory is measured")
    add("--or-library", type=Path, help="a folder with Beasley's assign*.txt files")
    add("--runs", type=int, default=25, help="the fastest is reported")
    add("--budget", type=float, default=0.5, help="seconds after which a solver is not run again")
    options = parser.parse_args()
    if options.or_library and not any(options.or_library.glob("assign*.txt")):
        parser.error(f"{options.or_library} holds no assign*.txt. Name the folder that does.")
    return options


def main() -> None:
    options = parse_options()
    families, sizes, effort = (
        options.families,
        sorted(options.sizes),
        (options.runs, options.budget),
    )
    packages = "numba", "scipy", "lap", "lapcpp", "laprust", "lapjv"
    print(", ".join(f"{name} {version(name)}" for name in packages))
    for size in 1, 200:  # This compiles both kernels, or loads them from the cache.
        linear_sum_assignment(np.ones((size, size)))
    if "square" in options.parts:
        ratios = compare(square_cases(families, sizes, options.or_library), *effort)
        print_header("n", "Cases", "Geometric mean", "Least ratio")
        for size, found in sorted(ratios.items()):
            mean = geometric_mean(found)
            print_row(str(size), str(len(found)), f"{mean:.2f}×", f"{min(found):.2f}×")
    if "products" in options.parts:
        # Every peer takes cubic time on i·j: about a minute each at n = 4000.
        compare(generated(["i·j"], [(size, size) for size in sizes if size <= 2000]), *effort)
    if "rectangular" in options.parts:
        compare(generated([*families, "i·j"], RECTANGLES), *effort)
    if "large" in options.parts:
        weigh(generated([*families, "i·j"], [(options.large, options.large)]), *effort)


if __name__ == "__main__":
    main()
