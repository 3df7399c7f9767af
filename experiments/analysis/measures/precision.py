"""The λ of a logit choice model, P(cell) ∝ exp(λ · profit), by maximum likelihood."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from auction_core.game.commands import Bid, Offer
from experiments.analysis.timeline import Decision
from experiments.analysis.values import Measures, Missing

PERFECT = Missing("every choice was a best one, so λ has no finite estimate")
_ALWAYS_WORST = Missing("every choice was a worst one, so λ has no finite estimate")
_NONE = Missing("there was no choice between cells of different profits")


class Choice(NamedTuple):
    picked: tuple[float, ...]
    """The profit of a bid's cell, or those of an offer's one or two."""
    others: tuple[float, ...]


def choices_of(decisions: Iterable[Decision]) -> list[Choice]:
    """Return the choices that carry information about λ."""
    found = []
    for decision in (each for each in decisions if each.is_informed):
        move, options = decision.moved.move, decision.turn.options
        prizes = (
            move.prizes
            if isinstance(move, Offer)
            else [move.prize]
            if isinstance(move, Bid)
            else []
        )
        picked = tuple(float(option.profit) for option in options if option.prize in prizes)
        others = tuple(float(option.profit) for option in options if option.prize not in prizes)
        if picked and others and len({*picked, *others}) > 1:
            found.append(Choice(picked, others))
    return found


def precision(choices: Sequence[Choice]) -> Measures:
    perfect = bool(choices) and all(min(c.picked) >= max(c.others) for c in choices)
    counts: Measures = {"choices": len(choices), "perfect": int(perfect)}
    if perfect or all(max(c.picked) <= min(c.others) for c in choices):
        reason = PERFECT if perfect else _ALWAYS_WORST if choices else _NONE
        return counts | {"precision": reason, "precision_se": reason}
    from scipy.optimize import minimize_scalar  # It is slow to import, and tables do without it.

    cost = _Likelihood(choices)
    # A search over asinh(λ) has fine steps near 0, and still reaches large λ.
    found = minimize_scalar(lambda x: cost(math.sinh(x)), bounds=(-20, 20), options={"xatol": 1e-6})
    best = math.sinh(found.x)
    step = 1e-3 * max(abs(best), 1)
    curvature = (cost(best + step) - 2 * found.fun + cost(best - step)) / step**2
    error = 1 / math.sqrt(curvature) / cost.unit if curvature > 0 else Missing("the fit is flat")
    return counts | {"precision": best / cost.unit, "precision_se": error}


class _Likelihood:
    """The negative log likelihood, as a function of λ per `unit` of profit.

    An offer's two cells count as two draws without replacement, in either order: which was
    clicked first means nothing.
    """

    def __init__(self, choices: Sequence[Choice]) -> None:
        self.unit = max(max(*c.picked, *c.others) - min(*c.picked, *c.others) for c in choices)
        self._pairs = np.array([len(choice.picked) == 2 for choice in choices])
        self._first, self._second = (
            np.array([c.picked[i] for c in choices]) / self.unit for i in (0, -1)
        )
        self._others = np.zeros((len(choices), max(len(choice.others) for choice in choices)))
        self._padding = np.full_like(self._others, -np.inf)
        for row, choice in enumerate(choices):
            self._others[row, : len(choice.others)] = np.array(choice.others) / self.unit
            self._padding[row, : len(choice.others)] = 0

    def __call__(self, precision: float) -> float:
        a, b = precision * self._first, precision * self._second
        rest = np.logaddexp.reduce(precision * self._others + self._padding, axis=1)
        without_b, without_a = np.logaddexp(a, rest), np.logaddexp(b, rest)
        both = a + b - np.logaddexp(without_b, b) + np.logaddexp(-without_a, -without_b)
        return -float(np.where(self._pairs, both, a - without_b).sum())
