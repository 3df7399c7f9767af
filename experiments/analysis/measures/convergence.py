"""How close a team came to the optimum, how soon, and where its time went."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from statistics import fmean

from auction_core.amounts import ZERO
from auction_core.game.board import Board, PostedBid, Round
from auction_core.game.parts import Parts
from auction_core.game.stage import Stage, stages_of, total_optimum
from auction_core.game.state import StageResult, State
from auction_core.optimum import cached_optimum, find_optimum, is_unique
from auction_core.problem import Problem
from auction_core.structures import Structure
from experiments.analysis.timeline import Timeline
from experiments.analysis.values import Measures, Missing, Value, mean_of

WHOLE = ("complete", "round_limit", "rounds")
"""The endings of a stage after which its rounds can be set against those of ideal play."""
_WIDEST_COUNTED = 14
"""With forbidden pairs, the mean over all assignments takes time that doubles with each column."""


def measures_of_state(state: State) -> Measures:
    """Return the measures that hold at any moment of a stage."""
    bound = state.dual_bound
    return _closeness(state.parts, [state.stage], state.results[-1:], bound) | {
        "awareness": state.agreement
    }


def _closeness(
    parts: Parts, stages: Sequence[Stage], results: Sequence[StageResult], bound: Decimal | None
) -> Measures:
    """Return how close these stages came to their optima. One without a result counts as empty."""
    value = sum((result.value for result in results), ZERO)
    optimum = sum((stage.optimum.value for stage in stages), ZERO)
    one_each = not parts.allocation.lets_bidders_rest
    unlike = Missing("it has no meaning where a task holds several assets")
    return {
        "value": float(value),
        "optimum": float(optimum),
        "gap": gap(value, optimum),
        "attainment": _attainment(value, optimum, stages) if one_each else unlike,
        "dual_bound": Missing("prices prove no bound in this game")
        if bound is None
        else float(bound),
        "optimal_pairs": sum(map(_optimal_pairs, results)) / len(stages) if one_each else unlike,
    }


def gap(value: Decimal, optimum: Decimal) -> Value:
    return float((optimum - value) / abs(optimum)) if optimum else Missing("the optimum is 0")


def convergence(trial: Timeline) -> Measures:
    end, ideal, stages = trial.end, trial.ideal, stages_of(trial.end.setup)
    reached = next(((at, state.round) for at, state in trial.rounds if is_optimal(state)), None)
    never = Missing("the optimum was never reached")
    if len(stages) > 1:
        reached, never = None, Missing("each stage has an optimum of its own")
    # A trial that was cut short has few rounds for the wrong reason.
    is_whole = all(result.ending in WHOLE for result in end.results)
    cut = None if is_whole else Missing("the trial was cut short")
    bound = end.dual_bound if len(stages) == 1 else None
    return _closeness(end.parts, stages, end.results, bound) | {
        "awareness": mean_of([s.agreement for _, s in trial.rounds], "no round was played"),
        "releases": sum(len(past.released) for _, past in rounds_of(end)),
        "rounds": end.rounds_played,
        "bids": _bids(end),
        "excess_rounds": cut or end.rounds_played - ideal.rounds_played,
        "excess_bids": cut or _bids(end) - _bids(ideal),
        "rounds_to_optimum": reached[1] if reached else never,
        "seconds_to_optimum": reached[0] if reached else never,
        "churn": churn(end),
        **_delays(trial),
    }


def rounds_of(end: State) -> Iterator[tuple[Structure, Round]]:
    """Yield every round of a trial, with the structure in which it was played."""
    return ((result.stage.structure, past) for result in end.results for past in result.history)


def churn(end: State) -> Value:
    displaced = [a.displaced is not None for _, past in rounds_of(end) for a in past.awards]
    return mean_of(displaced, "nothing was awarded")


def is_optimal(state: State) -> bool:
    return not state.unassigned and state.value == state.stage.optimum.value


def ended(end: State) -> str:
    if not end.ending or end.ending == "stopped":
        return "unfinished"
    if is_optimal(end) and end.total_value == total_optimum(end.setup):
        return "optimal"
    return "wrong" if end.ending == "complete" else "out of time"


def gaps_by_round(end: State) -> Iterator[Value]:
    """Yield the gap to the stage's optimum after each round."""
    for result in end.results:
        board = result.board.start or Board(result.board.first_prices)
        for past in result.board.history:
            board = board.after(past, {})
            if past.number > result.rounds_before:
                value = end.parts.allocation.value(result.stage, board)
                yield gap(value, result.stage.optimum.value)
            board = board.without(past.released) if past.released else board


