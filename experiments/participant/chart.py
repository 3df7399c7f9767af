"""The geometry of the convergence chart. The template draws it, and the stylesheet colours it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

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
    optimum: int
    x_ticks: list[tuple[int, int]]
    y_ticks: list[tuple[int, Decimal]]
    left: int = LEFT
    right: int = RIGHT
    bottom: int = BOTTOM


def convergence_chart(points: Sequence[RoundResult], optimum: Decimal, unit: str) -> Chart:
    bounds = {point.round: point.bound for point in points if point.bound is not None}
    heights = [optimum, *(point.value for point in points), *bounds.values()]
    step = _round_step((max(heights) - min(heights)) / 5)
    low = math.floor(min(heights) / step)
    high = max(math.ceil(max(heights) / step), low + 1)
    last = max(points[-1].round, 1)

    def x(number: int) -> int:
        return round(LEFT + (RIGHT - LEFT) * number / last)

    def y(height: Decimal) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * (height / step - low) / (high - low))

    every = max(int(_round_step(Decimal(last) / 10)), 1)
    return Chart(
        words=counting_words(unit),
        values=[(x(p.round), y(p.value)) for p in points],
        bounds=[(x(number), y(bound)) for number, bound in bounds.items()],
        optimum=y(optimum),
        x_ticks=[(x(number), number) for number in range(0, last + 1, every)],
        y_ticks=[(y(n * step), tidy(n * step)) for n in range(low, high + 1)],
    )


def _round_step(least: Decimal) -> Decimal:
    """Return the smallest round step (1, 2 or 5 times a power of ten) that is at least `least`."""
    if not least:
        return Decimal(1)
    power = Decimal(10) ** least.adjusted()
    return next(power * n for n in (1, 2, 5, 10) if power * n >= least)
