"""Suggestions that are wrong in a set share of turns, and the measures of following them."""

from random import Random

import msgspec
import pytest
from msgspec.structs import replace

from auction_core.agents.base import Agent
from auction_core.game import commands as c
from auction_core.game.advice import suggested_option
from auction_core.game.rules import decide
from auction_core.game.transitions import initial
from auction_core.game.turns import algorithm_move
from auction_core.game.view import observe
from auction_core.scenarios import random_problem
from experiments.analysis.analysing import analyse
from experiments.simulation import CustomAgents, simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study
from tests.games import make_setup, step


def advised(seed, accuracy, kind="horizontal"):
    rows = random_problem((6, 6), (1, 99), Random(seed)).benefits
    setup = make_setup(
        kind, 2, rows=rows, direction="forward", settings={"aid": "suggest"}, seed=str(seed)
    )
    return step(initial(replace(setup, advice_accuracy=accuracy)), c.Start())


@pytest.mark.parametrize("kind", ["horizontal", "vertical"])
@pytest.mark.parametrize("accuracy", [0, 0.7, 1])
def test_the_set_share_of_suggestions_is_right_and_each_is_legal_and_logged(kind, accuracy):
    right = []
    for seed in range(100):
        state = advised(seed, accuracy, kind)
        view = observe(state, 1)
        for turn, move in zip(view.turns, view.suggestions, strict=True):
            [moved] = decide(state, c.Play(1, 1, move, "human"))
            assert moved.suggested == move
            right.append(suggested_option(turn, move).profit == turn.ranked()[0].profit)
    # Three standard errors of 300 draws are 0.08. Tied profits leave a few with nothing worse.
    assert sum(right) / len(right) == pytest.approx(accuracy, abs=0.08 if accuracy < 1 else 0)


def test_nothing_but_the_suggestion_itself_tells_whether_it_is_wrong():
    right, wrong = (observe(advised(1, accuracy), 1) for accuracy in (1, 0))
    assert right.suggestions != wrong.suggestions
    assert msgspec.json.encode(
        replace(right, suggestions=wrong.suggestions)
    ) == msgspec.json.encode(wrong)


class Follower(Agent):
    """Follows every suggestion, or with `wary` passes on the one after a wrong one."""

    wary, was_misled = False, False

    def move(self, view, turn, rng):
        suggested = view.suggestions[0]
        distrusts = self.wary and self.was_misled
        self.was_misled = suggested_option(turn, suggested).profit < turn.ranked()[0].profit
        return c.Pass(turn.bidder) if distrusts else suggested


class Wary(Follower):
    wary = True


class Independent(Agent):
    def move(self, view, turn, rng):
        return algorithm_move(turn, view.settings)


@pytest.mark.parametrize(
    ("agent", "expected"),
    [
        (Follower, {"follows_good_advice": 1, "follows_bad_advice": 1, "following_after_error": 0}),
        (
            Independent,
            {"follows_good_advice": 1, "follows_bad_advice": 0, "following_after_error": 0},
        ),
        (Wary, {"following_after_error": -1}),
    ],
)
def test_the_measures_give_the_known_answers(agent, expected):
    text = 'title = "T"\n[game]\ndms = 2\naid = "suggest"\nadvice_accuracy = 0.6\ntrials = 2'
    log = simulate(Schedule(load_study(Source("s.toml", text)), 1), 4, CustomAgents(agent))
    trials = analyse([log], in_depth=False).trials
    assert {name: set(trials[name].dropna()) for name in expected} == {
        name: {value} for name, value in expected.items()
    }
