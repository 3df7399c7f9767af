"""Solve a small matrix by augmenting paths over whole rows, where shortlists would not pay."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auction_core.solver.exact.compiling import entry, inlined, kernel
from auction_core.solver.exact.costs import (
    LARGEST,
    Costs,
    Floats,
    Indices,
    read_row,
    survey,
    whole_limit,
)
from auction_core.solver.exact.lanes import (
    WIDTH,
    add,
    equal,
    first_lane,
    least,
    lesser,
    load,
    round_up,
    spread,
    store,
    vectors,
)
from auction_core.solver.exact.market import INFEASIBLE, NOBODY, OUT_OF_RANGE, SOLVED

# Rows that tie are scanned together, but no more than this before looking for a free column.
_BATCH = 4

# A few rounds of bids seat most rows more cheaply than paths do. More would be a price war.
_ROUNDS = 4


class _Table(NamedTuple):
    """Invariant: no column takes a row less outlay, cost plus price, than the one that it holds."""

    costs: Floats  # row after row, then zeros
    columns: int
    price: Floats  # padded to whole vectors with inf, which hides what follows a row
    keys: Floats  # the distance of each column in a search, and NaN once it is taken
    offset: Floats  # what each row reached adds to an outlay to make a distance
    distance: Floats  # of each row reached
    free: Indices  # a bit for each column without an owner, 64 to a word
    owner: Indices
    held: Indices
    reached: Indices  # rows, nearest first
    taken: Indices  # the column by which each of them was reached


@entry
def assign_small(
    cells: NDArray[np.uint8],
    dtype: int,
    forbidden: NDArray[np.bool_],
    scale: float,
    columns: int,
    integers: bool,
) -> tuple[int, Indices, Floats]:
    """Does what `strategy.assign` does, on a copy of the costs."""
    rows, size = len(cells), round_up(columns, 2 * WIDTH)
    room = vectors(4 * size, np.inf)
    indices = np.empty(5 * size, np.int64)
    table = _Table(
        np.empty(rows * columns + WIDTH, np.float64),
        columns,
        room[:size],
        room[size : 2 * size],
        room[2 * size : 3 * size],
        room[3 * size :],
        indices[:size],
        indices[size : 2 * size],
        indices[2 * size : 2 * size + rows],
        indices[3 * size : 4 * size],
        indices[4 * size :],
    )
    outcome, stuck = _solve(Costs(cells, dtype, forbidden, scale, rows, columns), table, integers)
    return outcome, table.reached[:stuck] if stuck else table.held, table.price[:columns]


@inlined
def _solve(costs: Costs, table: _Table, integers: bool) -> tuple[int, int]:
    """Returns the outcome, and how many of the rows reached are stuck."""
    for row in range(costs.rows):
        read_row(costs, row, table.costs[row * costs.columns :])
    store(table.costs, costs.rows * costs.columns, spread(0.0))
    whole, in_range = survey(costs, table.costs, True)
    if not (whole if integers else in_range):
        return OUT_OF_RANGE, 0

    has_head_start = True
    while True:
        stuck = _seat_all(table, has_head_start, whole_limit(costs) if whole else LARGEST)
        if stuck:
            return INFEASIBLE, stuck
        if whole or not has_head_start or _is_precise(table):
            break
        has_head_start = False  # Paths alone raise no price further than they must.

    level = np.inf
    for column in range(costs.columns):
        level = min(level, table.price[column])
    for column in range(costs.columns):
        table.price[column] -= level
    return SOLVED, 0


@inlined
def _seat_all(table: _Table, has_head_start: bool, highest: float) -> int:
    """Seat every row, or return how many of the rows reached are stuck.

    The head start sets prices by column minima and by bids up to `highest`, before any search.
    """
    rows = len(table.held)
    for column in range(table.columns):
        table.price[column], table.owner[column] = 0.0, NOBODY
    for block in range(len(table.price) >> 6):
        table.free[block] = -1
    if has_head_start and rows == table.columns:
        _reduce_columns(table)
    for row in range(rows):
        table.held[row] = NOBODY
        _claim(table, row)
    for _ in range(_ROUNDS if has_head_start else 0):
        for row in range(rows):
            if table.held[row] == NOBODY:
                _bid(table, row, highest)
    for row in range(rows):
        if table.held[row] == NOBODY:
            stuck = _augment(table, row)
            if stuck:
                return stuck
    return 0


@inlined
def _is_precise(table: _Table) -> bool:
    """Whether the prices are small enough not to have drowned any chosen cost in rounding."""
    highest, smallest, total = 0.0, np.inf, 0.0
    for row in range(len(table.held)):
        cost = abs(table.costs[row * table.columns + table.held[row]])
        highest = max(highest, abs(table.price[table.held[row]]))
        smallest, total = min(smallest, cost), total + cost
    return highest <= min(2.0**24 * smallest, 2.0**8 * total / len(table.held))


@inlined
def _reduce_columns(table: _Table) -> None:
    """Price each column so that its least outlay is zero, which spreads the rows' first choices.

    It needs a square matrix, because spare columns must keep a price of zero.
    """
    for start in range(0, table.columns, WIDTH):
        minima = spread(np.inf)
        for row in range(table.columns):
            minima = lesser(load(table.costs, row * table.columns + start), minima)
        store(table.keys, start, minima)
    for column in range(table.columns):
        table.price[column] = -table.keys[column] if table.keys[column] < np.inf else 0.0


@inlined
def _claim(table: _Table, row: int) -> float:
    """Give a row the first free column among its best, if there is one.

    Returns the row's least outlay, and leaves all its outlays in `keys`.
    """
    minima = spread(np.inf)
    for start in range(0, table.columns, WIDTH):
        outlays = add(load(table.costs, row * table.columns + start), load(table.price, start))
        store(table.keys, start, outlays)
        minima = lesser(outlays, minima)
    best = least(minima)
    column = _free_at(table, best) if best < np.inf else NOBODY
    if column != NOBODY:
        table.owner[column], table.held[row] = row, column
        table.free[column >> 6] ^= 1 << (column & 63)
    return float(best)


@inlined
def _bid(table: _Table, row: int, highest: float) -> None:
    """Seat a row on its best column, and raise the price by its margin, up to `highest`."""
    best = _claim(table, row)
    if table.held[row] != NOBODY or best == np.inf:
        return
    start = 0
    while not _equal_keys(table, start, best):
        start += 2 * WIDTH
    column = start + first_lane(_equal_keys(table, start, best))
    table.keys[column] = np.inf
    second = _relax(table, 0, 0)
    table.price[column] = min(table.price[column] + (second - best), highest)
    table.held[table.owner[column]] = NOBODY
    table.owner[column], table.held[row] = row, column


@kernel
def _augment(table: _Table, root: int) -> int:
    """Seat a row by Dijkstra's search, or return how many of the rows reached are stuck."""
    for start in range(0, table.columns, WIDTH):
        store(table.keys, start, spread(np.inf))
    table.reached[0], table.offset[0] = root, 0.0
    scanned, count = 0, 1
    while True:
        batch = min(count - scanned, _BATCH)
        key = _relax(table, scanned, scanned + batch)
        scanned += batch
        if scanned < count and key > table.distance[scanned]:
            continue
        if key == np.inf:
            return count
        column = _free_at(table, key)
        if column != NOBODY:
            break
        count = _take(table, key, count)

    _shift(table, column, key, scanned)
    for place in range(1, count):
        table.price[table.taken[place]] += max(key - table.distance[place], 0.0)
    return 0


