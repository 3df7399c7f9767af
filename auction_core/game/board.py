"""What is written on a board: posts, awards, prices and questions."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from functools import cached_property
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from auction_core.amounts import ZERO

Line = tuple[int, int]
"""One thing that a seat has to do: the seat, with a bidder or with the index of a question."""


Package = tuple[tuple[int, Decimal], ...]
"""The prizes that one bidder holds, each with its price."""


class PostedBid(Struct, frozen=True, tag_field="kind", tag="bid"):
    """A bid that enters the award. It belongs to `owner`, whichever `seat` posted it."""

    seat: int
    bidder: int
    prize: int
    amount: Decimal
    owner: int


class PostedOffer(Struct, frozen=True, tag_field="kind", tag="offer", omit_defaults=True):
    """An offer on a split line. It has the best and second best profits if the settings say so."""

    seat: int
    bidder: int
    prize: int
    amount: Decimal
    best: Decimal | None
    second: Decimal | None
    price: Decimal
    """The price at which the offer was made. Once the price has risen, the offer is stale."""
    held: Package | None = None
    """What the bidder held, where benefits depend on that. The offer stands only while it does."""


class PostedPass(Struct, frozen=True, tag_field="kind", tag="pass", omit_defaults=True):
    seat: int
    bidder: int
    held: Package | None = None
    """What the bidder held, where it may hold several prizes. A missed deadline has none."""
    rests: bool = False
    """Whether the bidder wants nothing more, for as long as it holds just that."""


Post = PostedBid | PostedOffer | PostedPass
StandingOffer = tuple[int, PostedOffer | PostedPass]
"""The round of a seat's latest offer or pass on a split line, and that post."""
StandingOffers = Mapping[Line, StandingOffer]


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
    released: tuple[int, ...] = ()
    """The prizes that were given up in a review after this round."""


class Prize(Struct, frozen=True):
    prize: int
    price: Decimal
    holder: int | None


class Board(Struct, frozen=True, dict=True):
    """The blackboard, or on a network one seat's copy of it."""

    prices: Mapping[int, Decimal]
    holders: Mapping[int, int] = {}
    """The bidder that holds each prize that is taken."""
    offers: StandingOffers = {}
    history: tuple[Round, ...] = ()
    """The rounds since the latest announced change."""
    rests: frozenset[tuple[int, Package | None]] = frozenset()
    """Each bidder that wanted nothing more, with what it held then."""
    start: "Board | None" = None
    """The board as the latest announced change left it."""
    earlier_rounds: int = 0
    """The number of rounds before that change."""

    @property
    def rounds_played(self) -> int:
        return self.earlier_rounds + len(self.history)

    @property
    def first_prices(self) -> Mapping[int, Decimal]:
        """The prices before the first round of `history`."""
        return self.start.prices if self.start else dict.fromkeys(self.prices, ZERO)

    def package_of(self, bidder: int) -> Package:
        return tuple(
            (p, price) for p, price in self.prices.items() if self.holders.get(p) == bidder
        )

    @cached_property
    def prizes(self) -> tuple[Prize, ...]:
        return tuple(Prize(p, price, self.holders.get(p)) for p, price in self.prices.items())

    def after(self, past: Round, offers: StandingOffers) -> "Board":
        """Return the board after a round's awards, with the offers that still stand."""
        rests = {(p.bidder, p.held) for p in past.posts if isinstance(p, PostedPass) and p.rests}
        board = Board(
            {**self.prices, **{award.prize: award.price for award in past.awards}},
            {**self.holders, **{award.prize: award.bidder for award in past.awards}},
            offers,
            (*self.history, past),
            self.rests | rests,
            self.start,
            self.earlier_rounds,
        )
        standing = {
            line: (round, post)
            for line, (round, post) in offers.items()
            if post.held is None or post.held == board.package_of(post.bidder)
        }
        return board if len(standing) == len(offers) else replace(board, offers=standing)

    def without(self, prizes: Collection[int]) -> "Board":
        """Release prizes, which then cost 0. Offers and rests go: they assume that prices rise."""
        return replace(
            self,
            prices={**self.prices, **dict.fromkeys(prizes, ZERO)},
            holders={
                prize: bidder for prize, bidder in self.holders.items() if prize not in prizes
            },
            offers={},
            history=(*self.history[:-1], replace(self.history[-1], released=tuple(prizes))),
            rests=frozenset(),
        )

    def with_awake(self, bidder: int) -> "Board":
        """Return the board on which a bidder no longer rests, and has no standing posts."""
        return replace(
            self,
            offers={line: offer for line, offer in self.offers.items() if line[1] != bidder},
            rests=frozenset(rest for rest in self.rests if rest[0] != bidder),
        )

    def prices_in(self, round: int) -> Mapping[int, Decimal]:
        """Return the prices as they were while a round was open."""
        if round > self.rounds_played:
            return self.prices
        prices = dict(self.first_prices)
        for past in self.history[: round - 1 - self.earlier_rounds]:
            prices |= {award.prize: award.price for award in past.awards}
            prices |= dict.fromkeys(past.released, ZERO)
        return prices


class Probe(Struct, frozen=True, omit_defaults=True):
    """A question to the other seats about one of `prizes` on the line of `bidder`."""

    seat: int
    bidder: int
    prizes: tuple[int, ...]
    about: Literal["next", "best"] = "next"
    """Which prize `seat` will go for next, or which of its hidden cells has the highest benefit."""
