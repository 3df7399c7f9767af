"""The paper's delay model, equations 4 and 5: seconds are counts times unit costs."""

from typing import Literal

from msgspec import Struct

CostSource = Literal["measured", "given", "assumed"]


class Cost(Struct, frozen=True):
    """The time that one operation takes, and where that figure comes from."""

    seconds: float
    source: CostSource


class UnitCosts(Struct, frozen=True, kw_only=True):
    name: str
    cell: Cost
    offer: Cost
    bid: Cost
    post: Cost
    message: Cost
    number: Cost

    def basis(self) -> list[str]:
        """Return sentences that say what was counted, and what was measured, given or assumed."""
        costs = (
            (self.cell, "to scan a cell"),
            (self.offer, "to work an offer into a bid"),
            (self.bid, "to compare a bid in the award"),
            (self.post, "to write a post on the blackboard"),
            (self.message, "for a message to cross a link"),
            (self.number, "for each number in a message"),
        )
        openings = (
            ("measured", "Measured on the machine that made the profile"),
            ("given", "Given in the profile"),
            ("assumed", "Assumed"),
        )
        sentences = [
            "Counted exactly, for each seat and round: cells, offers, bids, posts, messages and "
            "the numbers in them.",
            f"Delays are these counts times the unit costs of the profile “{self.name}”. "
            "No team was timed.",
        ]
        for source, opening in openings:
            if parts := [
                f"{duration(c.seconds)} {what}" for c, what in costs if c.source == source
            ]:
                sentences.append(f"{opening}: {'; '.join(parts)}.")
        return sentences


class Workload(Struct, frozen=True, kw_only=True, array_like=True):
    """The counts that an auction has to wait for."""

    cells: int
    """The cells that the busiest seat scans."""
    offers: int
    """The offers that are worked into bids: one for each seat with cells on the bidder's line."""
    bids: int
    posts: int
    """The offers, bids and awards that are written on the blackboard."""
    messages: int
    """The messages that cross the busiest link."""
    numbers: int
    """The numbers that cross the busiest link."""
    blocks_sent: int
    """The blocks of the matrix that are sent before the auction, to one seat after another."""
    cells_sent: int


class Delays(Struct, frozen=True, kw_only=True):
    """The delays in seconds, under the paper's names."""

    t_bid: float
    t_proc: float
    t_assign: float
    t_dist: float
    t_post: float
    t_comm: float

    @property
    def computation(self) -> float:
        """The computation delay, which is the paper's equation 4."""
        return self.t_bid + self.t_proc + self.t_assign

    @property
    def coordination(self) -> float:
        """The coordination delay, which is the paper's equation 5."""
        return self.t_dist + self.t_post + self.t_comm

    @property
    def total(self) -> float:
        return self.computation + self.coordination

    def speedup(self, centralized: "Delays") -> float:
        """Return the speedup as in the paper's text and tables. Its equation 2 is upside down."""
        return centralized.total / self.total

    def efficiency(self, centralized: "Delays", dms: int) -> float:
        return self.speedup(centralized) / dms


def delays(work: Workload, costs: UnitCosts) -> Delays:
    message, number = costs.message.seconds, costs.number.seconds
    return Delays(
        t_bid=work.cells * costs.cell.seconds,
        t_proc=work.offers * costs.offer.seconds,
        t_assign=work.bids * costs.bid.seconds,
        t_dist=work.blocks_sent * message + work.cells_sent * number,
        t_post=work.posts * costs.post.seconds,
        t_comm=work.messages * message + work.numbers * number,
    )


def duration(seconds: float) -> str:
    """Format a time to three digits, in a suitable unit: 0.00042 becomes "420 µs"."""
    seconds = float(f"{seconds:.3g}")
    if seconds >= 1000 or not seconds:
        return f"{seconds:,.0f} s"
    units = (("s", 1), ("ms", 1e-3), ("µs", 1e-6))
    unit, size = next(((unit, size) for unit, size in units if seconds >= size), ("ns", 1e-9))
    return f"{seconds / size:.3g} {unit}"
