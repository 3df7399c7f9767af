from decimal import Decimal

import msgspec
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from scipy.optimize import linear_sum_assignment

from auction_core.agents.seating import agent_moves
from auction_core.game import commands as c
from auction_core.game.board import PostedBid, PostedOffer
from auction_core.game.events import Event, TrialOpened
from auction_core.game.replay import replay
from auction_core.game.rules import decide
from auction_core.game.setup import AgentSettings
from auction_core.game.transitions import apply, initial
from auction_core.game.view import observe
from auction_core.headless import play_out
from auction_core.optimum import find_optimum
from auction_core.structures import Organisation
from tests.games import problems, setups, step


def scipy_optimum(problem):
    matrix = np.array([[-np.inf if b is None else float(b) for b in r] for r in problem.benefits])
    return matrix[linear_sum_assignment(matrix, maximize=True)].sum()


def bids(state):
    return [
        sorted((p.bidder, p.prize, p.amount) for p in past.posts if isinstance(p, PostedBid))
        for past in state.history
    ]


@settings(max_examples=300)
@given(setups())
def test_every_structure_bids_as_the_centralized_auction_does(setup):
    planner = Organisation("centralized", direction=setup.structure.direction)
    centralized = replace(setup, structure=planner.structure(*setup.problem.shape))
    assert bids(play_out(setup)) == bids(play_out(centralized))


@settings(max_examples=300)
@given(setups())
def test_ideal_play_is_optimal_below_one_nth_and_within_n_epsilon_otherwise(setup):
    end, optimum = play_out(setup), scipy_optimum(setup.problem)
    slack = min(setup.problem.shape) * setup.settings.epsilon
    assert end.ending == "complete"
    assert end.value == optimum if slack < 1 else optimum - float(slack) <= end.value <= optimum
    assert end.dual_bound >= optimum


@settings(max_examples=300)
@given(problems(most=7, benefits=st.integers(-400, 400).map(lambda n: Decimal(n) / 8)))
def test_the_optimum_is_scipys(problem):
    optimum = find_optimum(problem)
    assert optimum.value == scipy_optimum(problem)
    assert {len(set(side)) for side in zip(*optimum.pairs, strict=True)} == {min(problem.shape)}


@given(setups(), st.sampled_from(["noisy", "timid", "aggressive", "learner"]), st.text(max_size=3))
def test_every_agent_plays_legally_in_every_seat(setup, kind, seed):
    limited = replace(setup.settings, round_limit=25)
    end = play_out(replace(setup, settings=limited, agents=AgentSettings(kind=kind), seed=seed))
    assert end.ending in ("complete", "round_limit")


@settings(max_examples=200)
@given(setups(), st.data())
def test_hidden_cells_change_no_byte_of_a_view_until_a_post_differs(setup, data):
    structure = setup.structure
    seat = data.draw(st.sampled_from(structure.seats))
    changed = st.one_of(st.integers(-9, 20).map(Decimal), st.none())
    benefits = tuple(
        tuple(
            data.draw(changed) if owner != seat and data.draw(st.booleans()) else benefit
            for benefit, owner in zip(row, owners, strict=True)
        )
        for row, owners in zip(setup.problem.benefits, structure.seat_map, strict=True)
    )
    other = replace(setup, problem=replace(setup.problem, benefits=benefits), seed="another")
    worlds = [step(initial(s), c.Start()) for s in (setup, other)]

    def revealed(state):
        posts = [*(post for past in state.history for post in past.posts), *state.closed]
        sees_offers = setup.settings.offers_seen_by == "everyone" or seat == structure.coordinator
        return [p for p in posts if sees_offers or p.seat == seat or type(p) is not PostedOffer]

    for _ in range(60):
        first, second = worlds
        if revealed(first) != revealed(second):
            break
        assert len({msgspec.json.encode(observe(world, seat)) for world in worlds}) == 1
        if first.phase == "over":
            break
        mover = first.open_lines[0][0]
        worlds = [step(w, c.Play(mover, w.round, next(agent_moves(w, mover)))) for w in worlds]


numbers = st.integers(-1, 6)
amounts = st.one_of(st.integers(0, 40).map(Decimal), st.decimals())
any_move = st.one_of(
    st.builds(c.Bid, numbers, numbers, amounts),
    st.builds(c.Offer, numbers, st.lists(numbers, max_size=3).map(tuple)),
    st.builds(c.Pass, numbers),
)
names = st.sampled_from("abc")
any_command = st.one_of(
    st.builds(c.Play, numbers, numbers, any_move, command_id=st.none() | names),
    st.just(c.Start()),
    st.builds(c.Join, numbers, names),
    st.builds(c.Leave, numbers, names),
    st.builds(c.Cover, numbers),
)


def next_command(state, data):
    """Mostly on an open line, since wholly random commands seldom get past the first check."""
    style = data.draw(st.integers(0, 39))
    if style == 39:
        return c.Stop("time_limit")
    if not state.open_lines or style > 30:
        return data.draw(any_command)
    seat, bidder = data.draw(st.sampled_from(state.open_lines))
    move = next(agent_moves(state, seat)) if style < 15 else data.draw(any_move)
    return c.Play(seat, state.round, replace(move, bidder=bidder))


@settings(max_examples=150)
@given(setups(most=4), st.data())
def test_any_commands_leave_a_valid_state_that_replays(setup, data):
    state, log = initial(setup), [TrialOpened(setup)]
    for _ in range(40):
        before = state
        try:
            events = decide(state, next_command(state, data))
        except c.RefusalError:
            continue
        for event in events:
            state = apply(state, event)
        log += events
        assert len(set(state.holders.values())) == len(state.holders)
        assert all(state.stage.benefit(b, p) is not None for p, b in state.holders.items())
        assert all(state.prices[p] >= before.prices[p] for p in state.prices)
        assert all((price > 0) == (p in state.holders) for p, price in state.prices.items())
        assert bool(state.open_lines) == (state.phase in ("offers", "revision"))
    stored = msgspec.json.decode(msgspec.json.encode(log), type=list[Event])
    assert list(replay(stored))[-1] == state
