"""The whole `bidboard solve` command against a two-line SciPy script, on the same file.

Run from the checkout: python -m benchmarks.first_answer

"First" runs have an empty cache of compiled kernels. Each time is the least of several runs.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.families import FAMILIES, generate

SCRIPT = (
    "import sys, numpy, scipy.optimize\n"
    "print(scipy.optimize.linear_sum_assignment(numpy.loadtxt(sys.argv[1], delimiter=','), True))"
)
RUNS = 9


def seconds(*arguments: str | Path, cache: Path) -> float:
    start, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    print("| File | Script, s | First | Later |\n| --- | ---: | ---: | ---: |")
    with TemporaryDirectory() as name:
        folder = Path(name)
        for size in (5, 800):
            for family, form in (("whole 1–1000", "%d"), ("uniform floats", "%.6f")):
                file = folder / "matrix.csv"
                np.savetxt(file, generate(FAMILIES[family], size, size), form, ",")
                command, runs = ("-m", "bidboard", "solve", file), []
                for run in range(RUNS):
                    cache = folder / f"{size} {form[-1]} {run}"
                    peer = seconds("-c", SCRIPT, file, cache=cache)
                    runs.append([peer, *(seconds(*command, cache=cache) for _ in range(2))])
                script, first, later = np.min(runs, axis=0)
                ratios = f"{first / script:.2f}× | {later / script:.2f}×"
                print(f"| {size}×{size}, {family} | {script:.2f} | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
