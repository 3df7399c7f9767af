"""Tasks that hold several assets: the rules, the bound, and the optimum against brute force."""

from decimal import Decimal
from itertools import product
from random import Random

import pytest
from msgspec.structs import replace

from auction_core.game import commands as c
from auction_core.game.changes import Trigger
from auction_core.game.rules import decide
from auction_core.game.setup import AgentKind, AgentSettings, Settings, Setup
from auction_core.game.transitions import initial
from auction_core.game.view import observe
from auction_core.headless import play_out
from auction_core.missions.planning import Mission, with_optima
from auction_core.package_optimum import best_packages
from auction_core.stories import Profile, Profiles, Story
from auction_core.structures import Organisation
from tests.auction_core.game.test_missions import order, random_organisation
from tests.games import play, step

# Task 1 needs 10 of one resource, and task 2 needs 5 of each.
SMALL = Profiles(
    ("Air", "Sea"),
    (Profile("One", (10, 0)), Profile("Two", (5, 5))),
    (Profile("A", (6, 0)), Profile("B", (6, 1)), Profile("C", (0, 5))),
)


def packages(profiles=SMALL, organisation=None, **settings):
    problem = profiles.problem()
    return Setup(
        problem=problem,
        structure=(organisation or Organisation("horizontal", 2)).structure(*problem.shape),
        settings=Settings(**{"packages": True, "aid": "suggest", "round_limit": 3000, **settings}),
        profiles=profiles,
    )


def random_profiles(rng, tasks, assets):
    def side(count, most):
        vectors = (
            (rng.randint(1, most), *(rng.randint(0, most) for _ in "ab")) for _ in range(count)
        )
        return tuple(Profile(f"{most}-{n}", amounts) for n, amounts in enumerate(vectors))

    return Profiles(("a", "b", "c"), side(tasks, 14), side(assets, 6))


def after_one_round(**settings):
    state = step(initial(packages(**settings)), c.Start())
    return play(play(state, 1, c.Bid(1, 1, Decimal(5))), 2, c.Bid(2, 3, Decimal(5)))


def test_a_benefit_is_what_the_asset_would_add_now():
    state = after_one_round()
    assert [cell.benefit for cell in observe(state, 1).cells] == [0, 40, 0]
    assert state.value == 60 + 50
    # v is 40, and w is the 0 of buying nothing, so the raise is min(40, 40 − 0 + 1).
    assert observe(state, 1).suggestions == (c.Bid(1, 2, Decimal(40)),)


def test_a_task_rests_after_a_pass_until_it_loses_an_asset_or_is_woken():
    state = play(play(after_one_round(), 1, c.Pass(1)), 2, c.Bid(2, 2, Decimal(1)))
    assert (state.open_lines, observe(state, 2).resting) == (((2, 2),), (1,))
    assert play(state, 2, c.Pass(2)).ending == "complete"
    assert play(state, 2, c.Bid(2, 1, Decimal(6))).open_lines == ((1, 1), (2, 2))
    assert play(step(state, c.Wake(1, 1)), 2, c.Pass(2)).open_lines == ((1, 1),)
    with pytest.raises(c.RefusalError, match="does not bid on that line"):
        decide(state, c.Wake(2, 1))


def test_a_missed_deadline_never_rests_a_task():
    state = play(play(after_one_round(), 1, c.Pass(1), cause="deadline"), 2, c.Pass(2))
    assert observe(state, 1).resting == (2,)


def test_on_a_split_line_only_the_coordinators_pass_rests_a_task():
    state = step(initial(packages(organisation=Organisation("vertical", 2))), c.Start())
    for seat, task in product((1, 2), (1, 2)):
        state = play(state, seat, c.Pass(task), cause="deadline" if seat == task == 2 else "choice")
    assert (state.open_lines, observe(state, 1).resting) == (((3, 1),), ())
    assert observe(play(state, 3, c.Pass(1)), 1).resting == (1,)


def test_the_optimum_is_that_of_brute_force(capfd):
    for seed in range(25):
        rng = Random(seed)
        tasks, assets = rng.randint(1, 3), rng.randint(3, 6)
        profiles, lost = random_profiles(rng, tasks, assets), frozenset([1] * (seed % 3 == 0))
        values = (
            sum(
                profiles.accuracy(
                    t, [a for a, to in enumerate(way, 1) if to == t and a not in lost]
                )
                for t in range(1, tasks + 1)
            )
            for way in product(range(1, tasks + 1), repeat=assets)
        )
        best = best_packages(profiles, lost)
        assert best.value == max(values)
        assert not lost & {asset for _, asset in best.pairs}
    assert capfd.readouterr().out == ""


def test_ideal_agents_bid_alike_in_every_structure():
    for seed in range(20):
        rng = Random(seed)
        profiles = random_profiles(rng, 3, 6)
        ends = [
            play_out(packages(profiles, organisation))
            for organisation in (Organisation("centralized"), random_organisation(rng, (3, 6)))
        ]
        assert len({tuple(past.awards for past in end.history) for end in ends}) == 1, seed


@pytest.mark.parametrize(
    "variant",
    [{}, {"timing": "continuous"}, {"network": "line"}, {"offers_carry": "best"}],
    ids=str,
)
def test_ideal_agents_keep_the_bound_in_every_stage(variant):
    for seed in range(6):
        rng = Random(seed)
        profiles = random_profiles(rng, 3, 5)
        setup = packages(profiles, random_organisation(rng, (3, 5)), **variant)
        other = order("restructure", Trigger(rounds=2), Organisation("checkerboard", (1, 4)))
        orders = (order("new-tasks"), other, order("asset-lost"), order("asset-changes"))
        story = Story("", random_profiles(rng, 5, 5), 1)
        end = play_out(with_optima(Mission(orders, False, story, None).drawn(setup, "1")))
        assert len(end.results) == 5
        for result in end.results:
            assert result.ending in ("complete", "rounds"), seed
            assert result.value <= result.stage.optimum.value
            if result.ending == "complete":
                assert result.value >= (result.stage.optimum.value - 5) / 2, seed


@pytest.mark.parametrize("kind", AgentKind.__args__)
def test_agents_of_every_kind_finish(kind):
    for organisation in (Organisation("horizontal", 3), Organisation("block-diagonal", 2)):
        setup = packages(random_profiles(Random(1), 3, 6), organisation)
        end = play_out(replace(setup, agents=AgentSettings(kind=kind)))
        assert (end.ending, len(end.holders) > 3) == ("complete", True)
