"""How good and how quick single moves were."""

from collections.abc import Iterable, Sequence

from auction_core.game.board import PostedBid
from experiments.analysis.timeline import Decision
from experiments.analysis.values import Measures, Missing, Value, mean_of

NAMES = ("regret", "overbid", "response_ms", "browser_ms")


def decision_measures(decision: Decision) -> Measures:
    picked, post, browser = decision.picked, decision.moved.post, decision.moved.response_ms
    best = max((option.profit for option in decision.turn.options), default=0)
    regret: Value = float(best - picked.profit) if picked else Missing("no cell was picked")
    return {
        "regret": regret if decision.is_informed else Missing("the offers carried no profits"),
        "overbid": float(post.amount - decision.algorithm_amount(picked))
        if picked and isinstance(post, PostedBid)
        else Missing("no bid was made"),
        "response_ms": 1000 * decision.seconds,
        "browser_ms": Missing("no browser timed a move") if browser is None else browser,
    }


def means(moves: Sequence[Measures], names: Iterable[str] = NAMES) -> Measures:
    return {name: _mean([move[name] for move in moves]) for name in names}


def _mean(values: Sequence[Value]) -> Value:
    reason = next(
        (value.reason for value in values if isinstance(value, Missing)), "no move was made"
    )
    return mean_of([value for value in values if not isinstance(value, Missing)], reason)