@inlined
def _shift(table: _Table, column: int, key: float, scanned: int) -> None:
    """Move each row on the path to its next column, from the free column back to the root.

    The search does not note the row from which it reached a column. That row is an earlier one
    for which the same sum gives the same key, so one walk back finds them all.
    """
    table.free[column >> 6] ^= 1 << (column & 63)
    for place in range(scanned - 1, -1, -1):
        row = table.reached[place]
        outlay = table.costs[row * table.columns + column] + table.price[column]
        if outlay + table.offset[place] == key:
            table.owner[column] = row
            table.held[row], column = column, table.held[row]
            key = table.distance[place]


@inlined
def _relax(table: _Table, first: int, last: int) -> float:
    """Lower the keys by way of the rows `reached[first:last]`. Returns the least not yet taken."""
    minima = spread(np.inf)
    for start in range(0, table.columns, WIDTH):
        keys = load(table.keys, start)
        for place in range(first, last):
            costs = load(table.costs, table.reached[place] * table.columns + start)
            outlays = add(costs, load(table.price, start))
            keys = lesser(add(outlays, spread(table.offset[place])), keys)
        store(table.keys, start, keys)
        minima = lesser(keys, minima)
    return float(least(minima))


@inlined
def _take(table: _Table, key: float, count: int) -> int:
    """Add the owners of all the columns with this key to the `count` rows reached."""
    for start in range(0, table.columns, 2 * WIDTH):
        mask = _equal_keys(table, start, key)
        while mask:
            column = start + first_lane(mask)
            mask &= mask - 1
            row = table.owner[column]
            outlay = table.costs[row * table.columns + column] + table.price[column]
            table.reached[count], table.taken[count] = row, column
            table.distance[count], table.offset[count] = key, key - outlay
            table.keys[column] = np.nan
            count += 1
    return count


@inlined
def _equal_keys(table: _Table, start: int, key: float) -> int:
    """The mask of the columns with this key, in two vectors."""
    low, high = load(table.keys, start), load(table.keys, start + WIDTH)
    return int(equal(low, spread(key)) | equal(high, spread(key)) << WIDTH)


@inlined
def _free_at(table: _Table, key: float) -> int:
    """The first free column that has this key, or NOBODY."""
    for start in range(0, table.columns, 2 * WIDTH):
        mask = _equal_keys(table, start, key) & table.free[start >> 6]
        if mask:
            return int(start + first_lane(mask))
    return NOBODY
