import math
from collections import Counter
from decimal import Decimal

from auction_core.agents.seating import agent_moves
from auction_core.game.commands import Bid
from auction_core.game.setup import AgentSettings
from tests.games import started


def first_move(seed="", **agents):
    """Task 1 of the paper's matrix: 74, 85, 43, 29, 92."""
    return next(agent_moves(started(agents=AgentSettings(**agents), seed=seed), 1))


def test_a_timid_agent_makes_the_minimum_raise_on_the_best_cell():
    assert first_move(kind="timid") == Bid(1, 5, Decimal("0.2"))


def test_an_aggressive_agent_overbids_but_stays_under_the_cap():
    assert first_move(kind="aggressive", overbid=0.5) == Bid(1, 5, Decimal("10.8"))  # 7.2 × 1.5
    assert first_move(kind="aggressive", overbid=50).amount == 100


def test_a_noisy_agent_chooses_by_the_logit_and_scatters_its_amounts():
    moves = [first_move(str(seed), kind="noisy", precision=0.1) for seed in range(2000)]
    weights = [math.exp(0.1 * benefit) for benefit in (74, 85, 43, 29, 92)]
    counts = Counter(move.prize for move in moves)
    for prize, weight in enumerate(weights, 1):
        assert abs(counts[prize] / 2000 - weight / sum(weights)) < 0.03
    amounts = sorted(move.amount for move in moves if move.prize == 5)
    assert amounts[0] < 5 < Decimal("6.9") < amounts[len(amounts) // 2] < 7.5 < 10 < amounts[-1]


def test_a_noisy_agent_repeats_from_its_seed():
    assert first_move("a", kind="noisy") == first_move("a", kind="noisy")
