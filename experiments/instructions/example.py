"""The invented example in the instructions: two bidders that want the same prize.

It is laid over a person's real seat map. It never reads a matrix, so it can give none away.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from auction_core.structures import Structure
from experiments.instructions.wording import line_name
from experiments.studies.duties import Duty, duties_of
from experiments.studies.treatments import Treatment

_LARGEST_EPSILON = 5
"""With a larger minimum raise, some of the example's bids would be too low to be allowed."""


@dataclass(frozen=True)
class WorkedExample:
    structure: Structure
    seat: int
    duty: Duty
    own: int
    """A bidder for which the seat has this duty."""
    rival: int
    """Another bidder, which belongs to a teammate if possible."""
    wanted: int
    """The prize that is best for both bidders."""
    second: int
    """The prize that is second best for both."""
    unit: Decimal
    """Every number is a multiple of this, so that the example suits the minimum raise."""

    @classmethod
    def of(cls, treatment: Treatment, seat: int, duty: Duty | None = None) -> Self:
        structure = treatment.structure
        duty = duty or min(duties_of(structure, seat))
        lines = structure.bidders if duty == "coordinate" else structure.bidders_of[seat]
        fitting = [bidder for bidder in lines if structure.is_split(bidder) == (duty != "bid")]
        own = max(fitting, key=lambda bidder: len(structure.prizes_of(seat, bidder)) > 1)
        rival = min(
            (bidder for bidder in structure.bidders if bidder != own),
            key=lambda bidder: bidder in structure.bidders_of[seat],
        )
        owners = dict(enumerate(structure.lines[own - 1], 1))
        if duty == "coordinate":  # The coordinator compares the cells of different seats.
            wanted = min(owners, key=lambda prize: owners[prize] == seat)
            second = next(prize for prize in owners if owners[prize] != owners[wanted])
        else:
            wanted, second, *_ = sorted(owners, key=lambda prize: owners[prize] != seat)
        unit = Decimal(1)
        while treatment.settings.epsilon > _LARGEST_EPSILON * unit:
            unit *= 10
        return cls(structure, seat, duty, own, rival, wanted, second, unit)

    def benefit(self, bidder: int, prize: int) -> Decimal:
        """Return a cell's invented benefit.

        The rival has the higher benefit from the wanted prize, but loses less without it. So the
        example shows that the highest number need not win.
        """
        contested = {
            (self.own, self.wanted): 80,
            (self.own, self.second): 50,
            (self.rival, self.wanted): 95,
            (self.rival, self.second): 85,
        }
        lower = 11 + (17 * bidder + 23 * prize + 5 * bidder * prize) % 37
        return contested.get((bidder, prize), lower) * self.unit

    def later_benefit(self, bidder: int, prize: int) -> Decimal:
        """Return what a prize would add to a package that already meets most of the needs."""
        return self.benefit(bidder, prize) // 5

    def loss(self, bidder: int) -> Decimal:
        """Return how much is lost if a bidder gets its second choice."""
        return self.benefit(bidder, self.wanted) - self.benefit(bidder, self.second)

    def options(self) -> list[int]:
        """Return the prizes that the seat can pick for its bidder: its own, and any offers."""
        prizes = list(self.structure.prizes_of(self.seat, self.own))
        if self.duty == "coordinate":
            for seat in set(self.structure.seats_on[self.own]) - {self.seat}:
                theirs = self.structure.prizes_of(seat, self.own)
                prizes.append(max(theirs, key=lambda prize: self.benefit(self.own, prize)))
        return sorted(prizes)

    def names(self) -> dict[str, str]:
        """Return the names of both bidders and both prizes, for the placeholders of a sentence."""
        forward = self.structure.direction == "forward"
        bidder, prize = ("Task", "Asset") if forward else ("Asset", "Task")
        return {
            "own": line_name(f"{bidder} {self.own}"),
            "rival": line_name(f"{bidder} {self.rival}"),
            "wanted": line_name(f"{prize} {self.wanted}"),
            "second": line_name(f"{prize} {self.second}"),
        }
