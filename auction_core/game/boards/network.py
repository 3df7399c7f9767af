"""Point-to-point networks: each seat keeps its own copy of the board, and news travels by hops."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from statistics import fmean

from auction_core.game.board import (
    Board,
    Line,
    Post,
    PostedBid,
    Round,
    StandingOffer,
    StandingOffers,
)
from auction_core.game.parts import Communication
from auction_core.game.stage import Stage
from auction_core.game.state import State
from auction_core.networks import Edges, Network
from auction_core.structures import Structure
from auction_core.text import gettext_noop


@dataclass(frozen=True)
class PointToPoint(Communication):
    network: Network
    """The network at the start of the trial."""

    explanation = (
        gettext_noop(
            "There is no common board. News of a bid travels from teammate to teammate, one link "
            "each round, so the prices that you see may be out of date."
        ),
    )
    is_shared = False

    @property
    def description(self) -> str:
        if not isinstance(self.network, str):
            return f"the links {', '.join(f'{a}–{b}' for a, b in self.network)}"
        return "a complete network" if self.network == "complete" else f"a {self.network}"

    def name(self, stage: Stage) -> str:
        links = " ".join(f"{a}-{b}" for a, b in stage.edges)
        return stage.network if isinstance(stage.network, str) else links

    def first_copies(self, stage: Stage, board: Board) -> Mapping[int, Board]:
        return dict.fromkeys(stage.seats, board)

    def exchange(self, state: State, posts: Sequence[Post]) -> tuple[Mapping[int, Board], bool]:
        copies = {seat: _updated_copy(state, seat, posts) for seat in state.copies}
        return copies, any(_content(copies[s]) != _content(state.copies[s]) for s in copies)

    def agreement(self, state: State) -> float:
        shares = [
            fmean(_entry(one, prize) == _entry(other, prize) for prize in one.prices)
            for one, other in combinations(state.copies.values(), 2)
        ]
        return fmean(shares) if shares else 1

    def hears(self, stage: Stage, listener: int, speaker: int) -> bool:
        return speaker in stage.neighbours[listener]

    def edges(self, stage: Stage) -> Edges:
        return stage.edges


def _updated_copy(state: State, seat: int, posts: Sequence[Post]) -> Board:
    """Return a seat's copy with what its neighbours knew before this round, or have just posted.

    Its neighbours' holdings count as bids, and are awarded by the same rule as on a blackboard.
    """
    copy, neighbours = state.copies[seat], state.stage.neighbours[seat]
    heard = [post for post in posts if post.seat in neighbours]
    bids = [post for post in heard if isinstance(post, PostedBid)]
    for other in sorted(neighbours):
        bids += _holdings(state.structure, state.copies[other])
    awards = state.parts.allocation.award(bids, copy)
    won = {(award.prize, award.bidder, award.price) for award in awards}
    offers = _newest(state.copies[other].offers for other in neighbours)
    offers |= {(p.seat, p.bidder): (state.round, p) for p in heard if not isinstance(p, PostedBid)}
    news = {
        *(post for post in heard if post.seat == seat),
        *(
            post
            for line, (_, post) in offers.items()
            if copy.offers.get(line, (0, None))[1] != post
        ),
        *(bid for bid in bids if (bid.prize, bid.bidder, bid.amount) in won),
    }
    in_order = sorted(news, key=lambda p: (p.bidder, p.seat, isinstance(p, PostedBid) and p.prize))
    return copy.after(Round(state.round, tuple(in_order), awards), offers)


def _content(copy: Board) -> object:
    """Return what a copy says, without round numbers, so that a repeated post is not news."""
    offers = {line: post for line, (_, post) in copy.offers.items()}
    return copy.prices, copy.holders, offers, copy.rests


def _entry(copy: Board, prize: int) -> tuple[Decimal, int | None]:
    return copy.prices[prize], copy.holders.get(prize)


def _holdings(structure: Structure, copy: Board) -> Iterable[PostedBid]:
    """Yield the winning bids from which a copy's prices and holders follow."""
    for prize, bidder in copy.holders.items():
        owner = structure.owner(bidder, prize)
        yield PostedBid(structure.poster(bidder), bidder, prize, copy.prices[prize], owner)


def _newest(many: Iterable[StandingOffers]) -> dict[Line, StandingOffer]:
    found = [item for offers in many for item in offers.items()]
    return dict(sorted(found, key=lambda item: (item[0], item[1][0])))
