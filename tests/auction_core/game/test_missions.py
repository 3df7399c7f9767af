"""Missions that change: each rule on a small case, and properties on random missions."""

from decimal import Decimal
from random import Random

import msgspec
import pytest
from msgspec.structs import replace

from auction_core.agents.seating import agent_moves
from auction_core.errors import SettingError
from auction_core.game import commands as c
from auction_core.game import events
from auction_core.game.changes import Change, Trigger
from auction_core.game.replay import replay
from auction_core.game.rules import decide
from auction_core.game.setup import AgentSettings, Settings, Setup
from auction_core.game.transitions import apply, initial
from auction_core.game.view import blind_to, observe
from auction_core.headless import play_out
from auction_core.missions.orders import ChangeOrder
from auction_core.missions.planning import Mission
from auction_core.scenarios import random_problem
from auction_core.structures import Organisation
from tests.games import make_setup, random_command, step

KINDS = Change.__annotations__["kind"].__args__
WIDE = [[9, 8, 1, 5], [9, 1, 7, 2], [8, 7, 1, 3]]


def order(kind, after=None, organisation=None, **named):
    given = {"organisation": organisation, "after": Trigger() if after is None else after or None}
    return ChangeOrder(key="change", named=Change(kind, **named), **given)


def mission(setup, *orders, restarts=False, seed="1"):
    return Mission(orders, restarts, None, (1, 99)).drawn(setup, seed)


def until(state, is_there):
    state = step(state, c.Start())
    while not is_there(state):
        seat = state.open_lines[0][0]
        state = step(state, c.Play(seat, state.round, next(agent_moves(state, seat))))
    return state


def at_the_change(setup):
    return until(initial(setup), lambda state: state.stage.number == 2)


def test_a_new_task_frees_its_own_bidder_and_prices_fall_by_the_lowest():
    state = at_the_change(mission(make_setup(), order("new-tasks", tasks=(2,))))
    old = state.finished[0].board
    assert state.finished[0].value == 432
    assert state.holders == {prize: bidder for prize, bidder in old.holders.items() if bidder != 2}
    assert state.prices == {p: price - min(old.prices.values()) for p, price in old.prices.items()}
    assert (state.notice.freed, state.phase, len(state.open_lines)) == ((2,), "change", 5)
    assert state.problem.tasks[1] == "Task 6"


@pytest.mark.parametrize(
    ("kind", "direction", "named", "kept"),
    [
        ("asset-changes", "forward", {"asset": 1}, 0),
        ("asset-changes", "reverse", {"asset": 1}, 4),
        ("new-tasks", "reverse", {"tasks": (1,)}, 0),
    ],
)
def test_new_benefits_free_every_bidder_whose_line_they_touch(kind, direction, named, kept):
    state = at_the_change(mission(make_setup(direction=direction), order(kind, **named)))
    assert (len(state.holders), any(state.prices.values())) == (kept, True)


def test_a_lost_asset_frees_only_its_holder_and_is_one_that_the_optimum_uses():
    for seed in "abcdef":
        state = at_the_change(mission(make_setup(dms=3, rows=WIDE), order("asset-lost"), seed=seed))
        [lost], first = state.stage.lost_assets, state.finished[0]
        assert lost in {asset for _, asset in first.stage.optimum.pairs}
        assert state.holders == {p: b for p, b in first.board.holders.items() if p != lost}
        assert {row[lost - 1] for row in state.problem.benefits} == {None}


@pytest.mark.parametrize(
    "setup",
    [
        mission(make_setup(dms=3, rows=WIDE), order("new-tasks")),
        mission(make_setup(), order("restructure", organisation=Organisation("vertical"))),
        mission(make_setup(), order("seat-lost"), restarts=True),
    ],
)
def test_a_rectangle_a_new_direction_and_a_restart_begin_again_from_zero(setup):
    state = at_the_change(setup)
    assert (state.holders, any(state.prices.values()), state.notice.restarted) == ({}, False, True)


def test_a_lost_seat_watches_and_its_cells_pass_on():
    setup = make_setup(settings={"chat": True})
    state = at_the_change(mission(setup, order("seat-lost", Trigger(rounds=1), seat=5)))
    assert state.round == 1
    assert (observe(state, 5).cells, observe(state, 5).watching) == ((), (5,))
    assert {cell.task for cell in observe(state, 1).cells} == {1, 5}
    with pytest.raises(c.RefusalError, match="watches"):
        decide(state, c.Say(5, "Task 5 wants asset 3", "a"))
    assert until(state, lambda s: s.ending).value == 432


def test_a_change_that_frees_nobody_from_a_complete_team_ends_its_stage_at_once():
    end = play_out(mission(make_setup(), order("seat-lost", Trigger(rounds=50))))
    assert [len(result.history) for result in end.results][1:] == [0]
    assert (end.ending, end.total_value) == ("complete", 2 * 432)


def test_a_change_in_mid_round_keeps_the_bids_made_and_comes_once():
    state = step(initial(mission(make_setup(), order("new-tasks", tasks=(5,)))), c.Start())
    state = step(state, c.Play(1, 1, c.Bid(1, 5, Decimal(7))), c.BringChange(1, "experimenter"))
    assert (state.holders, state.finished[0].ending) == ({5: 1}, "experimenter")
    assert decide(state, c.BringChange(1, "experimenter")) == []
    state = until(state, lambda s: s.phase == "offers")
    with pytest.raises(c.RefusalError, match="was over"):
        decide(state, c.Play(2, 1, c.Bid(2, 1, Decimal(3))))


