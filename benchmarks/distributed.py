"""Time the paper's auctions in every structure and direction, beside SciPy on the same matrix."""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from auction_core.solver.distributed import run_auction
from auction_core.structures import Kind, Organisation

STRUCTURES: tuple[Kind, ...] = (
    "centralized",
    "horizontal",
    "vertical",
    "block-diagonal",
    "checkerboard",
)
DIRECTIONS = ("forward", "reverse", "alternating")


def matrices(size: int, ranges: list[int]) -> Iterator[tuple[str, NDArray[np.int64]]]:
    for highest in ranges:
        yield f"1–{highest:,}", np.random.default_rng(1).integers(1, highest + 1, (size, size))
    numbers = np.arange(1, size + 1)
    yield "i·j", np.outer(numbers, numbers)


def counted_auction(values: NDArray[np.int64], kind: Kind, dms: int, direction: str) -> int:
    """The auction's value. Counts are added up on demand, so ask for them to have them timed."""
    alternating = direction == "alternating"
    organisation = Organisation(
        kind,
        None if kind == "centralized" else dms,
        "reverse" if direction == "reverse" else "forward",
    )
    auction = run_auction(values, organisation, alternating=alternating)
    auction.counts.workload()
    return int(auction.value)


def scipys(values: NDArray[np.int64]) -> int:
    return int(values[linear_sum_assignment(values, maximize=True)].sum())


def fastest(ours: Callable[[], int], peer: Callable[[], int], runs: int) -> list[float]:
    """The two take turns, so that other load on the machine slows both."""
    if ours() != peer():  # which also compiles the kernels
        raise SystemExit("The auction's value is not SciPy's optimum.")
    turns = [(seconds(ours), seconds(peer)) for _ in range(runs)]
    return [min(times) for times in zip(*turns, strict=True)]


def seconds(action: Callable[[], int]) -> float:
    start = perf_counter()
    action()
    return perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=800)
    parser.add_argument("--dms", type=int, default=5, help="checkerboard: along each side")
    parser.add_argument("--highest", type=int, nargs="+", default=[100, 1000, 10**6])
    parser.add_argument("--runs", type=int, default=3, help="the fastest is reported")
    options = parser.parse_args()
    print("| Benefits | Structure |", " | ".join(map(str.capitalize, DIRECTIONS)), "|")
    print("| --- " * (2 + len(DIRECTIONS)) + "|")
    timings = []
    for name, values in matrices(options.size, options.highest):
        for kind in STRUCTURES:
            auctions = (partial(counted_auction, values, kind, options.dms, d) for d in DIRECTIONS)
            row = [fastest(each, partial(scipys, values), options.runs) for each in auctions]
            cells = (f"{ours * 1e3:.0f} ms ({ours / peer:.1f}×)" for ours, peer in row)
            print(f"| {name} | {kind} |", " | ".join(cells), "|", flush=True)
            timings += row
    ours, peers = np.array(timings).T
    print(
        f"\nIn brackets: the time over SciPy's, which took {peers.min() * 1e3:.0f} to "
        f"{peers.max() * 1e3:.0f} ms. The slowest auction took {ours.max() * 1e3:.0f} ms."
    )


if __name__ == "__main__":
    main()
