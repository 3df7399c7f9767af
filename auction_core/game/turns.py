"""What a seat may choose on one line, and what the auction algorithm would choose."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from auction_core.amounts import ZERO, tidy
from auction_core.game.commands import Bid, Move, Offer, Pass
from auction_core.game.offers import Option, rank, read_offers
from auction_core.game.setup import Settings
from auction_core.game.state import State


class Turn(Struct, frozen=True):
    """One line that waits for a seat's move."""

    bidder: int
    kind: Literal["bid", "offer"]
    options: tuple[Option, ...]
    runners_up: tuple[Decimal, ...] = ()
    """The second best profits that came with the offers. Only the coordinator has any."""
    may_rest: bool = False
    """Whether buying nothing is an option, with a profit of 0. A pass takes it."""

    def ranked(self) -> list[Option]:
        """Return the options with the best one first.

        Among equal profits, the first prize leads.
        """
        return sorted(self.options, key=rank)


def turn_on(state: State, seat: int, bidder: int) -> Turn:
    """Return the choice that a seat has on one of its open lines, by what that seat knows."""
    structure, board = state.structure, state.known_to(seat)
    own = own_options(state, board.prices, seat, bidder)
    may_rest = state.parts.allocation.lets_bidders_rest
    if seat != structure.coordinator:
        is_split = structure.is_split(bidder)
        return Turn(bidder, "offer" if is_split else "bid", own, may_rest=may_rest and not is_split)
    offers = read_offers(structure, state.settings, board, bidder)
    known = [o.benefit for o in (*own, *(r.option for r in offers)) if o.benefit is not None]
    if known and len(known) < len(own) + len(offers):  # Some offers carried their bid alone.
        typical = sum(known, ZERO) / len(known)
        offers = read_offers(structure, state.settings, board, bidder, typical)
    options = sorted((*own, *(offer.option for offer in offers)), key=lambda option: option.prize)
    runners_up = tuple(offer.runner_up for offer in offers if offer.runner_up is not None)
    return Turn(bidder, "bid", tuple(options), runners_up, may_rest)


def own_options(
    state: State, prices: Mapping[int, Decimal], seat: int, bidder: int
) -> tuple[Option, ...]:
    """Return the seat's own cells on a bidder's line, at these prices."""
    benefits = state.parts.allocation.benefits(state.stage, state.known_to(seat), seat, bidder)
    return tuple(
        Option(prize, benefit, prices[prize], seat, benefit - prices[prize])
        for prize, benefit in benefits
    )


def algorithm_amount(turn: Turn, option: Option, settings: Settings) -> Decimal:
    """Return price + v − w + ε (the paper's B.11), where w is the best other profit on the line.

    A cell that is not the best gets the minimum raise. A cell with no rival gets `max_raise`.
    Where buying nothing is an option, w is at least 0, and the raise is at most v.
    """
    rivals = [other.profit for other in turn.options if other.prize != option.prize]
    rivals += turn.runners_up
    if turn.may_rest:
        margin = min(option.profit, option.profit - max([ZERO, *rivals]) + settings.epsilon)
        return tidy(option.price + max(margin, settings.epsilon))
    if not rivals:
        return tidy(option.price + settings.max_raise)
    return tidy(option.price + max(option.profit - max(rivals), ZERO) + settings.epsilon)


def allowed_amounts(turn: Turn, option: Option, settings: Settings) -> tuple[Decimal, Decimal]:
    """Return the lowest and highest allowed bid. The raise is capped, but the price is not."""
    capped = tidy(option.price + settings.max_raise)
    most = max(capped, algorithm_amount(turn, option, settings))
    return tidy(option.price + settings.epsilon), most


def is_worth_a_move(turn: Turn, settings: Settings) -> bool:
    """Whether the algorithm picks a cell. It does if it can, unless buying nothing is better."""
    return any(not turn.may_rest or option.profit >= settings.epsilon for option in turn.options)


def algorithm_move(turn: Turn, settings: Settings) -> Move:
    """Return the move that the paper's algorithm makes."""
    if not is_worth_a_move(turn, settings):
        return Pass(turn.bidder)
    ranked = turn.ranked()
    if turn.kind == "offer":
        return Offer(turn.bidder, tuple(option.prize for option in ranked[:2]))
    return Bid(turn.bidder, ranked[0].prize, algorithm_amount(turn, ranked[0], settings))
