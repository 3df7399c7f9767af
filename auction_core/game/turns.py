"""What a seat may choose on one line, and what the auction algorithm would choose."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from auction_core.amounts import ZERO, tidy
from auction_core.game.blackboard import PostedOffer
from auction_core.game.commands import Bid, Move, Offer, Pass
from auction_core.game.setup import Settings
from auction_core.game.state import State


class Option(Struct, frozen=True):
    """A cell that can be picked: the seat's own, or one that an offer has given away."""

    prize: int
    benefit: Decimal
    price: Decimal
    owner: int

    @property
    def profit(self) -> Decimal:
        return self.benefit - self.price


class Turn(Struct, frozen=True):
    """One line that waits for a seat's move."""

    bidder: int
    kind: Literal["bid", "offer"]
    options: tuple[Option, ...]
    runners_up: tuple[Decimal, ...] = ()
    """For the coordinator: the second best profits that came with the offers."""

    def ranked(self) -> list[Option]:
        """The options, best first. Among equal profits, the lowest-numbered prize."""
        return sorted(self.options, key=rank)


def rank(option: Option) -> tuple[Decimal, int]:
    return option.price - option.benefit, option.prize


def turn_on(state: State, seat: int, bidder: int) -> Turn:
    """The choice that a seat has on one of its open lines."""
    setup, structure = state.setup, state.setup.structure
    options = [
        Option(prize, benefit, state.prices[prize], seat)
        for prize, owner in enumerate(structure.lines[bidder - 1], 1)
        if owner == seat and (benefit := setup.benefit(bidder, prize)) is not None
    ]
    if seat != structure.coordinator:
        return Turn(bidder, "offer" if structure.is_split(bidder) else "bid", tuple(options))
    offers = [p for p in state.closed if isinstance(p, PostedOffer) and p.bidder == bidder]
    for offer in offers:
        price = state.prices[offer.prize]
        options.append(Option(offer.prize, tidy(offer.best + price), price, offer.seat))
    options.sort(key=lambda option: option.prize)
    runners_up = tuple(offer.second for offer in offers if offer.second is not None)
    return Turn(bidder, "bid", tuple(options), runners_up)


def algorithm_amount(turn: Turn, option: Option, settings: Settings) -> Decimal:
    """The paper's B.11, price + v − w + ε, where w is the best profit of the rest of the line.

    A cell that is not the best gets the minimum raise. A cell with no rival gets `max_raise`.
    """
    rivals = [other.profit for other in turn.options if other.prize != option.prize]
    rivals += turn.runners_up
    if not rivals:
        return tidy(option.price + settings.max_raise)
    return tidy(option.price + max(option.profit - max(rivals), ZERO) + settings.epsilon)


def allowed_amounts(turn: Turn, option: Option, settings: Settings) -> tuple[Decimal, Decimal]:
    """The least and the most that may be bid. The raise is capped, never the price."""
    capped = tidy(option.price + settings.max_raise)
    most = max(capped, algorithm_amount(turn, option, settings))
    return tidy(option.price + settings.epsilon), most


def algorithm_move(turn: Turn, settings: Settings) -> Move:
    ranked = turn.ranked()
    if not ranked:
        return Pass(turn.bidder)
    if turn.kind == "offer":
        return Offer(turn.bidder, tuple(option.prize for option in ranked[:2]))
    return Bid(turn.bidder, ranked[0].prize, algorithm_amount(turn, ranked[0], settings))
