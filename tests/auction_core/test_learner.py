from decimal import Decimal
from random import Random

import pytest

from auction_core.agents.learner import Learner
from auction_core.game import commands as c
from auction_core.game.board import Probe
from auction_core.game.setup import AgentSettings
from auction_core.game.view import observe
from auction_core.headless import play_out
from experiments.analysis.analysing import analyse
from experiments.analysis.timeline import Timeline
from tests.games import make_setup, play, started
from tests.logs import simulated


def test_a_teammates_bid_tells_it_what_that_teammate_will_go_for_next():
    state = started(dms=3, rows=[[50, 50, 50]] * 3, settings={"epsilon": Decimal(1)})
    for seat, asset, amount in [(1, 1, 20), (2, 3, 40), (3, 3, 41)]:
        state = play(state, seat, c.Bid(seat, asset, Decimal(amount)))
    # To task 2, asset 3 is worth 39 more than the rest. It now costs 21 more than asset 1, and 41
    # more than asset 2.
    guesses = [
        Learner().guess(observe(state, 1), Probe(2, 2, p), Random(0)) for p in [(1, 3), (2, 3)]
    ]
    assert guesses == [3, 2]


def test_it_cuts_a_price_war_short():
    war = {
        "rows": [[100, 100, 1]] * 3,
        "dms": 3,
        "settings": {"epsilon": Decimal(1), "round_limit": 500},
    }
    ideal, learner = (
        play_out(make_setup(**war, agents=AgentSettings(kind=k))) for k in ("ideal", "learner")
    )
    assert learner.value == ideal.value == 201
    assert len(learner.history) < len(ideal.history) / 2


def test_it_answers_probes_better_than_chance_and_agents_without_a_model_do_not():
    text = '[game]\ntrials = 30\nprobe_every = 1\n[factors]\n"agents.kind" = ["ideal", "learner"]'
    trials = analyse([simulated(text, 2)], in_depth=False).trials
    lift = trials.groupby("factor_agents_kind")["model_lift"].mean()
    assert lift["learner"] > 0.1
    assert lift["ideal"] == pytest.approx(0, abs=0.08)


@pytest.mark.parametrize(("scenario", "remembers"), [("maritime", True), ("none", False)])
def test_it_remembers_across_trials_only_where_names_keep_their_meaning(scenario, remembers):
    log = simulated(f'[game]\ntrials = 2\nscenario = "{scenario}"\n[agents]\nkind = "learner"', 2)
    assert [bool(Timeline(trial).end.memories) for trial in log.trials] == [False, remembers] * 2
