"""The auction from start to end: a phase for each ε, within the limits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from auction_core.errors import InputError
from auction_core.solver.distributed.limits import BID_LIMIT
from auction_core.solver.distributed.rounds import (
    NOBODY,
    RESERVED,
    AuctionTerms,
    Bids,
    RoundLog,
    Side,
    play,
)
from auction_core.solver.distributed.seating import Integers, Lines, Seating
from auction_core.solver.distributed.units import Scaled

# Compiled code comes back after this many bids, so that Ctrl+C and the limits are heard.
_BATCH = 2**16


@dataclass(frozen=True)
class Batch:
    """Some rounds in a row and their bids. The arrays are reused for the next batch."""

    rounds: RoundLog
    bids: Bids


def opening_sides(matrix: Scaled, seating: Seating) -> tuple[Side, Side]:
    """The bidders and the prizes, with every price at 0."""
    benefits = matrix.benefits if seating.direction == "forward" else matrix.benefits.T
    bidders, prizes = benefits.shape
    lines = np.ascontiguousarray(benefits)
    turned = np.ascontiguousarray(benefits.T) if seating.alternating else lines
    return _side(lines, seating.sides[0], bidders), _side(turned, seating.sides[1], prizes)


def play_phases(
    sides: tuple[Side, Side], matrix: Scaled, alternating: bool, round_limit: int
) -> Iterator[Batch]:
    """Play every phase on `sides`, which end up holding the assignment and the prices."""
    bidders, prizes = sides
    size = max(_BATCH, len(bidders.partners))
    bids = Bids(np.empty(size, np.int32), *np.empty((2, size), np.int64))
    rounds = np.empty((3, size), np.int64)
    rounds_left, bids_left = round_limit, BID_LIMIT
    for phase, epsilon in enumerate(matrix.epsilons):
        if phase:
            _reopen(bidders, prizes)
        terms = AuctionTerms(epsilon, matrix.lone_raise)
        for side, until in _stints(bidders, alternating):
            if rounds_left <= 0:
                raise _price_war(f"{round_limit:,} rounds", matrix)
            if bids_left <= 0:
                raise _price_war(f"{BID_LIMIT:,} bids", matrix)
            room = RoundLog(*rounds[:, :rounds_left])
            played, fits = play(sides[side], sides[1 - side], terms, until, bids, room)
            if not fits:
                raise InputError(
                    "The prices have outgrown the auction's whole numbers. Round the cells to "
                    "fewer digits, or use the exact solver."
                )
            batch = RoundLog(*rounds[:, :played])
            batch.sides[:] = side
            made = int(batch.bids.sum())
            yield Batch(batch, Bids(bids.bidders[:made], bids.prizes[:made], bids.amounts[:made]))
            rounds_left, bids_left = rounds_left - played, bids_left - made
    if RESERVED in prizes.partners:
        # A prize that nobody wants costs nothing.
        prizes.prices[:] -= prizes.prices.min()


def _stints(bidders: Side, alternating: bool) -> Iterator[tuple[int, int]]:
    """The side that is to bid, and down to how many unassigned, for as long as any are left.

    The sides may change only after the assignment has grown, or the auction need not end. To
    change at every growth takes n³ bids on a matrix of ties, so each side halves the unassigned.
    """
    side, until = 0, len(bidders.partners) // 2 if alternating else 0
    while unassigned := int(np.count_nonzero(bidders.partners == NOBODY)):
        if unassigned <= until:
            side, until = 1 - side, unassigned // 2
        yield side, until


def _side(benefits: Integers, lines: Lines, count: int) -> Side:
    return Side(benefits, lines, np.zeros(count, np.int64), np.full(count, NOBODY, np.int64))


def _reopen(bidders: Side, prizes: Side) -> None:
    """Keep the prices and drop the assignment. Prizes to spare, the cheapest, are set aside."""
    bidders.partners[:] = prizes.partners[:] = NOBODY
    if spare := len(prizes.partners) - len(bidders.partners):
        cheapest = np.argsort(prizes.prices, kind="stable")[:spare]
        prizes.partners[cheapest] = RESERVED
        prizes.prices[cheapest] = prizes.prices[cheapest[-1]]


def _price_war(limit: str, matrix: Scaled) -> InputError:
    if len(matrix.epsilons) > 1:
        return InputError(f"The auction stopped at its limit of {limit}. Use the exact solver.")
    return InputError(
        f"The auction stopped at its limit of {limit}: bidders are in a price war, in steps of "
        f"{matrix.amount(matrix.epsilons[0]):f}. Use a larger epsilon, or leave it out so that it "
        "is scaled down step by step."
    )
