"""The geometry of the convergence chart. The template draws it, and the stylesheet colours it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from auction_core.amounts import tidy
from experiments.instructions.wording import CountingWords, counting_words
from experiments.trials.trial_progress import RoundResult

LEFT, RIGHT, TOP, BOTTOM = 56, 424, 14, 236
"""The plot's edges, in a picture of 440 by 284."""


@dataclass(frozen=True)
class Chart:
    words: CountingWords
    values: list[tuple[int, int]]
    bounds: list[tuple[int, int]]
    optima: list[tuple[int, int]]
    changes: list[int]
    """The x coordinate of each announced change."""
    last_round: int
    x_ticks: list[tuple[int, int]]
    y_ticks: list[tuple[int, Decimal]]
    left: int = LEFT
    right: int = RIGHT
    top: int = TOP
    bottom: int = BOTTOM

    def x_after(self, rounds: int) -> int:
        return _x(rounds, self.last_round)


def convergence_chart(points: Sequence[RoundResult], unit: str) -> Chart:
    bounds = [(point.round, point.bound) for point in points if point.bound is not None]
    heights = [height for point in points for height in (point.value, point.optimum)]
    heights += [bound for _, bound in bounds]
    step = _round_step((max(heights) - min(heights)) / 5)
    low = math.floor(min(heights) / step)
    high = max(math.ceil(max(heights) / step), low + 1)
    last = max(points[-1].round, 1)

    def x(number: int) -> int:
        return _x(number, last)

    def y(height: Decimal) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * (height / step - low) / (high - low))

    every = max(int(_round_step(Decimal(last) / 10)), 1)
    return Chart(
        words=counting_words(unit),
        values=[(x(p.round), y(p.value)) for p in points],
        bounds=[(x(number), y(bound)) for number, bound in bounds],
        optima=[*((x(p.round), y(p.optimum)) for p in points), (RIGHT, y(points[-1].optimum))],
        changes=[x(new.round) for old, new in pairwise(points) if new.stage != old.stage],
        last_round=last,
        x_ticks=[(x(number), number) for number in range(0, last + 1, every)],
        y_ticks=[(y(n * step), tidy(n * step)) for n in range(low, high + 1)],
    )


def _x(number: int, last: int) -> int:
    return round(LEFT + (RIGHT - LEFT) * number / last)


def _round_step(least: Decimal) -> Decimal:
    """Return the smallest round step (1, 2 or 5 times a power of ten) that is at least `least`."""
    if not least:
        return Decimal(1)
    power = Decimal(10) ** least.adjusted()
    return next(power * n for n in (1, 2, 5, 10) if power * n >= least)
