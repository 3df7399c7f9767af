"""Networks, continuous timing, what offers carry, and finishing by consensus."""

from decimal import Decimal
from random import Random

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from auction_core.agents.seating import agent_moves
from auction_core.game import commands as c
from auction_core.game.setup import AgentSettings
from auction_core.game.transitions import initial
from auction_core.game.view import observe
from auction_core.headless import play_on, play_out
from auction_core.networks import edges_of
from auction_core.scenarios import random_problem
from tests.auction_core.game.test_properties import bids, scipy_optimum
from tests.games import make_setup, play, setups, started, step

ROWS = [[10, 6, 1], [9, 8, 2], [7, 3, 4]]
ONE = {"epsilon": Decimal(1)}


def changed(setup, **rules):
    return replace(setup, settings=replace(setup.settings, **rules))


def assert_within_n_epsilon(end):
    slack = min(end.problem.shape) * end.settings.epsilon
    assert end.ending == "complete"
    assert end.value >= scipy_optimum(end.problem) - float(slack)


def bid(task, asset, amount):
    return c.Bid(task, asset, Decimal(amount))


@st.composite
def connected(draw, seats):
    """A random tree, and some more edges."""
    order, seat = draw(st.permutations(range(1, seats + 1))), st.integers(1, seats)
    tree = [(order[n], order[draw(st.integers(0, n - 1))]) for n in range(1, seats)]
    return (*tree, *draw(st.lists(st.tuples(seat, seat), max_size=3)))


def test_each_shape_has_its_edges():
    assert edges_of("line", 4, 1) == ((1, 2), (2, 3), (3, 4))
    assert edges_of("ring", 4, 1) == ((1, 2), (1, 4), (2, 3), (3, 4))
    assert edges_of("star", 3, 3) == ((1, 3), (2, 3))
    assert (len(edges_of("complete", 5, 1)), edges_of("ring", 1, 1)) == (10, ())


@settings(max_examples=250)
@given(setups(), st.data())
def test_on_any_connected_network_ideal_agents_end_within_n_epsilon(setup, data):
    network = data.draw(connected(len(setup.structure.seats)))
    end = play_out(changed(setup, network=network, round_limit=50_000))
    assert_within_n_epsilon(end)
    assert all(
        (copy.prices, copy.holders) == (end.prices, end.holders) for copy in end.copies.values()
    )


@given(setups(), st.integers(1, 5))
def test_with_whole_lines_the_complete_network_gives_the_blackboards_bids(setup, dms):
    tasks, assets = setup.problem.shape
    whole = make_setup(
        "horizontal" if tasks <= assets else "vertical",
        min(dms, tasks, assets),
        rows=setup.problem.benefits,
    )
    whole = changed(whole, round_limit=5000)
    assert bids(play_out(changed(whole, network="complete"))) == bids(play_out(whole))


def test_two_tasks_may_both_believe_that_they_hold_an_asset_until_the_news_arrives():
    state = started(dms=3, rows=ROWS, settings=ONE | {"network": "line"})
    for seat, move in [(1, bid(1, 1, 4)), (2, c.Pass(2)), (3, bid(3, 1, 4))]:
        state = play(state, seat, move)
    assert [observe(state, seat).prizes[0].holder for seat in (1, 2, 3)] == [1, 1, 3]
    assert all(post.seat != 1 for post in observe(state, 3).history[0].posts)
    state = play(state, 2, bid(2, 2, 1))
    assert observe(state, 3).prizes[0].holder == 1  # At equal prices, the lower-numbered bidder.
    assert (state.open_lines, state.agreement) == (((3, 3),), 1)


def test_no_byte_of_a_view_shows_what_has_not_reached_the_seat():
    def seen_from_afar(first_move):
        state = step(started(dms=3, rows=ROWS, settings=ONE | {"network": "line", "chat": True}))
        state = step(
            play(state, 1, first_move), *[c.Say(1, "psst", "a")] * isinstance(first_move, c.Bid)
        )
        views = [observe(state, 3)]
        state = play(play(state, 2, c.Pass(2)), 3, c.Pass(3))
        return msgspec.json.encode([*views, observe(state, 3)]), observe(state, 2).chat

    (one, heard), (other, _) = seen_from_afar(bid(1, 1, 9)), seen_from_afar(c.Pass(1))
    assert one == other
    assert [message.text for message in heard] == ["psst"]


def test_the_coordinator_waits_while_the_best_offer_is_worse_than_a_second_best():
    # Seat 1 has both cells of both lines that matter, and the coordinator, seat 3, the rest.
    rows = [[10, 9, 0], [30, 1, 0], [0, 0, 5]]
    state = started("block-diagonal", 2, rows=rows, settings=ONE | {"timing": "continuous"})
    state = play(play(state, 1, c.Offer(1, (1, 2))), 1, c.Offer(2, (1, 2)))
    assert {(3, 1), (3, 2)} <= set(state.open_lines)
    state = play(state, 3, bid(2, 1, 5))
    [stale] = observe(state, 3).offers
    assert (stale.price, state.prices[1]) == (0, 5)
    assert ((3, 1) in state.open_lines, (1, 1) in state.open_lines) == (False, True)  # 10 − 5 < 9
    assert (3, 1) in play(state, 1, c.Offer(1, (1, 2))).open_lines


