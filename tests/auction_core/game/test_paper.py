from decimal import Decimal

import pytest

from auction_core.agents.seating import agent_moves
from auction_core.game.board import PostedBid
from auction_core.headless import play_out
from auction_core.problem import PAPER_EXAMPLE
from tests.games import make_setup, play, started


def test_the_example_that_ships_is_the_papers_matrix(paper):
    assert [list(row) for row in PAPER_EXAMPLE.benefits] == paper["benefits"]


@pytest.mark.parametrize("direction", ["forward", "reverse"])
@pytest.mark.parametrize("dms", [2, 3, 5])
@pytest.mark.parametrize(
    "kind", ["centralized", "horizontal", "vertical", "block-diagonal", "checkerboard"]
)
def test_ideal_agents_make_every_bid_of_the_papers_trace(paper, kind, dms, direction):
    end = play_out(make_setup(kind, dms, direction=direction))
    pair, expected = end.structure.pair, paper[direction]
    trace = [
        [(*pair(p.bidder, p.prize), p.amount) for p in past.posts if isinstance(p, PostedBid)]
        for past in end.history
    ]
    assert trace == [[tuple(bid.values()) for bid in bids] for bids in expected["trace"]]
    assert (end.value, end.round, end.ending) == (432, 4, "complete")
    assert [list(p) for p in end.pairs] == expected["assignment"]
    assert [str(p) for p in end.prices.values()] == [str(p) for p in expected["prices"]]


def test_a_one_cell_seat_shows_the_amounts_of_figure_6_and_no_second_best():
    state = started("block-diagonal", 5)
    for seat in range(1, 6):
        state = play(state, seat, *agent_moves(state, seat))
    assert [str(post.amount) for post in state.closed] == ["74.2", "59.2", "92.2", "14.2", "8.2"]
    assert [(post.best, post.second) for post in state.closed] == [
        (best, None) for best in (74, 59, 92, 14, 8)
    ]


def test_three_equal_rows_make_a_price_war_of_399_rounds():
    settings = {"epsilon": Decimal("0.25"), "round_limit": 1000}
    assert play_out(make_setup(dms=3, rows=[[100, 100, 1]] * 3, settings=settings)).round == 399


def test_the_dual_bound_starts_at_the_sum_of_each_rows_best():
    assert started().dual_bound == 92 + 97 + 92 + 85 + 82
