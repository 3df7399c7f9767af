"""Solve a minimisation: seat the rows that do not compete, auction if many do, finish by paths."""

import numpy as np
from numpy.typing import NDArray

from auction_core.solver.exact.auction import bid_up_prices
from auction_core.solver.exact.compiling import allocating, entry, inlined
from auction_core.solver.exact.costs import Costs, Floats, Indices
from auction_core.solver.exact.frontier import Frontier
from auction_core.solver.exact.lanes import WIDTH, round_up, vectors
from auction_core.solver.exact.market import INFEASIBLE, NOBODY, OUT_OF_RANGE, SOLVED, Market
from auction_core.solver.exact.opening import CostFields, Shortlists, open_market
from auction_core.solver.exact.paths import Search, augment
from auction_core.solver.exact.shortlists import claim
from auction_core.solver.exact.ties import seat_by_ties

# Paths alone are quicker when few rows compete, as among many ties or with columns to spare. They
# get this many steps per row to prove it.
_FEW = 1 / 8
_TRIAL_STEPS = 24

# An auction needs a square matrix. Beyond this many columns per row, dummies cost too much.
_WIDEST_AUCTION = 4

# An outcome beside those of `market`: the auction's prices have rounded costs away.
_IMPRECISE = -1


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
    fields = cells, dtype, forbidden, scale, rows, columns
    may_auction = columns <= _WIDEST_AUCTION * rows
    while True:
        shortlists, whole, in_range = open_market(fields, columns if may_auction else rows)
        if not (whole if integers else in_range):
            return OUT_OF_RANGE, np.empty(0, np.int64), np.empty(0)
        outcome, indices, prices = seat_rows(fields, shortlists, whole, may_auction)
        if outcome != _IMPRECISE:
            return outcome, indices, prices
        may_auction = False  # Paths alone raise no price further than they must.


@entry
def seat_rows(
    fields: CostFields, shortlists: Shortlists, whole: bool, may_auction: bool
) -> tuple[int, Indices, Floats]:
    """Does the rest of `assign`, from shortlists at zero prices."""
    market, search = _allocate(Costs(*fields), shortlists)
    rows, columns = market.costs.rows, market.costs.columns
    price = market.price[:columns]
    unseated = _seat_uncontested(market)

    steps = np.inf
    if may_auction:
        steps = _TRIAL_STEPS * rows if unseated <= _FEW * rows or rows < columns else 0.0
    if steps:
        seat_by_ties(market, search)
    seated, stuck = _finish(market, search, rows, steps)
    auctioned = not (seated or stuck)
    if auctioned:
        bid_up_prices(market, whole, search.distance, search.reached)
        _, stuck = _finish(market, search, columns, np.inf)
    if stuck:
        return INFEASIBLE, search.reached[:stuck], price
    if auctioned and not _precise(market, whole):
        return _IMPRECISE, market.held, price
    _zero_spare_prices(market)
    return SOLVED, market.held[:rows], price


@inlined
def _seat_uncontested(market: Market) -> int:
    """Seat the rows whose best column is free, and return how many are left."""
    for column in range(market.costs.columns):
        market.owner[column] = NOBODY
    for row in range(len(market.held)):
        market.held[row] = NOBODY
    unseated = 0
    for row in range(market.costs.rows):
        unseated += not claim(market, row)
    return unseated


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
def _allocate(costs: Costs, shortlists: Shortlists) -> tuple[Market, Search]:
    listed, listed_columns, listed_costs, bound = shortlists
    rows = len(listed)
    size = round_up(costs.columns, 2 * WIDTH)
    items = size + round_up(rows, WIDTH)
    market = Market(
        costs,
        vectors(size, np.inf),
        vectors(size, 0.0),
        np.empty(costs.columns, np.int64),
        np.empty(rows, np.int64),
        np.empty(rows, np.float64),
        listed,
        listed_columns,
        listed_costs,
        bound,
    )
    search = Search(
        Frontier(vectors(items, np.inf), vectors(round_up(items // WIDTH, WIDTH), np.inf)),
        np.empty(costs.columns, np.int64),
        np.empty(rows, np.int64),
        np.empty(rows, np.float64),
        np.empty(rows, np.int64),
    )
    return market, search
