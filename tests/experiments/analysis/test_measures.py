"""Each measure on a log that is small enough to work out here."""

import math
from decimal import Decimal

import pytest
from msgspec.structs import replace

from auction_core.game import commands as c
from auction_core.game.setup import Pacing
from experiments.analysis.analysing import analyse
from experiments.analysis.measures.beliefs import predictions
from experiments.analysis.measures.cohesion import cohesion, displacements, gini, tempo_alignment
from experiments.analysis.measures.convergence import convergence, ended, measures_of_state
from experiments.analysis.measures.decisions import decision_measures
from experiments.analysis.values import Missing
from experiments.eventlog.logs import SessionLog, TrialLog
from tests.games import make_setup, play, started
from tests.logs import scripted, simulated

# The six assignments are worth 22, 19, 16, 15, 15 and 13, so the optimum is 22 and the mean 100/6.
# Ideal play: all three bid for asset 1, which task 1 wins; then tasks 2 and 3 take assets 2 and 3.
ROWS = [[10, 6, 1], [9, 8, 2], [7, 3, 4]]


def bid(seat, round, asset, amount, task=None, **how):
    return c.Play(
        seat, round, c.Bid(task or seat, asset, Decimal(amount)), **{"actor": "human", **how}
    )


def setup(kind="horizontal", dms=3, **settings):
    return make_setup(kind, dms, rows=ROWS, settings={"epsilon": Decimal(1), **settings})


@pytest.fixture(scope="module")
def trial():
    return scripted(
        setup(),
        (0, c.Start()),
        (2, bid(1, 1, 1, 2, response_ms=1800)),  # The algorithm bids 10 − 6 + 1 = 5.
        (4, bid(2, 1, 2, 1)),  # 8, where 9 was best.
        (6, bid(3, 1, 1, 3)),  # The algorithm bids 4. It beats task 1.
        (7, c.Pause()),
        (107, c.Resume()),
        (109, bid(1, 2, 1, 4)),  # The algorithm bids 3 + 7 − 5 + 1 = 6. It displaces seat 3.
        (110, bid(3, 3, 1, 5)),  # 3, where 4 was best. It displaces seat 1.
        (112, bid(1, 4, 2, 2)),  # It displaces seat 2.
        (115, bid(2, 5, 3, 1)),  # 2, where 6 was best. The end: 6 + 2 + 7 = 15.
    )


def test_convergence(trial):
    never = Missing("the optimum was never reached")
    assert ended(trial.end) == "wrong"
    assert convergence(trial) == {
        **{
            "value": 15,
            "optimum": 22,
            "gap": pytest.approx(7 / 22),
            "optimal_pairs": 0,
            "awareness": 1,
            "releases": 0,
        },
        "attainment": pytest.approx((15 - 100 / 6) / (22 - 100 / 6)),
        "dual_bound": (5 + 6 + 3) + (5 + 2 + 1),
        **{"rounds": 5, "excess_rounds": 5 - 2, "bids": 7, "excess_bids": 7 - 5, "churn": 3 / 6},
        **{"rounds_to_optimum": never, "seconds_to_optimum": never},
        # Without the pause. Each seat was deciding for 7 of these seconds.
        **{"seconds": 15, "offer_seconds": 15, "revision_seconds": 0, "waiting_seconds": 15 - 7},
    }


def test_decisions(trial):
    moves = [decision_measures(decision) for decision in trial.decisions]
    assert [move["regret"] for move in moves] == [0, 1, 0, 0, 1, 0, 4]
    assert [move["overbid"] for move in moves] == [-3, 0, -1, -2, 0, 0, 0]
    assert [move["response_ms"] / 1000 for move in moves] == [2, 4, 6, 3, 1, 2, 3]
    assert [move["browser_ms"] for move in moves[:2]] == [1800, Missing("no browser timed a move")]


def test_cohesion(trial):
    found = cohesion(trial) | predictions(trial)
    assert list(displacements(trial.end)) == [(2, 1, 3), (3, 3, 1), (4, 1, 2)]
    assert (found["conflict"], found["excess_conflict"]) == pytest.approx((2 / 7, 2 / 7 - 3 / 5))
    assert (found["reciprocity"], found["participation_gini"]) == pytest.approx((1 / 3, 0))
    mean, deviation = 13 / 6, math.sqrt(17) / 6  # Of the gaps 2, 2, 3, 1, 2 and 3.
    assert found["burstiness"] == pytest.approx((deviation - mean) / (deviation + mean))
    assert found["burstiness_gaps"] == 6
    assert found["model_accuracy"] == Missing("no belief probe was answered")
    assert found["chat_gini"] == Missing("the trial had no chat")


