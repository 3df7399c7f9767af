"""How close a team came to the optimum, how soon, and where its time went."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from statistics import fmean
from typing import NamedTuple

from auction_core.game.board import PostedBid
from auction_core.game.state import State
from auction_core.optimum import Optimum, find_optimum, is_unique
from auction_core.problem import Problem
from experiments.analysis.timeline import Timeline
from experiments.analysis.values import Measures, Missing, Value, mean_of

_WIDEST_COUNTED = 14
"""With forbidden pairs, the mean over all assignments takes time that doubles with each column."""


class _Baselines(NamedTuple):
    optimum: Optimum
    unique: bool
    random_mean: Fraction | None


def measures_of_state(state: State) -> Measures:
    """Return the measures that hold at any moment of a trial."""
    problem, value, bound = state.problem, state.value, state.dual_bound
    optimum, unique, mean = _baselines(problem)
    pairs = set(state.pairs)
    closest = optimum if unique else find_optimum(problem, favouring=pairs)
    return {
        "value": float(value),
        "optimum": float(optimum.value),
        "gap": gap(value, problem),
        "attainment": _attainment(value, optimum.value, mean),
        "dual_bound": Missing("prices prove no bound in this game")
        if bound is None
        else float(bound),
        "optimal_pairs": len(pairs & set(closest.pairs)) / len(closest.pairs),
        "awareness": state.agreement,
    }


def gap(value: Decimal, problem: Problem) -> Value:
    best = _baselines(problem).optimum.value
    return float((best - value) / abs(best)) if best else Missing("the optimum is 0")


def convergence(trial: Timeline) -> Measures:
    end, ideal = trial.end, trial.ideal
    reached = next(((at, state.round) for at, state in trial.rounds if is_optimal(state)), None)
    never = Missing("the optimum was never reached")
    # A trial that was cut short has few rounds for the wrong reason.
    cut = None if end.ending in ("complete", "round_limit") else Missing("the trial was cut short")
    return measures_of_state(end) | {
        "awareness": mean_of([s.agreement for _, s in trial.rounds], "no round was played"),
        "releases": sum(len(past.released) for past in end.history),
        "rounds": len(end.history),
        "bids": _bids(end),
        "excess_rounds": cut or len(end.history) - len(ideal.history),
        "excess_bids": cut or _bids(end) - _bids(ideal),
        "rounds_to_optimum": reached[1] if reached else never,
        "seconds_to_optimum": reached[0] if reached else never,
        "churn": churn(end),
        **_delays(trial),
    }


def churn(end: State) -> Value:
    displaced = [award.displaced is not None for past in end.history for award in past.awards]
    return mean_of(displaced, "nothing was awarded")


def is_optimal(state: State) -> bool:
    return not state.unassigned and state.value == _baselines(state.problem).optimum.value


def ended(end: State) -> str:
    if not end.ending or end.ending == "stopped":
        return "unfinished"
    return "optimal" if is_optimal(end) else "wrong" if end.ending == "complete" else "out of time"


def values_by_round(end: State) -> Iterator[Decimal]:
    """Yield the team's value after each round."""
    holders: dict[int, int] = {}
    for past in end.history:
        holders |= {award.prize: award.bidder for award in past.awards}
        pairs = (end.structure.pair(bidder, prize) for prize, bidder in holders.items())
        yield end.problem.value(pairs)
        holders = {prize: bidder for prize, bidder in holders.items() if prize not in past.released}


def _bids(state: State) -> int:
    return sum(isinstance(post, PostedBid) for past in state.history for post in past.posts)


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


def _attainment(value: Decimal, optimum: Decimal, mean: Fraction | None) -> Value:
    if mean is None:
        return Missing(f"the matrix has forbidden pairs, and a side over {_WIDEST_COUNTED}")
    if mean == optimum:
        return Missing("all assignments are equally good")
    return float((Fraction(value) - mean) / (Fraction(optimum) - mean))


@lru_cache(maxsize=512)
def _baselines(problem: Problem) -> _Baselines:
    optimum = find_optimum(problem)
    return _Baselines(optimum, is_unique(problem, optimum), _random_mean(problem))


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
