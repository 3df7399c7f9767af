"""Find nearly optimal prices by Bertsekas's forward auction with ε-scaling.

Nothing here decides whether the answer is right: any prices are a sound start for the augmenting
paths. So the auction may give up on a phase, and its constants affect only speed.
"""

import math

import numpy as np

from auction_core.solver.exact.compiling import inlined, kernel
from auction_core.solver.exact.costs import LARGEST, Floats, Indices
from auction_core.solver.exact.market import NOBODY, Market, release
from auction_core.solver.exact.shortlists import best_two, draw_up, least_outlay

# ε is measured against the depth of a shortlist: the outlay between its best column and its bound.
_FIRST_EPSILON = 1 / 8
_LAST_EPSILON = 1 / 256
_STEP = 4
_MOST_PHASES = 48

# The bids per row after which a phase counts as a price war, which a larger ε ends sooner.
_FIRST_PATIENCE = 6
_PATIENCE = 64
_BIDS_PER_READ = 4

# A row whose second choice is very dear could offer as much, and make prices too large to be exact.
_LARGEST_RAISE = 64

_SAMPLED_ROWS = 12


@kernel
def bid_up_prices(market: Market, whole: bool, paid: Floats, waiting: Indices) -> None:
    """Raise prices until they are nearly optimal, and leave only content rows holding columns.

    `paid` is room for the cost of the column that each row holds, `waiting` for the bidders.
    """
    size = len(market.held)
    for row in range(size):
        release(market, row)
    depth, magnitude = _sample(market)
    grain = 1.0 if whole else max(magnitude * 2.0**-52, 2.0**-1000)

    # The last few bidders of a phase take many of its bids, so no phase waits for them. The first
    # leaves more of them, because it only finds the scale of the prices.
    epsilon, patience, stragglers = depth * _FIRST_EPSILON, _FIRST_PATIENCE, size // 64
    for _ in range(_MOST_PHASES):
        count = _call_bidders(market, epsilon, paid, waiting)
        if not _bid(market, epsilon, paid, waiting, count, patience * size, stragglers):
            epsilon = min(epsilon * _STEP, LARGEST)
        elif epsilon <= grain / 8 or epsilon <= _sample(market)[0] * _LAST_EPSILON:
            break
        else:
            epsilon, patience, stragglers = epsilon / _STEP, _PATIENCE, size // 256

    # With prices as coarse as the costs, sums of the two are exact wherever sums of costs are.
    for index in range(size):
        if market.price[index] < grain * 2.0**52:
            market.price[index] = np.ceil(market.price[index] / grain) * grain
        if whole:
            market.bound[index] = np.ceil(market.bound[index])
    _call_bidders(market, 0.0, paid, waiting)


@kernel
def _call_bidders(market: Market, epsilon: float, paid: Floats, waiting: Indices) -> int:
    """Release the rows that are more than ε from content. Queue and count all that hold nothing."""
    size = len(market.held)

    # Dummies would bid the cheapest columns up to one level, ε at a time. Go straight there.
    level = 0.0
    for row in range(market.costs.rows, size):
        if market.held[row] != NOBODY:
            level = max(level, market.price[market.held[row]])
    for index in range(size):
        market.price[index] = max(market.price[index], level)
        if index >= market.costs.rows:
            market.bound[index] = max(market.bound[index], level)

    count = 0
    for row in range(size):
        if market.held[row] != NOBODY:
            market.outlay[row] = paid[row] + market.price[market.held[row]]
            if market.outlay[row] <= least_outlay(market, row) + epsilon:
                continue
            release(market, row)
        waiting[count] = row
        count += 1
    return count


@inlined
def _bid(
    market: Market,
    epsilon: float,
    paid: Floats,
    waiting: Indices,
    count: int,
    patience: int,
    stragglers: int,
) -> bool:
    """Take bids until only stragglers wait. Returns False if patience ran out first.

    Invariant: a row that holds a column is within ε of content.
    """
    while count > stragglers:
        if patience < 0:
            return False
        patience -= count
        bidders, count = count, 0
        for turn in range(bidders):
            row = waiting[turn]
            place, best, second = best_two(market, row)
            if best > market.bound[row] + epsilon / 2:
                draw_up(market, row, waiting[min(turn + 1, bidders - 1)])
                patience -= _BIDS_PER_READ
                place, best, second = best_two(market, row)
            if best == np.inf:
                return False

            # The textbook adds ε to every margin. A row that bids only its margin stays content,
            # and need not bid again in the next phase.
            margin = min(min(second, market.bound[row]) - best, _LARGEST_RAISE * epsilon)
            column = market.listed_columns[row, place]
            market.price[column] += max(margin, epsilon + min(margin, 0.0))
            loser = market.owner[column]
            market.owner[column], market.held[row] = row, column
            paid[row] = market.listed_costs[row, place]
            if loser != NOBODY:
                market.held[loser] = NOBODY
                waiting[count] = loser
                count += 1
    return True


@kernel
def _sample(market: Market) -> tuple[float, float]:
    """The typical depth of a fresh shortlist, and the typical magnitude of a cost on it.

    Both are geometric means, which a few huge costs hardly move, rounded to powers of two.
    """
    depths = magnitudes = 0.0
    count, step = 0, 1 + market.costs.rows // _SAMPLED_ROWS
    for row in range(0, market.costs.rows, step):
        draw_up(market, row, row + step)
        place, best, second = best_two(market, row)
        depth = (market.bound[row] if market.bound[row] < np.inf else second) - best
        if 0 < depth < np.inf:
            depths += math.log2(depth)
            magnitudes += math.log2(abs(market.listed_costs[row, place]) + depth)
            count += 1
    count = max(count, 1)
    return 2.0 ** np.floor(depths / count), 2.0 ** np.floor(magnitudes / count)
