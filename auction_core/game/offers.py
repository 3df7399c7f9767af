"""Offers on a split line: what one carries, and what the coordinator can make of it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from auction_core.amounts import PLACES, ZERO, tidy
from auction_core.game.board import Board, Package, PostedOffer
from auction_core.game.setup import Settings
from auction_core.structures import Structure


class Option(Struct, frozen=True):
    """A cell that can be picked: the seat's own, or one that was offered to it."""

    prize: int
    benefit: Decimal | None
    """The benefit is None if an offer carried only its bid."""
    price: Decimal
    owner: int
    profit: Decimal
    """The benefit less the price. Where the benefit is unknown, it is an estimate."""


class ReadOffer(NamedTuple):
    """What the coordinator can tell from one offer."""

    option: Option
    runner_up: Decimal | None
    """The highest profit that any other cell of the offering seat can still have."""


def rank(option: Option) -> tuple[Decimal, int]:
    """Return the key that sorts the best option first, and among equal profits the first prize."""
    return -option.profit, option.prize


def offer_of(
    seat: int,
    bidder: int,
    picked: Sequence[Option],
    settings: Settings,
    held: Package | None = None,
) -> PostedOffer:
    best, *rest = sorted(picked, key=rank)
    v, w = tidy(best.profit), tidy(rest[0].profit) if rest else None
    # Without w the amount is made as if w were 0, as in the paper.
    amount = tidy(best.price + v - (w or 0) + settings.epsilon)
    carries = settings.offers_carry
    shared = (None if carries == "bid" else v, w if carries == "both" else None)
    return PostedOffer(seat, bidder, best.prize, amount, *shared, best.price, held)


def read_offers(
    structure: Structure, settings: Settings, board: Board, bidder: int, typical: Decimal = ZERO
) -> list[ReadOffer]:
    """Return the line's standing offers, at the prices on this board.

    `typical` is a guess at an unknown cell's benefit. It matters only beside cells that are known.
    """
    posts = (board.offers.get((seat, bidder)) for seat in structure.seats_on[bidder])
    offers = [each[1] for each in posts if each and isinstance(each[1], PostedOffer)]
    return [_read(structure, settings, board, offer, typical) for offer in offers]


def _read(
    structure: Structure, settings: Settings, board: Board, offer: PostedOffer, typical: Decimal
) -> ReadOffer:
    price, margin = board.prices[offer.prize], offer.amount - offer.price - settings.epsilon
    others = [p for p in structure.prizes_of(offer.seat, offer.bidder) if p != offer.prize]
    alone = not others or margin < 0  # Then the margin is v itself.
    best, second = offer.best, offer.second
    if best is not None and settings.offers_carry == "best":
        second = None if alone else best - margin  # The amount gives w away.
    elif best is None and alone:
        best = margin
    if best is not None:
        benefit = tidy(best + offer.price)
        return ReadOffer(
            Option(offer.prize, benefit, price, offer.seat, tidy(benefit - price)), second
        )
    # Only v − w is known. Take w to be a typical benefit at the seat's cheapest other price. As a
    # contest drives that price up the estimate falls, which is what sends the bidder elsewhere.
    second = tidy(round(typical, PLACES) - min(board.prices[other] for other in others))
    estimate = tidy(second + margin - (price - offer.price))
    return ReadOffer(Option(offer.prize, None, price, offer.seat, estimate), second)
