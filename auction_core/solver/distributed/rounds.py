"""The rounds of the auction, compiled: offers, revision and award, as in the game's rules.

Amounts are whole numbers of units. The kernels share one file because Numba's cache does not
notice a change to a function that a kernel calls in another.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auction_core.solver.caching import cached
from auction_core.solver.distributed.seating import Integers, Lines

# While benefits and prices stay within ±CEILING, no sum overflows, and every allowed cell has a
# profit above NO_PROFIT and every forbidden cell one below it.
CEILING = 2**60
NO_PROFIT = -3 * CEILING
FORBIDDEN = -5 * CEILING

_CHUNK = 64
"""Cells scanned together. Fewer waste the vectors, and more lengthen the search of the best."""

NOBODY = -1
RESERVED = -2
"""The partner of a prize that the blackboard has set aside."""


class Side(NamedTuple):
    """The tasks or the assets. The price of a bidder is its profit, the paper's π."""

    benefits: Integers
    lines: Lines
    prices: Integers
    partners: Integers


class AuctionTerms(NamedTuple):
    epsilon: int
    lone_raise: int
    """The raise of a bidder with a single allowed prize."""


class Bids(NamedTuple):
    bidders: NDArray[np.int32]
    prizes: Integers
    amounts: Integers


class RoundLog(NamedTuple):
    """For each round: its bids and awards, and which side bid, 0 or 1."""

    bids: Integers
    awards: Integers
    sides: Integers


@cached()
def play(
    bidding: Side, prizes: Side, terms: AuctionTerms, until: int, bids: Bids, rounds: RoundLog
) -> tuple[int, bool]:
    """Play until at most `until` bidders are unassigned, or `bids` or `rounds` is full.

    Returns the rounds played, and whether the amounts still fit.

    Invariant (B.7): whoever holds a prize is within ε of its best profit.
    """
    unassigned = np.empty(len(bidding.partners), np.int32)
    leaders = np.empty(len(prizes.partners), np.int64)
    played = made = 0
    while played < len(rounds.bids):
        count = _list_unassigned(bidding.partners, unassigned)
        end = made + count
        if count <= until or end > len(bids.bidders):
            break
        now = Bids(bids.bidders[made:end], bids.prizes[made:end], bids.amounts[made:end])
        for place in range(count):
            now.bidders[place] = unassigned[place]
        if not make_bids(bidding, prizes.prices, terms, now):
            return played, False
        awards, unreserved = award(bidding, prizes, now, leaders)
        if unreserved:
            _reserve(bidding, prizes, unreserved)
        rounds.bids[played], rounds.awards[played] = count, awards + unreserved
        played, made = played + 1, end
    return played, True


@cached()
def make_bids(bidding: Side, prices: Integers, terms: AuctionTerms, bids: Bids) -> bool:
    """Steps 1 and 2: each seat's offer from its own cells, and the bid revised from the offers.

    Invariant: `best` and `second` are the two highest profits among the seats heard so far.
    """
    band, first, seat, start, stop = bidding.lines
    benefits, profits = bidding.benefits, bidding.prices
    for place, bidder in enumerate(bids.bidders):
        line = benefits[bidder]
        revised = offer = (NOBODY, NO_PROFIT, NO_PROFIT)
        last = first[band[bidder] + 1] - 1
        for stretch in range(first[band[bidder]], last + 1):
            offer = _combine(offer, _scan(line, prices, start[stretch], stop[stretch]))
            if stretch == last or seat[stretch + 1] != seat[stretch]:
                revised = _combine(revised, offer)
                offer = (NOBODY, NO_PROFIT, NO_PROFIT)
        prize, best, second = revised
        rise = best - second + terms.epsilon if second > NO_PROFIT else terms.lone_raise  # B.11
        bids.prizes[place], bids.amounts[place] = prize, prices[prize] + rise
        profits[bidder] = best
        if prices[prize] + rise > CEILING or best > CEILING:
            return False
    return True


