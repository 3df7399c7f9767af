"""Solve a minimisation: seat the rows that do not compete, auction if many do, finish by paths."""

import numpy as np
from numpy.typing import NDArray

from auction_core.solver.exact.auction import bid_up_prices
from auction_core.solver.exact.compiling import allocating, entry, inlined
from auction_core.solver.exact.costs import Costs, Floats, Indices, survey
from auction_core.solver.exact.frontier import Frontier
from auction_core.solver.exact.lanes import WIDTH, round_up, vectors
from auction_core.solver.exact.market import INFEASIBLE, NOBODY, OUT_OF_RANGE, SOLVED, Market
from auction_core.solver.exact.paths import Search, augment
from auction_core.solver.exact.shortlists import CAPACITY, claim, draw_up

# Paths alone are quicker when few rows compete, as among many ties or with columns to spare. They
# get this many steps per row to prove it.
_FEW = 1 / 8
_TRIAL_STEPS = 24

# An auction needs a square matrix. Beyond this many columns per row, dummies cost too much.
_WIDEST_AUCTION = 4


@entry
def assign(
    cells: NDArray[np.uint8],
    dtype: int,
    forbidden: NDArray[np.bool_],
    scale: float,
    columns: int,
    integers: bool,
) -> tuple[int, Indices, Floats]:
    """Returns the outcome, each row's column (or the rows that are stuck), and the prices.

    OUT_OF_RANGE means a cost that is NaN or too large: for `integers`, too large to be exact.
    """
    rows = len(cells)
    may_auction = columns <= _WIDEST_AUCTION * rows
    market, search = _allocate(Costs(cells, dtype, forbidden, scale, rows, columns), may_auction)
    price = market.price[:columns]

    while True:
        whole, in_range, unseated = _open(market)
        if not (whole if integers else in_range):
            return OUT_OF_RANGE, market.held, price

        steps = np.inf
        if may_auction:
            steps = _TRIAL_STEPS * rows if unseated <= _FEW * rows or rows < columns else 0.0
        seated, stuck = _finish(market, search, rows, steps)
        auctioned = not (seated or stuck)
        if auctioned:
            bid_up_prices(market, whole, search.distance, search.reached)
            _, stuck = _finish(market, search, columns, np.inf)
        if stuck:
            return INFEASIBLE, search.reached[:stuck], price
        if auctioned and not _precise(market, whole):
            may_auction = False  # Paths alone raise no price further than they must.
            continue
        _zero_spare_prices(market)
        return SOLVED, market.held[:rows], price


@inlined
def _open(market: Market) -> tuple[bool, bool, int]:
    """Shortlist every row at zero prices, and seat those whose best column is free.

    Returns whether the costs are whole and small enough to add exactly, whether they are all in
    range, and how many rows are left.
    """
    costs = market.costs
    for column in range(costs.columns):
        market.price[column], market.owner[column] = 0.0, NOBODY
    for row in range(len(market.held)):
        market.held[row], market.listed[row], market.bound[row] = NOBODY, 0, 0.0

    whole, in_range, unseated = True, True, 0
    for row in range(costs.rows):
        draw_up(market, row, row + 1)
        unseated += not claim(market, row)
        whole, row_in_range = survey(costs, market.row_costs, whole)
        in_range &= row_in_range
    return whole, in_range, unseated


@inlined
def _finish(market: Market, search: Search, rows: int, steps: float) -> tuple[bool, int]:
    """Seat the first `rows` within `steps`. Returns whether it did, and how many rows are stuck."""
    for row in range(rows):
        if market.held[row] == NOBODY:
            if steps <= 0:
                return False, 0
            work, stuck = augment(market, search, row)
            if stuck:
                return False, stuck
            steps -= work
    return True, 0


@inlined
def _precise(market: Market, whole: bool) -> bool:
    """Whether the prices are small enough not to have drowned the costs in rounding."""
    highest = total = 0.0
    drowned = False
    for row in range(len(market.held)):
        price = market.price[market.held[row]]
        highest = max(highest, price)
        if row < market.costs.rows:
            cost = abs(market.outlay[row] - price)
            total += cost
            if price > 2.0**32 * cost:  # A cost of zero has no digits to lose. Its rivals may.
                for place in range(market.listed[row]):
                    drowned |= 0 < 2.0**32 * abs(market.listed_costs[row, place]) < price
    if whole:
        return highest <= 2.0**51
    return not drowned and highest <= 2.0**12 * total / market.costs.rows


@inlined
def _zero_spare_prices(market: Market) -> None:
    """Lower all prices alike, so that the columns which dummies hold are free of charge."""
    level = np.inf
    for column in range(market.costs.columns):
        level = min(level, market.price[column])
    for column in range(market.costs.columns):
        spare = market.owner[column] >= market.costs.rows
        market.price[column] = 0.0 if spare else market.price[column] - level


@allocating
def _allocate(costs: Costs, dummies: bool) -> tuple[Market, Search]:
    rows = costs.columns if dummies else costs.rows
    size = round_up(costs.columns, 2 * WIDTH)
    items = size + round_up(rows, WIDTH)
    market = Market(
        costs,
        vectors(size, np.inf),
        vectors(size, 0.0),
        np.empty(costs.columns, np.int64),
        np.empty(rows, np.int64),
        np.empty(rows, np.float64),
        np.empty(rows, np.int64),
        np.empty((rows, CAPACITY), np.uint32),
        np.empty((rows, CAPACITY), np.float64),
        np.empty(rows, np.float64),
    )
    search = Search(
        Frontier(vectors(items, np.inf), vectors(round_up(items // WIDTH, WIDTH), np.inf)),
        np.empty(costs.columns, np.int64),
        np.empty(rows, np.int64),
        np.empty(rows, np.float64),
        np.empty(rows, np.int64),
    )
    return market, search
