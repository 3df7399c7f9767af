"""Shortlist every row at zero prices. For a large matrix, two threads share the rows.

This is the only pass over the whole matrix, and for most matrices it is most of the work.
"""

import _thread
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from auction_core.solver.exact.compiling import entry, instruction
from auction_core.solver.exact.costs import Costs, Floats, Indices, survey
from auction_core.solver.exact.lanes import WIDTH, round_up, vectors
from auction_core.solver.exact.market import Market
from auction_core.solver.exact.shortlists import CAPACITY, draw_up

# The fields of `Costs`, and those of `Market` that hold the shortlists. Numba takes plain tuples
# from Python much more quickly than named ones.
CostFields = tuple[NDArray[np.uint8], int, NDArray[np.bool_], float, int, int]
Shortlists = tuple[Indices, NDArray[np.uint32], Floats, Floats]

# Below this many cells, starting a thread costs more than it saves.
SHARED_CELLS = 400_000

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

# A thread takes this many rows at a time, so a thread on a busy core simply takes fewer.
_BATCH = 16
_NEXT_ROW, _INEXACT, _INVALID = range(3)


def open_market(fields: CostFields, rows: int) -> tuple[Shortlists, bool, bool]:
    """Returns the shortlists, with room for `rows` of them, and two facts about the costs.

    These are whether all are whole and small enough to add exactly, and whether all are in range.
    """
    shortlists = (
        np.zeros(rows, np.int64),
        np.empty((rows, CAPACITY), np.uint32),
        np.empty((rows, CAPACITY), np.float64),
        np.zeros(rows, np.float64),
    )
    tally = np.zeros(3, np.int64)
    if fields[-2] * fields[-1] >= SHARED_CELLS and _CORES > 1:
        _run_twice(lambda: shortlist_rows(fields, shortlists, tally))
    else:
        shortlist_rows(fields, shortlists, tally)
    return shortlists, not tally[_INEXACT], not tally[_INVALID]


def _run_twice(work: Callable[[], None]) -> None:
    """Run `work` here and in a new thread. A pool's threads would not survive a fork.

    Waiting for a `threading.Thread` to start would cost as much as it saves. So this waits only
    for work that is under way, and a thread that starts after that does nothing.
    """
    may_help, shared = _thread.allocate_lock(), [work]

    def help_out() -> None:
        if may_help.acquire(blocking=False):
            try:
                shared[0]()
            finally:
                may_help.release()

    with suppress(RuntimeError):  # If no thread can start, this one does all the work.
        _thread.start_new_thread(help_out, ())
    work()
    may_help.acquire()
    shared.clear()  # A late thread must not keep a copy of the matrix in memory.


@entry
def shortlist_rows(fields: CostFields, shortlists: Shortlists, tally: Indices) -> None:
    """Shortlist batches of rows until none is left. Several threads may call this at once."""
    costs = Costs(*fields)
    size, nobody = round_up(costs.columns, 2 * WIDTH), tally[:0]
    listed, columns, listed_costs, bound = shortlists
    row_costs, price = vectors(size, np.inf), vectors(size, 0.0)
    market = Market(
        costs, row_costs, price, nobody, nobody, price[:0], listed, columns, listed_costs, bound
    )
    whole, in_range = True, True
    first = _fetch_and_add(tally, _NEXT_ROW, _BATCH)
    while first < costs.rows:
        for row in range(first, min(first + _BATCH, costs.rows)):
            draw_up(market, row, row + 1)
            whole, row_in_range = survey(costs, row_costs[: costs.columns], whole)
            in_range &= row_in_range
        first = _fetch_and_add(tally, _NEXT_ROW, _BATCH)
    _fetch_and_add(tally, _INEXACT, not whole)
    _fetch_and_add(tally, _INVALID, not in_range)


@instruction
def _fetch_and_add(_: Any, array: Any, index: Any, amount: Any) -> Any:
    """Add to `array[index]` in one step that no thread can interrupt, and return its old value."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [values[1]]), values[2], "monotonic")

    return types.int64(array, types.int64, types.int64), emit
