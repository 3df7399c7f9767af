"""The pure game is the judge of both the bids and the counts."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auction_core.game.board import PostedBid
from auction_core.headless import play_out
from auction_core.problem import PAPER_EPSILON, PAPER_EXAMPLE
from auction_core.solver.distributed import SeatCount, run_auction
from auction_core.structures import Organisation
from tests.games import setups

TIES = st.integers(0, 2)
TENTHS = st.integers(-50, 50).map(lambda tenths: Decimal(tenths) / 10)
PAPER = np.array(PAPER_EXAMPLE.benefits, np.int64)


def compiled(setup, sign=1):
    cells, structure = setup.problem.benefits, setup.structure
    if structure.kind == "custom":
        organisation = Organisation(
            "custom", None, structure.direction, seat_map=structure.seat_map
        )
    else:
        dms = round(structure.dms**0.5) if structure.kind == "checkerboard" else structure.dms
        organisation = Organisation(structure.kind, dms, structure.direction)
    return run_auction(
        sign * np.array([[float(cell or 0) for cell in row] for row in cells]),
        organisation,
        maximize=sign == 1,
        forbidden=np.array([[cell is None for cell in row] for row in cells]),
        epsilon=setup.settings.epsilon,
        trace=True,
    )


@settings(max_examples=300)
@given(setups() | setups(benefits=TIES) | setups(benefits=TENTHS), st.sampled_from([1, -1]))
def test_a_given_epsilon_makes_the_games_bids(setup, sign):
    game, auction = play_out(setup), compiled(setup, sign)
    pair = setup.structure.pair
    assert [[(t + 1, a + 1, amount) for t, a, amount in bids] for bids in auction.trace] == [
        [(*pair(p.bidder, p.prize), p.amount) for p in past.posts if isinstance(p, PostedBid)]
        for past in game.history
    ]
    assert (sign * auction.value, auction.prices) == (game.value, list(game.prices.values()))


@settings(max_examples=200)
@given(setups())
def test_each_seats_counts_are_those_of_its_posts_in_the_game(setup):
    structure, counts = setup.structure, compiled(setup).counts
    rounds = [
        [from_the_game(structure, past, seat) for seat in structure.seats]
        for past in play_out(setup).history
    ]
    assert [counts.in_round(number + 1) for number in range(len(rounds))] == rounds
    work = counts.workload()
    assert work.cells == sum(max(seat.cells for seat in seats) for seats in rounds)
    assert work.messages == sum(max(seat.messages for seat in seats) for seats in rounds)
    assert work.numbers == sum(max(seat.numbers for seat in seats) for seats in rounds)
    assert counts.messages == sum(seat.messages for seats in rounds for seat in seats)


def from_the_game(structure, past, seat):
    own = [post for post in past.posts if post.seat == seat]
    messages = [own] if own else []
    if own and seat == structure.coordinator:
        messages.append([post for post in past.posts if not isinstance(post, PostedBid)])
    numbers = sum(3 if isinstance(p, PostedBid) else 5 for posts in messages for p in posts)
    linked = len(structure.seats) > 1
    return SeatCount(
        seat,
        cells=sum(structure.lines[post.bidder - 1].count(seat) for post in own),
        posts=len(own),
        messages=linked * (len(messages) + 1),
        numbers=linked * (numbers + 3 * len(past.awards)),
    )


def test_the_workload_of_the_papers_example_adds_up():
    # The rounds' bidders are tasks 1 to 5, then 2 and 3, then 2, then 1. The awards are 3, 1, 1, 1.
    counts = run_auction(PAPER, Organisation("horizontal", 5), epsilon=PAPER_EPSILON).counts
    work = counts.workload()
    assert (work.cells, work.offers, work.bids, work.posts) == (4 * 5, 9, 9, 9 + 6)
    assert (work.messages, work.numbers) == (4 * 2, 4 * 3 + 6 * 3)
    assert (work.blocks_sent, work.cells_sent) == (5, 25)
    assert counts.workload(in_step=False).cells == 3 * 5, "task 2 bids three times"


@pytest.mark.parametrize("alternating", [False, True])
@pytest.mark.parametrize("direction", ["forward", "reverse"])
@pytest.mark.parametrize("kind", ["horizontal", "vertical", "block-diagonal", "checkerboard"])
def test_counting_a_centralized_auction_for_a_structure_equals_running_it(
    kind, direction, alternating
):
    values = np.random.default_rng(4).integers(1, 101, (60, 60))
    central = Organisation("centralized", None, direction)
    counts = run_auction(values, central, alternating=alternating).counts
    for dms in (2, 7):
        organisation = Organisation(kind, dms, direction)
        real = run_auction(values, organisation, alternating=alternating).counts
        assert counts.under(organisation).by_seat() == real.by_seat()
        assert counts.under(organisation).workload() == real.workload()


def test_an_auction_cannot_be_counted_for_the_other_direction():
    counts = run_auction(PAPER, Organisation("centralized")).counts
    with pytest.raises(ValueError, match="other bids"):
        counts.under(Organisation("vertical", 2))
