"""A priority queue for Dijkstra's search: an array of keys, and the least of each block of them.

Lowering a key takes two stores and taking the least takes a few vector scans, so unlike a heap
it has no branches to mispredict.
"""

from typing import NamedTuple

import numpy as np

from auction_core.solver.exact.compiling import inlined
from auction_core.solver.exact.costs import Floats
from auction_core.solver.exact.lanes import WIDTH, equal, first_lane, least, lesser, load, spread


class Frontier(NamedTuple):
    """Invariant: `minima[b]` is the least key in block b. Both are padded to whole vectors."""

    keys: Floats  # inf until reached, and NaN once taken, which no comparison can lower
    minima: Floats


@inlined
def clear(frontier: Frontier) -> None:
    for block in range(len(frontier.keys) // WIDTH):
        frontier.minima[block] = np.inf
    for item in range(len(frontier.keys)):
        frontier.keys[item] = np.inf


@inlined
def put(frontier: Frontier, item: int, key: float) -> None:
    """Set an item's key, which must not rise."""
    index = np.uint64(item)
    block = index // np.uint64(WIDTH)
    frontier.keys[index] = key
    frontier.minima[block] = key if key < frontier.minima[block] else frontier.minima[block]


@inlined
def least_key(frontier: Frontier) -> float:
    lanes = load(frontier.minima, 0)
    for start in range(WIDTH, len(frontier.minima), WIDTH):
        lanes = lesser(load(frontier.minima, start), lanes)
    return float(least(lanes))


@inlined
def take(frontier: Frontier, key: float) -> int:
    """Remove and return the first item with the least key, which is `key`."""
    start = 0
    while not equal(load(frontier.minima, start), spread(key)):
        start += WIDTH
    block = start + first_lane(equal(load(frontier.minima, start), spread(key)))
    item = block * WIDTH + first_lane(equal(load(frontier.keys, block * WIDTH), spread(key)))
    frontier.keys[item] = np.nan
    frontier.minima[block] = least(lesser(load(frontier.keys, block * WIDTH), spread(np.inf)))
    return int(item)
