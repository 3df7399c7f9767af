"""What is written on the blackboard: posts, awards and questions."""

from decimal import Decimal

from msgspec import Struct


class PostedBid(Struct, frozen=True, tag_field="kind", tag="bid"):
    """A bid that enters the award. It belongs to `owner`, whichever `seat` posted it."""

    seat: int
    bidder: int
    prize: int
    amount: Decimal
    owner: int


class PostedOffer(Struct, frozen=True, tag_field="kind", tag="offer"):
    """The paper's D{111}: an amount, with the best and second best profits behind it."""

    seat: int
    bidder: int
    prize: int
    amount: Decimal
    best: Decimal
    second: Decimal | None


class PostedPass(Struct, frozen=True, tag_field="kind", tag="pass"):
    seat: int
    bidder: int


Post = PostedBid | PostedOffer | PostedPass


class Award(Struct, frozen=True):
    """A prize goes to a bidder at a price, and the bidder `displaced` loses it."""

    prize: int
    bidder: int
    price: Decimal
    displaced: int | None


class Round(Struct, frozen=True):
    """A round that is over."""

    number: int
    posts: tuple[Post, ...]
    awards: tuple[Award, ...]


class Probe(Struct, frozen=True):
    """A question to the other seats: which of `prizes` will `seat` go for on `bidder`'s line?"""

    seat: int
    bidder: int
    prizes: tuple[int, ...]