def test_the_round_limit_is_for_each_stage():
    setup = mission(make_setup(settings={"round_limit": 2}), *[order("asset-changes")] * 2)
    end = play_out(replace(setup, agents=AgentSettings(kind="timid")))
    assert (len(end.results[0].history), end.results[0].ending) == (2, "round_limit")
    assert (len(end.results), end.rounds_played) == (3, sum(len(r.history) for r in end.results))


@pytest.mark.parametrize("network", ["blackboard", "ring"])
@pytest.mark.parametrize("trigger", [Trigger(rounds=1), Trigger()])
def test_nothing_that_a_seat_is_sent_reveals_a_failing_agent(network, trigger):
    plain = make_setup("checkerboard", 2, settings={"network": network})
    failing = mission(plain, order("agent-fails", trigger, seat=2))
    worlds = [step(initial(each), c.Start()) for each in (plain, failing)]
    for turn in range(500):
        if not (first := worlds[0]).open_lines:
            break
        seat = first.open_lines[0][0]
        command = c.Play(seat, first.round, next(agent_moves(first, seat)))
        if turn == 2 and trigger == Trigger():
            command = c.BringChange(1, "seconds")
        told = []
        for index, world in enumerate(worlds):
            for event in decide(world, command):
                worlds[index] = apply(worlds[index], event)
                told += [index] * (1 not in blind_to(worlds[index], event))
        assert told.count(0) == told.count(1)
        assert len({msgspec.json.encode(observe(world, 1)) for world in worlds}) == 1
    assert (worlds[1].ending, worlds[1].stage.agent_of(2).kind) == ("complete", "noisy")


def random_organisation(rng, shape):
    direction = rng.choice(["forward", "reverse"]) if shape[0] == shape[1] else None
    raw = [[rng.randint(1, 3) for _ in range(shape[1])] for _ in range(shape[0])]
    used = sorted({seat for row in raw for seat in row})
    custom = Organisation(
        "custom",
        None,
        direction,
        seat_map=tuple(tuple(used.index(s) + 1 for s in row) for row in raw),
    )
    kinds = ("horizontal", "vertical", "block-diagonal", "checkerboard", "centralized")
    return rng.choice([custom, Organisation(rng.choice(kinds), rng.randint(2, 3), direction)])


def random_mission(seed, first=None):
    """A random trial, with random changes among those that make sense for it."""
    rng = Random(seed)
    shape = rng.choice([(3, 3), (4, 4), (3, 5), (4, 3)])
    variant = rng.choice(
        [
            {},
            {"timing": "continuous"},
            {"network": "ring"},
            {"network": "complete"},
            {"finish": "consensus"},
            {"probe_every": 2},
        ]
    )
    setup = Setup(
        problem=random_problem(shape, (1, 30), rng),
        structure=random_organisation(rng, shape).structure(*shape),
        settings=Settings(round_limit=3000, **variant),
    )
    rng, orders = Random(f"{seed}/{first}"), []
    while len(orders) < 4:
        after = rng.choice([Trigger(), Trigger(), Trigger(rounds=rng.randint(1, 4)), False])
        after = after if orders else Trigger(rounds=2)
        wanted = order(rng.choice(KINDS), after, random_organisation(rng, shape))
        try:
            mission(setup, *orders, replace(wanted, becomes="ideal"), seed=str(first))
        except SettingError:
            continue
        orders.append(replace(wanted, becomes="ideal"))
    return mission(setup, *orders, restarts=rng.random() < 0.2, seed=str(first))


@pytest.mark.parametrize("batch", range(5))
def test_ideal_agents_end_every_stage_that_may_finish_within_n_epsilon(batch):
    finished = 0
    for seed in range(40 * batch, 40 * batch + 40):
        setup = random_mission(seed)
        end = play_out(setup)
        assert (len(end.results), end.ending) == (len(setup.later) + 1, "complete"), seed
        for result in end.results:
            assert result.ending in ("complete", "rounds"), seed
            if result.ending == "complete":
                finished += 1
                assert result.stage.optimum.value - result.value <= min(setup.problem.shape), seed
    assert finished > 80


def test_any_commands_leave_a_mission_that_replays():
    stages = 0
    for seed in range(40):
        rng, setup = Random(seed), random_mission(seed)
        state, log = initial(setup), [events.TrialOpened(setup)]
        for _ in range(150):
            try:
                caused = decide(state, random_command(state, rng))
            except c.RefusalError:
                continue
            for event in caused:
                state = apply(state, event)
            log += caused
            assert bool(state.open_lines) == (state.phase not in ("waiting", "over")), seed
            assert all(observe(state, seat) for seat in state.presence)
        stored = msgspec.json.decode(msgspec.json.encode(log), type=list[events.Event])
        assert list(replay(stored))[-1] == state
        stages += state.stage.number
    assert stages > 80


def test_no_byte_before_a_change_depends_on_what_it_will_bring():
    for seed in range(40):
        worlds = [step(initial(random_mission(seed, first)), c.Start()) for first in "ab"]
        assert worlds[0].setup.later != worlds[1].setup.later
        while all(world.stage.number == 1 for world in worlds):
            first = worlds[0]
            for seat in first.presence:
                assert len({msgspec.json.encode(observe(world, seat)) for world in worlds}) == 1
            seat = first.open_lines[0][0]
            move = c.Play(seat, first.round, next(agent_moves(first, seat)))
            worlds = [step(world, move) for world in worlds]
