"""Measuring the unit costs on this machine, by timing the auction's own kernels."""

import os
from collections.abc import Callable
from timeit import repeat

import numpy as np

from auction_core.delays import Cost, UnitCosts
from auction_core.solver.distributed.counts import OFFER
from auction_core.solver.distributed.phases import opening_sides
from auction_core.solver.distributed.rounds import AuctionTerms, Bids, award, make_bids
from auction_core.solver.distributed.seating import Seating
from auction_core.solver.distributed.units import scaled
from auction_core.structures import Organisation

_SIZE = 800
_SEATS = 10
_MANY = 20_000
_LONG_MESSAGE = 500  # This many numbers of 8 bytes fit into any system's pipe without a reader.
_LEAST = 1e-11  # Two of the costs are differences of times, which noise could make negative.


def measure() -> UnitCosts:
    """Measure the unit costs. It takes a fraction of a second once the kernels are compiled."""
    whole, split = _time_bidding(1), _time_bidding(_SEATS)
    offer = (split - whole) / (_SIZE * (_SEATS - 1))
    short, long = _time_sending(1), _time_sending(_LONG_MESSAGE)
    return UnitCosts(
        name="calibrated",
        cell=_measured((whole / _SIZE - offer) / _SIZE),
        offer=_measured(offer),
        bid=_measured(_time_awarding() / _MANY),
        post=_measured(_time_posting() / _MANY),
        message=_measured(short),
        number=_measured((long - short) / (_LONG_MESSAGE - 1)),
    )


def _measured(seconds: float) -> Cost:
    return Cost(float(f"{max(seconds, _LEAST):.3g}"), "measured")


def _time(action: Callable[[], object], times: int = 1) -> float:
    # The quickest of many tries is the one that other processes disturbed least.
    return min(repeat(action, number=times, repeat=50)) / times


def _time_bidding(seats_on_a_line: int) -> float:
    """Time one round of bids in which every task is unassigned."""
    values = np.random.default_rng(0).integers(1, 1001, (_SIZE, _SIZE))
    seating = Seating.of(Organisation("vertical", seats_on_a_line, "forward"), values.shape, False)
    tasks, assets = opening_sides(scaled(values, None, True, None), seating)
    bids = Bids(np.arange(_SIZE, dtype=np.int32), *np.empty((2, _SIZE), np.int64))
    return _time(lambda: make_bids(tasks, assets.prices, AuctionTerms(1, 1), bids))


def _time_awarding() -> float:
    values = np.zeros((_SIZE, _SIZE), np.int64)
    seating = Seating.of(Organisation("centralized"), values.shape, False)
    tasks, assets = opening_sides(scaled(values, None, True, None), seating)
    bidders, prizes, amounts = np.random.default_rng(0).integers(_SIZE, size=(3, _MANY))
    bids, leaders = Bids(bidders.astype(np.int32), prizes, amounts), np.empty(_SIZE, np.int64)
    return _time(lambda: award(tasks, assets, bids, leaders))


def _time_posting() -> float:
    """Time the writing of posts to scattered places in memory."""
    places = np.random.default_rng(0).integers(_SIZE, size=_MANY)
    blackboard, posts = np.zeros((_SIZE, OFFER), np.int64), np.ones((_MANY, OFFER), np.int64)
    return _time(lambda: blackboard.__setitem__(places, posts))


def _time_sending(numbers: int) -> float:
    """Time one message through a pipe, with no process to wake. Hardly any link is faster."""
    reader, writer = os.pipe()
    message = bytes(8 * numbers)
    try:
        return _time(lambda: os.read(reader, os.write(writer, message)), times=100)
    finally:
        os.close(reader)
        os.close(writer)
