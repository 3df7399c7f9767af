"""The work and the messages of an auction, for every seat and round.

Who bids in each round is all that it takes to count them. That is the same in every structure
with the same direction, so one auction can be counted for many structures.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from auction_core.delays import Workload
from auction_core.solver.caching import cached
from auction_core.solver.distributed.rounds import RoundLog
from auction_core.solver.distributed.seating import Integers, Lines, Seating
from auction_core.structures import Organisation

# The numbers in each kind of post.
BID = 3  # bidder, prize, amount: the paper's D{100}
OFFER = 5  # the same, with the best and second best profits: D{111}
AWARD = 3  # prize, bidder, price
PROFIT = 2  # bidder, profit: what an alternating auction adds to each bid, and passes on


class SeatCount(Struct, frozen=True):
    """Cells that a seat scanned, its posts, and what crossed its link in either direction."""

    seat: int
    cells: int
    posts: int
    messages: int
    numbers: int


class _Tally(NamedTuple):
    by_seat: Integers
    """Rows of cells, posts, messages and numbers, with a column for each seat."""
    busiest: Integers
    """The same four, summed over each round's highest."""
    offers: int


@dataclass(frozen=True, eq=False)
class Counts:
    """In a round, each seat with open lines sends its posts in one message, and every seat gets
    the awards in one. The coordinator also gets the offers in one. A lone seat needs no link.
    """

    seating: Seating
    rounds: RoundLog
    bidders: NDArray[np.int32]
    """The bidders of all rounds, one round after another."""

    @property
    def seats(self) -> int:
        return self.seating.seats

    @property
    def messages(self) -> int:
        """All messages of all rounds, without those that hand out the matrix."""
        return int(self._tally.by_seat[2].sum())

    def by_seat(self) -> list[SeatCount]:
        columns = self._tally.by_seat.T.tolist()
        return [SeatCount(seat, *column) for seat, column in enumerate(columns, 1)]

    def in_round(self, number: int) -> list[SeatCount]:
        """Each seat's counts in one round, counted from 1."""
        if not 1 <= number <= len(self.rounds.bids):
            raise IndexError(f"There is no round {number}.")
        rounds = RoundLog(*(column[number - 1 : number] for column in self.rounds))
        start = self.rounds.bids[: number - 1].sum()
        return Counts(self.seating, rounds, self.bidders[start : start + rounds.bids[0]]).by_seat()

    def under(self, organisation: Organisation) -> Self:
        """The counts of the same auction in another organisation with the same direction."""
        seating = Seating.of(organisation, self.seating.shape, self.seating.alternating)
        if seating.direction != self.seating.direction:
            raise ValueError(f"A {self.seating.direction} auction has other bids than this one.")
        return replace(self, seating=seating)

    def workload(self, *, in_step: bool = True) -> Workload:
        """What the delay model charges for.

        Equations 4 and 5 wait for the slowest seat. `in_step` does so in every round, as the
        auction must. Otherwise it is once, for the highest total, as if seats could work ahead.
        """
        tally, (tasks, assets) = self._tally, self.seating.shape
        cells, _, messages, numbers = tally.busiest if in_step else tally.by_seat.max(axis=1)
        linked = self.seats > 1
        return Workload(
            cells=int(cells),
            offers=tally.offers,
            bids=len(self.bidders),
            posts=int(tally.by_seat[1].sum() + self.rounds.awards.sum()),
            messages=int(messages),
            numbers=int(numbers),
            blocks_sent=self.seating.seats_with_cells * linked,
            cells_sent=tasks * assets * linked,
        )

    @cached_property
    def _tally(self) -> _Tally:
        seating = self.seating
        by_seat, busiest = np.zeros((4, seating.dms + 1), np.int64), np.zeros(4, np.int64)
        extra = PROFIT * seating.alternating
        offers = _count(seating.sides, self.rounds, self.bidders, BID + extra, by_seat, busiest)
        heard = len(self.rounds.bids), AWARD * self.rounds.awards.sum() + extra * len(self.bidders)
        by_seat[2:] += np.array(heard)[:, None]
        busiest[2:] += heard
        if seating.seats == 1:
            by_seat[2:] = busiest[2:] = 0
        return _Tally(by_seat[:, : seating.seats], busiest, offers)


@cached()
def _count(
    sides: tuple[Lines, Lines],
    rounds: RoundLog,
    bidders: NDArray[np.int32],
    bid_size: int,
    by_seat: Integers,
    busiest: Integers,
) -> int:
    """Add up all but the hearing of awards, and return the offers that went into bids.

    Invariant: `now` is 0 between rounds, and within one it is 0 but for the `active` seats.
    """
    coordinator = by_seat.shape[1] - 1
    now = np.zeros((coordinator + 1, 4), np.int64)
    active = np.empty(coordinator + 1, np.int64)
    offers = done = 0
    for number, bids in enumerate(rounds.bids):
        band, first, seats, start, stop = sides[rounds.sides[number]]
        active[0], acting = coordinator, 1
        for place in range(done, done + bids):
            begin, end = first[band[bidders[place]]], first[band[bidders[place]] + 1]
            split = end - begin > 1
            for stretch in range(begin, end):
                seat = seats[stretch]
                if seat != coordinator and now[seat, 0] == 0:
                    active[acting], acting = seat, acting + 1
                now[seat, 0] += stop[stretch] - start[stretch]
                if stretch > begin and seat == seats[stretch - 1]:
                    continue
                offers += 1
                if seat != coordinator:
                    now[seat, 1] += 1
                    now[seat, 2] = 1
                    now[seat, 3] += OFFER if split else bid_size
                    now[coordinator, 3] += OFFER * split
            if split:
                now[coordinator, 1] += 1
                now[coordinator, 2] = 2
                now[coordinator, 3] += bid_size
        done += bids
        for kind in range(4):
            highest = 0
            for place in range(acting):
                seat = active[place]
                highest = max(highest, now[seat, kind])
                by_seat[kind, seat] += now[seat, kind]
                now[seat, kind] = 0
            busiest[kind] += highest
    return offers