def test_probes_chat_and_turns_not_taken():
    trial = scripted(
        setup(chat=True, probe_every=1),
        *((0, c.Join(seat, "a")) for seat in (1, 2, 3)),
        (0, c.Start()),
        (1, bid(1, 1, 1, 5)),
        (1, c.Play(2, 1, c.Pass(2), "human")),
        (1, bid(3, 1, 3, 1, actor="agent", cause="absence")),
        *((2, c.Say(seat, "hi", name)) for seat, name in [(1, "a"), (1, "b"), (1, "c"), (2, "a")]),
        (30, c.Play(1, 1, c.Guess(2), "human")),
        (31, c.Play(3, 1, c.Guess(1), "human")),
        (33, bid(2, 2, 2, 5)),
    )
    found = cohesion(trial) | convergence(trial) | predictions(trial)
    assert (found["model_accuracy"], found["model_lift"]) == pytest.approx((1 / 2, 1 / 2 - 1 / 3))
    assert found["model_similarity"] == 0
    assert found["chat_gini"] == pytest.approx(
        (2 + 3 + 1) / (3 * 2 * 4 / 3)
    )  # Of 3, 1 and 0 messages.
    assert found["participation_gini"] == pytest.approx(
        (1 / 2 + 1 + 1 / 2) / (3 * 2 * 1 / 2)
    )  # 1, ½, 0
    assert (found["rounds_to_optimum"], found["seconds_to_optimum"]) == (2, 1 + 2)


def test_on_split_lines_a_bid_counts_for_its_cells_owner_and_revision_is_timed_apart():
    def offer(seat, task, *assets):
        return c.Play(seat, 1, c.Offer(task, assets), "human")

    trial = scripted(
        setup("block-diagonal", 2),  # Seat 1 has the first 2×2 cells, 2 the last one, 3 the rest.
        (0, c.Start()),
        (1, offer(1, 1, 1, 2)),
        (2, offer(1, 2, 2)),
        (3, offer(2, 3, 3)),
        (4, bid(3, 1, 1, 5, task=1)),
        (5, bid(3, 1, 2, 1, task=2)),
        (8, bid(3, 1, 1, 4, task=3)),
        (9, c.Stop("time_limit")),
    )
    found = cohesion(trial) | convergence(trial)
    assert found["conflict"] == pytest.approx(2 / 3)  # Seat 1's cell against the coordinator's own.
    assert (found["offer_seconds"], found["revision_seconds"]) == (3 + 1, 5)
    assert found["excess_rounds"] == Missing("the trial was cut short")
    offered = decision_measures(trial.decisions[1])
    assert (offered["regret"], offered["overbid"]) == (1, Missing("no bid was made"))


def test_optimal_pairs_are_counted_against_the_nearest_of_tied_optima():
    state = started(dms=1, rows=[[5, 5, 0], [5, 5, 0], [0, 0, 5]])
    for task, asset in [(1, 2), (2, 1)]:
        state = play(state, 1, c.Bid(task, asset, Decimal(1)))
    assert measures_of_state(play(state, 1, c.Pass(3)))["optimal_pairs"] == 2 / 3


def test_a_random_assignment_avoids_forbidden_pairs_and_an_optimum_of_0_gives_no_gap():
    # The allowed assignments are worth 1 + 4, 1 + 8, 2 + 8.
    empty = started(dms=1, rows=[[1, 2, None], [None, 4, 8]])
    assert measures_of_state(empty)["attainment"] == (0 - 8) / (10 - 8)
    assert measures_of_state(started(dms=1, rows=[[0, -1], [-1, 0]]))["gap"] == Missing(
        "the optimum is 0"
    )


def test_gini_runs_from_equal_shares_to_one_member_having_all():
    assert (gini([2, 2, 2], ""), gini([0, 0, 9], ""), gini([0, 0], "none")) == (
        0,
        1,
        Missing("none"),
    )


def test_tempo_is_set_against_that_of_strangers():
    rising, falling = {1: 0.0, 2: 1.0, 3: 2.0}, {1: 5.0, 2: 3.0, 3: 1.0}
    team = {1: rising, 2: rising}
    assert tempo_alignment(team, [{1: falling, 2: rising}]) == pytest.approx(
        {"tempo_correlation": 1, "tempo_alignment": 1 - (1 - 1) / 2}
    )
    assert isinstance(tempo_alignment(team, [])["tempo_alignment"], Missing)


