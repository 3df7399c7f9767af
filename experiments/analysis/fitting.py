"""Fitting an agent to a person's moves, and attributing a team's loss to its seats."""

import math
from collections.abc import Mapping, Sequence
from statistics import median, quantiles

from msgspec.structs import replace

from auction_core.game.board import PostedBid
from auction_core.game.setup import LARGEST_PRECISION, AgentSettings, Setup
from auction_core.game.stage import total_optimum
from auction_core.game.turns import is_worth_a_move
from auction_core.headless import play_out
from experiments.analysis.measures.convergence import gap
from experiments.analysis.measures.precision import choices_of, precision
from experiments.analysis.timeline import Decision
from experiments.analysis.values import Missing

IDEAL = AgentSettings()
_NORMAL_QUARTILES = 1.349
"""The distance between the quartiles of a normal distribution, in standard deviations."""


def fit_agent(decisions: Sequence[Decision]) -> AgentSettings:
    """Fit a noisy agent to someone's own moves. A trait that they do not reveal is ideal."""
    choices = choices_of(decisions)
    fitted = precision(choices)
    flawless = fitted["perfect"] or not choices
    sharpness = fitted["precision"]
    raises, scatter = _centre_and_spread([r for d in decisions if (r := _log_raise(d)) is not None])
    pace, pace_scatter = _centre_and_spread([math.log(d.seconds) for d in decisions if d.seconds])
    free = [d for d in decisions if is_worth_a_move(d.turn, d.before.settings)]
    return AgentSettings(
        kind="noisy",
        precision=LARGEST_PRECISION
        if flawless
        else 0
        if isinstance(sharpness, Missing)
        else min(max(sharpness, 0), LARGEST_PRECISION),
        raise_factor=min(math.exp(raises), 1000),
        scatter=scatter,
        passing=sum(decision.picked is None for decision in free) / max(len(free), 1),
        pace=min(math.exp(pace), 600),
        pace_scatter=pace_scatter,
    )


def losses(setup: Setup, fitted: Mapping[int, AgentSettings], replay: int) -> dict[int, float]:
    """Return for each seat how much the gap shrinks if its fitted agent plays ideally instead.

    All of these plays share their random streams, so they differ only through that seat. Seats
    with no fitted agent keep the trial's own.
    """
    settings = setup.settings.without_probes()
    base = replace(setup, seed=f"{setup.seed}/{replay}", settings=settings)

    def gap_with(agents: Mapping[int, AgentSettings]) -> float | None:
        end = play_out(replace(base, seat_agents={**setup.seat_agents, **agents}))
        found = gap(end.total_value, total_optimum(setup))
        return None if isinstance(found, Missing) else found

    if (usual := gap_with(fitted)) is None:
        return {}
    return {seat: usual - (gap_with({**fitted, seat: IDEAL}) or 0) for seat in fitted}


def _log_raise(decision: Decision) -> float | None:
    """Return the log of a bid's raise over the algorithm's, if there was room to bid less."""
    picked, post = decision.picked, decision.moved.post
    if not picked or not isinstance(post, PostedBid):
        return None
    ideal = decision.algorithm_amount(picked) - picked.price
    roomy = ideal > 2 * decision.before.settings.epsilon
    return math.log((post.amount - picked.price) / ideal) if roomy else None


def _centre_and_spread(logarithms: Sequence[float]) -> tuple[float, float]:
    """Return the median, and a spread from the quartiles, which limits and outliers hardly move."""
    if len(logarithms) < 2:
        return (logarithms[0] if logarithms else 0), 0
    low, _, high = quantiles(logarithms, method="inclusive")
    return median(logarithms), min((high - low) / _NORMAL_QUARTILES, 3)