@settings(max_examples=250)
@given(setups(), st.randoms(use_true_random=False))
def test_ideal_agents_in_any_order_of_arrival_end_within_n_epsilon(setup, rng):
    """Moves are made on one board, and may arrive many bids later."""
    rng = Random(rng.random())
    state, in_flight = (
        step(initial(changed(setup, timing="continuous", round_limit=50_000)), c.Start()),
        [],
    )
    while not state.ending:
        if in_flight and rng.random() < 0.5:
            try:
                state = step(state, in_flight.pop(rng.randrange(len(in_flight))))
            except c.RefusalError as refusal:
                assert refusal.code in ("overtaken", "not_your_turn", "played", "bad_cell")  # noqa: PT017
        else:
            seat = rng.choice(state.open_lines)[0]
            in_flight.append(c.Play(seat, state.round, rng.choice([*agent_moves(state, seat)])))
    assert_within_n_epsilon(state)


def test_a_bid_that_has_been_overtaken_is_refused_with_the_new_price_and_a_higher_one_counts():
    state = play(
        started(dms=3, rows=ROWS, settings=ONE | {"timing": "continuous"}), 1, bid(1, 1, 5)
    )
    assert state.holders == {1: 1}
    with pytest.raises(c.RefusalError, match="The price is now 5"):
        step(state, c.Play(2, 1, bid(2, 1, 2)))
    assert step(state, c.Play(2, 1, bid(2, 1, 6))).holders == {1: 2}


@pytest.mark.parametrize(
    ("carry", "best", "second"), [("bid", None, None), ("best", 85, None), ("both", 85, 74)]
)
def test_an_offer_carries_only_what_the_setting_says(carry, best, second):
    state = started("checkerboard", 2, settings={"offers_carry": carry})
    while state.phase == "offers":
        state = play(state, seat := state.open_lines[0][0], next(agent_moves(state, seat)))
    view = observe(state, 5)
    assert (view.posts[0].amount, view.posts[0].best, view.posts[0].second) == (
        Decimal("11.2"),
        best,
        second,
    )
    assert view.turns[0].options[0].benefit == best


@pytest.mark.parametrize("kind", ["checkerboard", "block-diagonal"])
def test_the_best_profit_is_as_good_as_both_and_the_bid_alone_still_finishes(kind):
    for seed in range(20):
        setup = make_setup(
            kind, 2, rows=random_problem((6, 6), (1, 99), Random(seed)).benefits, settings=ONE
        )
        assert bids(play_out(changed(setup, offers_carry="best"))) == bids(play_out(setup))
        assert play_out(changed(setup, offers_carry="bid")).ending == "complete"


def poor_assignment():
    """Worth 1 + 9 + 3 = 13, the worst of the six. The best is 22."""
    state = started(
        dms=3, rows=ROWS, settings=ONE | {"finish": "consensus", "epsilon": Decimal("0.3")}
    )
    for task, asset in [(1, 3), (2, 1), (3, 2)]:
        state = play(state, task, bid(task, asset, 50))
    return state


def test_a_complete_assignment_ends_the_trial_only_once_everyone_agrees():
    state = poor_assignment()
    assert (state.phase, state.value, observe(state, 2).releasable) == ("review", 13, (2,))
    with pytest.raises(c.RefusalError, match="only a line on which you have cells"):
        play(state, 1, c.Vote(2))
    state = play(play(state, 1, c.Vote(None)), 2, c.Vote(None))
    assert play(state, 3, c.Vote(None)).ending == "complete"
    released = play(state, 3, c.Vote(3))
    assert (released.prices, released.open_lines) == ({1: 50, 2: 0, 3: 50}, ((3, 3),))


def test_a_team_can_get_from_a_poor_complete_assignment_to_the_optimum():
    end = play_on(poor_assignment())
    assert (end.ending, end.value) == ("complete", 22)


@pytest.mark.parametrize("rules", [{}, {"network": "ring"}, {"timing": "continuous"}])
@pytest.mark.parametrize(
    ("kind", "shape"), [("horizontal", (5, 5)), ("horizontal", (3, 5)), ("checkerboard", (4, 4))]
)
def test_ideal_agents_agree_at_once_with_their_own_play_and_repair_a_careless_teams(
    kind, shape, rules
):
    careless = AgentSettings(kind="noisy", precision=0, raise_factor=5)
    for seed in range(8):
        rows = random_problem(shape, (1, 99), Random(seed)).benefits
        setup = make_setup(
            kind, 2, rows=rows, settings=ONE | rules | {"finish": "consensus", "round_limit": 1000}
        )
        assert bids(play_out(setup)) == bids(play_out(changed(setup, finish="automatic")))
        state = step(initial(replace(setup, agents=careless)), c.Start())
        while state.phase != "review":
            state = play(state, seat := state.open_lines[0][0], next(agent_moves(state, seat)))
        assert_within_n_epsilon(play_on(replace(state, stage=initial(setup).stage)))


@pytest.mark.parametrize("kind", ["ideal", "learner", "timid", "aggressive", "noisy"])
def test_no_kind_of_agent_releases_for_ever(kind):
    for seed in range(6):
        rows = random_problem((4, 4), (1, 99), Random(seed)).benefits
        rules = ONE | {"finish": "consensus", "round_limit": 200}
        setup = make_setup(
            "checkerboard", 2, rows=rows, settings=rules, agents=AgentSettings(kind=kind)
        )
        assert play_out(setup).ending == "complete"