@cached()
def award(bidding: Side, prizes: Side, bids: Bids, leaders: Integers) -> tuple[int, int]:
    """Step 3 (B.12). Returns how many prizes were awarded, and how many of them were reserved.

    Invariant: `leaders` has the place of each prize's highest bid so far. Bids come in order of
    bidder, so among equal bids the lowest-numbered bidder stays in the lead.
    """
    for prize in bids.prizes:
        leaders[prize] = NOBODY
    for place, prize in enumerate(bids.prizes):
        if leaders[prize] == NOBODY or bids.amounts[place] > bids.amounts[leaders[prize]]:
            leaders[prize] = place
    awards = reserved = 0
    for place, prize in enumerate(bids.prizes):
        if leaders[prize] != place:
            continue
        bidder, holder = bids.bidders[place], prizes.partners[prize]
        if holder >= 0:
            bidding.partners[holder] = NOBODY
        bidding.partners[bidder], prizes.partners[prize] = prize, bidder
        bidding.prices[bidder] -= bids.amounts[place] - prizes.prices[prize]
        prizes.prices[prize] = bids.amounts[place]
        awards += 1
        reserved += holder == RESERVED
    return awards, reserved


@cached(inline="always")
def _scan(line: Integers, prices: Integers, start: int, stop: int) -> tuple[int, int, int]:
    """B.8 to B.10 on one stretch: the lowest-numbered best prize, its profit, and the next best.

    One pass finds the best chunk, and only that is searched. Loops without branches, over
    unsigned indices, compile to vector instructions.
    """
    best = second = NO_PROFIT
    first = start
    for chunk in range(start, stop, _CHUNK):
        most = NO_PROFIT
        for cell in range(np.uint64(chunk), np.uint64(min(chunk + _CHUNK, stop))):
            most = max(most, line[cell] - prices[cell])
        first = chunk if most > best else first
        best, second = max(best, most), max(second, min(best, most))
    prize, ties = np.int64(stop), 0
    for cell in range(np.uint64(first), np.uint64(min(first + _CHUNK, stop))):
        profit = line[cell] - prices[cell]
        prize = min(prize, np.int64(cell) if profit == best else np.int64(stop))
        second = max(second, NO_PROFIT if profit == best else profit)
        ties += profit == best
    return int(prize), best, best if ties > 1 else second


@cached()
def _combine(one: tuple[int, int, int], other: tuple[int, int, int]) -> tuple[int, int, int]:
    """Table IV: the best profit of both wins, and the best of the rest comes second."""
    if other[1] > one[1] or (other[1] == one[1] and other[0] < one[0]):
        one, other = other, one
    return one[0], one[1], max(one[2], other[1])


@cached()
def _list_unassigned(partners: Integers, unassigned: NDArray[np.int32]) -> int:
    count = 0
    for bidder, partner in enumerate(partners):
        if partner == NOBODY:
            unassigned[count] = bidder
            count += 1
    return count


@cached()
def _reserve(bidding: Side, prizes: Side, count: int) -> None:
    """Set aside the cheapest prizes, free ones first, in place of `count` that bidders took.

    Invariant: the reserved prizes share one price, and no prize is cheaper. That is what makes
    a rectangular assignment optimal when prices did not start at 0. It takes no cell to know.
    """
    prices, holders = prizes.prices, prizes.partners
    floor = 0
    for _ in range(count):
        cheapest, least = 0, 4 * CEILING
        for prize in range(len(prices)):
            rank = 2 * prices[prize] + (holders[prize] != NOBODY)
            if rank < least and holders[prize] != RESERVED:
                cheapest, least = prize, rank
        if holders[cheapest] != NOBODY:
            bidding.partners[holders[cheapest]] = NOBODY
        holders[cheapest], floor = RESERVED, prices[cheapest]
    for prize in range(len(prices)):
        prices[prize] = max(prices[prize], floor)