def _optimal_pairs(result: StageResult) -> float:
    problem, pairs = result.stage.problem, set(result.pairs)
    closest = (
        result.stage.optimum if _is_unique(problem) else find_optimum(problem, favouring=pairs)
    )
    return len(pairs & set(closest.pairs)) / len(closest.pairs)


def _bids(state: State) -> int:
    return sum(isinstance(post, PostedBid) for _, past in rounds_of(state) for post in past.posts)


def _delays(trial: Timeline) -> Measures:
    """Split the time as the paper does: the slowest DM's offers, the revision, and DMs' waiting."""
    phases: dict[str, float] = defaultdict(float)
    busy: dict[int, float] = defaultdict(float)
    for before, start, stop in zip(trial.log.states, trial.times, trial.times[1:], strict=False):
        if stop > start:
            phases[before.phase] += stop - start
            for seat in {seat for seat, _ in before.open_lines}:
                busy[seat] += stop - start
    setup = trial.end.setup
    seconds, dms = trial.times[-1], range(1, setup.structure.dms + 1)
    overlapping = setup.structure.coordinator and trial.end.parts.offers_stand
    unsplit = Missing("the coordinator worked while the DMs did") if overlapping else None
    return {
        "seconds": seconds,
        "offer_seconds": unsplit or phases["offers"],
        "revision_seconds": unsplit or phases["revision"],
        "waiting_seconds": max(seconds - fmean(busy[seat] for seat in dms), 0),
    }


def _attainment(value: Decimal, optimum: Decimal, stages: Sequence[Stage]) -> Value:
    means = [_random_mean(stage.problem) for stage in stages]
    if None in means:
        return Missing(f"the matrix has forbidden pairs, and a side over {_WIDEST_COUNTED}")
    if (mean := sum(filter(None, means))) == optimum:
        return Missing("all assignments are equally good")
    return float((Fraction(value) - mean) / (Fraction(optimum) - mean))


@lru_cache(maxsize=512)
def _is_unique(problem: Problem) -> bool:
    return is_unique(problem, cached_optimum(problem))


@lru_cache(maxsize=512)
def _random_mean(problem: Problem) -> Fraction | None:
    """Return the mean value over all complete assignments that use no forbidden pair."""
    tasks, assets = problem.shape
    rows = problem.benefits if tasks <= assets else tuple(zip(*problem.benefits, strict=True))
    allowed = [benefit for row in rows for benefit in row if benefit is not None]
    if len(allowed) == tasks * assets:
        return Fraction(sum(allowed)) / max(tasks, assets)
    if max(tasks, assets) > _WIDEST_COUNTED:
        return None
    # For each set of columns taken by the rows so far: how many ways, and their total value.
    ways = {0: (1, Decimal())}
    for row in rows:
        longer: dict[int, tuple[int, Decimal]] = defaultdict(lambda: (0, Decimal()))
        for taken, (count, total) in ways.items():
            for column, benefit in enumerate(row):
                if benefit is not None and not taken >> column & 1:
                    n, value = longer[taken | 1 << column]
                    longer[taken | 1 << column] = n + count, value + total + count * benefit
        ways = longer
    return Fraction(sum(total for _, total in ways.values())) / sum(n for n, _ in ways.values())