def test_shared_awareness_is_the_agreement_between_copies_by_round():
    # On a line, seat 2 hears everyone. Seats 1 and 3 each lack the other's bid for a round.
    trial = scripted(
        setup(network="line"), (0, c.Start()), *((1, bid(n, 1, n, 1)) for n in (1, 2, 3))
    )
    by_round = [measures_of_state(state)["awareness"] for _, state in trial.rounds]
    assert by_round == pytest.approx([(2 / 3 + 2 / 3 + 1 / 3) / 3, 1])
    assert convergence(trial)["awareness"] == pytest.approx((5 / 9 + 1) / 2)


def test_with_continuous_timing_measures_go_by_bid_and_by_time():
    trial = scripted(
        setup(timing="continuous"),
        (0, c.Start()),
        (2, bid(1, 1, 1, 2)),
        (3, bid(3, 1, 1, 4)),  # It meets seat 1's bid, which came while it was deciding.
        (7, bid(2, 3, 2, 1)),
        (8, bid(1, 4, 1, 5)),  # An answer to being displaced is no further meeting.
        (9, bid(3, 5, 3, 1)),
    )
    found = cohesion(trial) | convergence(trial)
    assert [decision.seconds for decision in trial.decisions] == [2, 3, 7, 8 - 3, 1]
    assert [(at, state.value) for at, state in trial.rounds] == [
        (2, 10),
        (3, 7),
        (7, 15),
        (8, 18),
        (9, 22),
    ]
    assert (found["rounds"], found["conflict"], found["reciprocity"]) == (5, 2 / 5, 1 / 2)


def test_a_move_is_judged_by_the_prices_that_its_maker_saw():
    trial = scripted(
        setup(timing="continuous"),
        (0, c.Start()),
        (2, bid(1, 1, 1, 5)),
        (2, bid(3, 1, 1, 6)),  # Made at a price of 0, where asset 1 was its best and worth 4.
    )
    late = decision_measures(trial.decisions[1])
    assert (late["regret"], late["overbid"]) == (0, 6 - 4)


@pytest.mark.parametrize(("cause", "actual"), [("choice", 2), ("absence", None)])
def test_a_belief_is_not_scored_against_a_stand_in(cause, actual):
    trial = scripted(
        setup(probe_every=1),
        (0, c.Start()),
        *((1, move) for move in (bid(1, 1, 1, 5), bid(2, 1, 1, 1), bid(3, 1, 3, 1))),
        *((2, c.Play(seat, 1, c.Guess(2), "human")) for seat in (1, 3)),
        (3, bid(2, 2, 2, 5, cause=cause)),
    )
    assert [answer.actual for answer in trial.log.guesses()] == [actual, actual]


def test_chat_while_the_clock_stands_is_not_a_burst():
    trial = scripted(
        setup(chat=True, probe_every=1),
        (0, c.Start()),
        (2, bid(1, 1, 1, 5)),
        (4, c.Say(2, "hi", "a")),
        (6, bid(2, 1, 1, 1)),
        (8, bid(3, 1, 3, 1)),
        *((10 * n, c.Say(1, "hi", str(n))) for n in (1, 2, 3)),  # During the probe.
    )
    found = cohesion(trial) | predictions(trial)
    assert (found["burstiness"], found["burstiness_gaps"]) == (-1, 3)


def test_where_the_coordinator_has_no_phase_of_its_own_the_time_is_not_split():
    found = convergence(scripted(setup("block-diagonal", 2, timing="continuous"), (0, c.Start())))
    assert isinstance(found["offer_seconds"], Missing)
    assert isinstance(found["revision_seconds"], Missing)


def measured(*steps, **changes):
    """The row of a team's second trial, after one for practice."""
    log = simulated("[game]\nsize = 3\npractice_trials = 1", 1)
    practice, second = log.trials
    played = TrialLog(second.scheduled, scripted(replace(setup(), **changes), *steps).log.entries)
    return analyse([SessionLog(log.entries, [practice, played])], in_depth=False).trials.iloc[1]


def test_beside_agents_a_trials_decisions_are_its_peoples():
    row = measured(
        (0, c.Join(2, "a")),
        (0, c.Start()),
        (1, bid(1, 1, 1, 5, actor="agent")),
        (1, bid(3, 1, 3, 1, actor="agent")),
        (4, bid(2, 1, 2, 1)),
        people=(2,),
    )
    assert (row["regret"], row["response_ms"]) == (9 - 8, 4000)
    assert (row["number"], row["counted"]) == (2, 1)


def test_an_agents_moves_at_the_deadline_count_towards_excluding_a_trial():
    row = measured(
        (0, c.Join(2, "a")),
        (0, c.Start()),
        *((1, bid(seat, 1, seat, 1, actor="agent")) for seat in (1, 3)),
        (60, bid(2, 1, 2, 1, actor="agent", cause="deadline")),
        people=(2,),
        pacing=Pacing(on_deadline="agent"),
    )
    assert row["excluded"] == "agents played for people"
