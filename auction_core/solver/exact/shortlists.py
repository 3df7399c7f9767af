"""Keep each row's few cheapest columns, so that most bids and searches never read the row."""

import numpy as np

from auction_core.solver.exact.compiling import inlined, kernel
from auction_core.solver.exact.costs import prefetch, read_row
from auction_core.solver.exact.lanes import (
    WIDTH,
    add,
    below,
    count_lanes,
    equal,
    first_lane,
    lesser,
    load,
    ranked,
    spread,
)
from auction_core.solver.exact.market import NOBODY, Market

CAPACITY = 32

# So many places of a list are written for each 64 columns, needed or not. A loop over just the
# columns found would end where the processor cannot predict it, which costs more.
_AT_ONCE = 4


@kernel
def draw_up(market: Market, row: int, upcoming: int) -> None:
    """Read a row into `row_costs` and shortlist it at the present prices.

    Afterwards no listed outlay exceeds the bound, so the row's best columns are listed. The
    `upcoming` row is fetched from memory meanwhile.
    """
    costs, price, size = market.row_costs, market.price, len(market.price)
    columns = market.listed_columns[row]
    read_row(market.costs, row, costs)

    # Each lane's minimum is a different column's outlay, so at least `wanted` columns are within
    # the bound, and seldom many more. The longer a row takes to read, the more a list saves.
    wanted = min(6 + size // 100, 16)
    minima = spread(np.inf)
    for start in range(0, size, WIDTH):
        prefetch(market.costs, upcoming, 4 * start)
        minima = lesser(add(load(costs, start), load(price, start)), minima)
    bound = ranked(minima, wanted)

    count = 0
    for start in range(0, size, 2 * WIDTH):
        mask = 0
        for half in (0, WIDTH):
            prefetch(market.costs, upcoming, 4 * (size + start + half))
            outlays = add(load(costs, start + half), load(price, start + half))
            mask |= below(outlays, spread(bound)) << half
        found = count_lanes(mask)
        if found <= _AT_ONCE and count <= CAPACITY - _AT_ONCE:
            for place in range(_AT_ONCE):
                columns[np.uint64(count + place)] = start + first_lane(mask)
                mask &= mask - 1
            count += found
        while mask:
            column = start + first_lane(mask)
            mask &= mask - 1
            if count < CAPACITY:
                columns[count] = column
                count += 1
            else:
                bound = min(bound, _displace(market, row, column))
    if count < wanted and bound < np.inf:
        count = _add_ties(market, row, bound, count, wanted)

    for place in range(count):
        market.listed_costs[row, place] = costs[columns[place]]
    market.listed[row], market.bound[row] = count, bound


@inlined
def _displace(market: Market, row: int, column: int) -> float:
    """Offer a column to a full shortlist, and return the outlay on the one left out."""
    columns = market.listed_columns[row]
    worst, dearest = NOBODY, market.row_costs[column] + market.price[column]
    for place in range(CAPACITY):
        outlay = market.row_costs[columns[place]] + market.price[columns[place]]
        if outlay > dearest:
            worst, dearest = place, outlay
    if worst != NOBODY:
        columns[worst] = column
    return float(dearest)


@inlined
def _add_ties(market: Market, row: int, bound: float, count: int, wanted: int) -> int:
    """Fill a shortlist with columns exactly at the bound, and return its new length.

    The search starts from the diagonal, so that rows which are alike list different columns.
    """
    turn = row % WIDTH
    start = row - turn
    for _ in range(len(market.price) // WIDTH):
        mask = equal(add(load(market.row_costs, start), load(market.price, start)), spread(bound))
        mask = (mask >> turn | mask << WIDTH - turn) & (1 << WIDTH) - 1
        while mask:
            market.listed_columns[row, count] = start + (first_lane(mask) + turn) % WIDTH
            mask &= mask - 1
            count += 1
            if count == wanted:
                return count
        start = start + WIDTH if start + WIDTH < len(market.price) else 0
    return count


@inlined
def best_two(market: Market, row: int) -> tuple[int, float, float]:
    """The place of the best column on a shortlist, the outlay on it, and the next best outlay."""
    chosen, best, second = 0, np.inf, np.inf
    for place in range(market.listed[row]):
        outlay = market.listed_costs[row, place] + market.price[market.listed_columns[row, place]]
        worse = outlay if outlay > best else best
        second = worse if worse < second else second
        chosen = place if outlay < best else chosen
        best = outlay if outlay < best else best
    return chosen, best, second


@inlined
def least_outlay(market: Market, row: int) -> float:
    """No column takes less outlay than this."""
    return float(min(best_two(market, row)[1], market.bound[row]))


@inlined
def claim(market: Market, row: int) -> bool:
    """Give a row a free listed column with which it is content, if there is one."""
    best = least_outlay(market, row)
    for place in range(market.listed[row]):
        column = market.listed_columns[row, place]
        outlay = market.listed_costs[row, place] + market.price[column]
        if outlay == best and market.owner[column] == NOBODY:
            market.owner[column], market.held[row], market.outlay[row] = row, column, best
            return True
    return False
