"""What a seat is asked to do. People whose seats have the same duties can change places."""

from typing import Literal

from auction_core.structures import Structure

Duty = Literal["bid", "offer", "coordinate"]


def duties_of(structure: Structure, seat: int) -> frozenset[Duty]:
    if seat == structure.coordinator:
        return frozenset({"coordinate"})
    lines = structure.bidders_of[seat]
    return frozenset("offer" if structure.is_split(bidder) else "bid" for bidder in lines)
