"""Point-to-point networks: each seat keeps its own copy of the board, and news travels by hops."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import combinations
from statistics import fmean

from auction_core.game.blackboard import (
    Board,
    Line,
    Post,
    PostedBid,
    Round,
    Standing,
    StandingOffers,
    awards_for,
)
from auction_core.game.setup import Setup


def exchanged(
    setup: Setup, copies: Mapping[int, Board], number: int, posts: Sequence[Post]
) -> dict[int, Board]:
    """The copies after a round. Each seat takes in what its neighbours knew and have just posted.

    The higher price wins, and then the lower-numbered bidder: the blackboard's own rule.
    """
    merged = {}
    for seat, copy in copies.items():
        near = setup.neighbours[seat]
        heard = [post for post in posts if post.seat in near]
        bids = [post for post in heard if isinstance(post, PostedBid)]
        bids += (bid for other in sorted(near) for bid in _holdings(setup, copies[other]))
        awards = awards_for(bids, copy)
        won = {(award.prize, award.bidder, award.price) for award in awards}
        offers = _newest(copies[other].offers for other in near)
        offers |= {(p.seat, p.bidder): (number, p) for p in heard if not isinstance(p, PostedBid)}
        news = [
            *(post for post in heard if post.seat == seat),
            *(
                post
                for line, (_, post) in offers.items()
                if copy.offers.get(line, (0, None))[1] != post
            ),
            *(bid for bid in bids if (bid.prize, bid.bidder, bid.amount) in won),
        ]
        in_order = sorted(
            set(news),
            key=lambda post: (post.bidder, post.seat, isinstance(post, PostedBid) and post.prize),
        )
        merged[seat] = copy.after(Round(number, tuple(in_order), awards), offers)
    return merged


def agreement(copies: Mapping[int, Board]) -> float:
    """The mean share of prizes on whose price and holder two seats agree. 1 on a blackboard."""
    shares = [
        fmean(_entry(one, prize) == _entry(other, prize) for prize in one.prices)
        for one, other in combinations(copies.values(), 2)
    ]
    return fmean(shares) if shares else 1


def have_news(before: Mapping[int, Board], after: Mapping[int, Board]) -> bool:
    """Whether anything reached anyone. A post that only repeats the last one is not news."""

    def content(copy: Board) -> object:
        return copy.prices, copy.holders, {line: post for line, (_, post) in copy.offers.items()}

    return any(content(before[seat]) != content(after[seat]) for seat in before)


def _entry(copy: Board, prize: int) -> tuple[Decimal, int | None]:
    return copy.prices[prize], copy.holders.get(prize)


def _holdings(setup: Setup, copy: Board) -> Iterable[PostedBid]:
    """The bids that a copy's prices stand for."""
    structure = setup.structure
    for prize, bidder in copy.holders.items():
        owner = structure.owner(bidder, prize)
        poster = structure.coordinator if structure.is_split(bidder) else None
        yield PostedBid(poster or owner, bidder, prize, copy.prices[prize], owner)


def _newest(many: Iterable[StandingOffers]) -> dict[Line, Standing]:
    found = [item for offers in many for item in offers.items()]
    return dict(sorted(found, key=lambda item: (item[0], item[1][0])))
