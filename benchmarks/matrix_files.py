"""Time the reading of square CSV files against numpy.loadtxt, and check that the two agree."""

import argparse
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from timeit import repeat

import numpy as np

from auction_core.matrix_files import read_matrix

STYLES = {"whole numbers 1–1000": "%d", "three decimals": "%.3f", "17 digits": "%.17g"}


def peak_megabytes(read: Callable[[], object]) -> float:
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(path: Path, side: int, cells: str, runs: int) -> str:
    style = STYLES[cells]
    np.savetxt(path, np.random.default_rng(1).uniform(1, 1000, (side, side)), style, ",")
    ours = partial(read_matrix, path)
    numpys = partial(np.loadtxt, path, np.int64 if style == "%d" else np.float64, delimiter=",")
    np.testing.assert_array_equal(ours().values, numpys(), strict=True)
    our_time, numpy_time = (min(repeat(read, number=1, repeat=runs)) for read in (ours, numpys))
    return (
        f"| {side:,} | {cells} | {path.stat().st_size / 1e6:,.0f} MB | {our_time:.2f} s "
        f"| {numpy_time:.2f} s | {peak_megabytes(ours):,.0f} MB |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sides", nargs="*", type=int, default=[2_000, 4_000])
    parser.add_argument("--runs", type=int, default=3, help="the fastest is reported")
    parser.add_argument("--cells", nargs="+", choices=STYLES, default=list(STYLES))
    options = parser.parse_args()
    print("| Side | Cells | File | `read_matrix` | `numpy.loadtxt` | Our peak memory |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for side in options.sides:
            for cells in options.cells:
                print(measure(Path(folder, "matrix.csv"), side, cells, options.runs), flush=True)


if __name__ == "__main__":
    main()
