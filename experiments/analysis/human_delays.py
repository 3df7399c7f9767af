"""The delay model fitted to response times, and what it predicts for each organisation."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import fmean, pvariance, variance
from typing import NamedTuple

import numpy as np

from auction_core.delays import Cost, UnitCosts, Workload, delays
from auction_core.game.board import PostedOffer
from auction_core.game.setup import Setup
from auction_core.game.state import State
from auction_core.headless import play_out
from auction_core.structures import Direction, Kind, Organisation
from experiments.analysis.intervals import Spread, bounded_interval, interval
from experiments.analysis.timeline import Decision

FEWEST_MOVES = 10
KINDS: tuple[Kind, ...] = ("horizontal", "vertical", "block-diagonal", "checkerboard")
_MOST_DMS = 12
_MOST_GROUPS = 10
_FREE = Cost(0, "assumed")


class Effort(NamedTuple):
    """The work in one move: the seat's own cells, the offers that it weighed, and its time."""

    cells: int
    offers: int
    seconds: float
    team: str = ""

    @classmethod
    def of(cls, decision: Decision, team: str) -> "Effort":
        own = sum(option.owner == decision.seat for option in decision.turn.options)
        return cls(own, len(decision.turn.options) - own, decision.seconds, team)


class Prediction(NamedTuple):
    structure: Kind
    dms: int
    seats: int
    seconds: float
    speedup: float
    seconds_low: float = math.nan
    seconds_high: float = math.nan
    direction: Direction = "forward"


def fit_costs(efforts: Sequence[Effort]) -> UnitCosts:
    """Fit seconds = message + cell · cells + offer · offers, by non-negative least squares.

    Where all lines were equally long, the first two cannot be told apart, and the time is put
    down to the cells. Without a coordinator's moves, an offer is taken to cost as much as a cell.
    """
    from scipy.optimize import nnls  # It is slow to import, and tables do without it.

    cells, offers, seconds = np.array([effort[:3] for effort in efforts], float).T
    varied = np.linalg.matrix_rank(np.c_[np.ones_like(cells), cells, offers]) > 1 + offers.any()
    (message, cell, offer), _ = nnls(np.c_[np.full_like(cells, varied), cells, offers], seconds)
    return UnitCosts(
        name="fitted",
        cell=Cost(float(cell), "measured"),
        offer=Cost(float(offer), "measured") if offers.any() else Cost(float(cell), "assumed"),
        message=Cost(float(message), "measured") if varied else _FREE,
        bid=_FREE,
        post=_FREE,
        number=_FREE,
    )


def refitted_costs(efforts: Sequence[Effort]) -> list[UnitCosts]:
    """Refit the costs with each group of teams left out in turn. This needs three teams."""
    teams = dict.fromkeys(effort.team for effort in efforts)
    group = {team: number % _MOST_GROUPS for number, team in enumerate(teams)}
    return [
        fit_costs([effort for effort in efforts if group[effort.team] != left_out])
        for left_out in (set(group.values()) if len(teams) > 2 else ())
    ]


def predict(
    setups: Sequence[Setup],
    costs: UnitCosts,
    refitted: Sequence[UnitCosts] = (),
) -> list[Prediction]:
    """Predict how long ideal play would take on these matrices at people's speed, quickest first.

    Its interval allows for the teams, by the `refitted` costs, and for the sample of matrices.
    Each structure has its usual direction, which need not be the one that the study played.
    Only a trial's first stage is played.
    """
    shape, found = setups[0].problem.shape, []
    organisations = [Organisation("centralized")] + [
        Organisation(kind, count)
        for kind in KINDS
        for count in range(2, min(shape) + 1)
        if (count**2 if kind == "checkerboard" else count) <= _MOST_DMS
    ]
    for organisation in organisations:
        structure = organisation.structure(*shape)
        ends = (
            play_out(
                Setup(
                    problem=s.problem,
                    structure=structure,
                    settings=s.settings.plain(),
                    profiles=s.profiles,
                )
            )
            for s in setups
            if s.problem.shape == shape
        )
        workloads = [_workload(end, costs) for end in ends]
        times = [delays(workload, costs).total for workload in workloads]
        again = [fmean(delays(workload, each).total for workload in workloads) for each in refitted]
        size = structure.dms, len(structure.seats)
        limits = _limits(times, again)
        found.append(
            Prediction(organisation.kind, *size, fmean(times), 1, *limits, structure.direction)
        )
    alone = found[0].seconds
    return sorted(
        (each._replace(speedup=alone / each.seconds if each.seconds else 1) for each in found),
        key=lambda each: (each.seconds, each.seats),
    )


def cost_interval(fitted: float, refitted: Sequence[float]) -> tuple[float, float]:
    """Return the 95% interval of one fitted cost. No cost is below 0."""
    if not refitted:
        return math.nan, math.nan
    low, high = interval(fitted, [_jackknife_spread(refitted)])
    return max(low, 0), high


def _jackknife_spread(refitted: Sequence[float]) -> Spread:
    return Spread(pvariance(refitted) * (len(refitted) - 1), len(refitted) - 1)


def _limits(of_matrices: Sequence[float], refitted: Sequence[float]) -> tuple[float, float]:
    if not refitted:
        return math.nan, math.nan
    spreads = [_jackknife_spread(refitted)]
    if (count := len(of_matrices)) > 1:
        spreads.append(Spread(variance(of_matrices) / count, count - 1))
    return bounded_interval(fmean(of_matrices), spreads, (0, math.inf))


def _workload(end: State, costs: UnitCosts) -> Workload:
    """Count a trial's work. Each round waits for its slowest DM, and then for the coordinator."""
    structure, cells, moves, offers = end.structure, 0, 0, 0
    for past in end.history:
        made, scanned = Counter[int](), Counter[int]()
        for post in past.posts:
            made[post.seat] += 1
            scanned[post.seat] += len(structure.prizes_of(post.seat, post.bidder))
        slowest = max(
            (seat for seat in made if seat != structure.coordinator),
            key=lambda seat: (
                made[seat] * costs.message.seconds + scanned[seat] * costs.cell.seconds
            ),
        )
        waited_for = (slowest, structure.coordinator or 0)
        cells += sum(scanned[seat] for seat in waited_for)
        moves += sum(made[seat] for seat in waited_for)
        offers += sum(isinstance(post, PostedOffer) for post in past.posts)
    return Workload(
        cells=cells,
        offers=offers,
        messages=moves,
        bids=0,
        posts=0,
        numbers=0,
        blocks_sent=0,
        cells_sent=0,
    )
