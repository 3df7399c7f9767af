"""Benefits as whole numbers of a decimal unit, so that the auction's arithmetic is exact."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import count, takewhile

import numpy as np
from numpy.typing import NDArray

from auction_core.amounts import LARGEST, exact_epsilon, tidy
from auction_core.errors import InputError, SettingError
from auction_core.game.setup import Settings
from auction_core.solver.distributed.rounds import CEILING, FORBIDDEN
from auction_core.solver.distributed.seating import Integers

Values = NDArray[np.integer] | NDArray[np.floating]

SCALING_FACTOR = 5
_MAX_RAISE = Settings().max_raise
_FLOAT_DIGITS = 15
# Prices climb to a few times the benefits' range, and with forbidden pairs to n times that.
_HEADROOM = 32


@dataclass(frozen=True)
class Scaled:
    """A matrix to maximise, in units of 10^-places, less `offset` so that its least cell is 0."""

    benefits: Integers
    places: int
    offset: int
    epsilons: tuple[int, ...]
    """The minimum raise of each phase."""
    lone_raise: int
    exact: bool
    notes: tuple[str, ...]

    def amount(self, units: int) -> Decimal:
        return tidy(Decimal(units).scaleb(-self.places))


def scaled(
    values: Values, forbidden: NDArray[np.bool_] | None, maximize: bool, epsilon: Decimal | None
) -> Scaled:
    """Choose the unit, rounding the cells only if 64 bits cannot hold them. Shorter side bids."""
    if epsilon is not None and not (epsilon.is_finite() and 0 < epsilon <= LARGEST):
        raise SettingError("epsilon", f"is {epsilon}. Use a number above 0, up to {LARGEST:,}.")
    if forbidden is not None:
        values = np.where(forbidden, values.flat[forbidden.argmin()], values)
    least, most = _extremes(values)
    bidders = min(values.shape)
    room = Decimal(CEILING // _HEADROOM // (1 if forbidden is None else bidders))
    # Without a given ε, the cells leave room for the places of one below their grain over n.
    spare = 0 if epsilon else _places(exact_epsilon(bidders))
    widest = max(most - least, epsilon or 0)
    if epsilon and (forbidden is not None or values.size == 1):
        widest = max(widest, _MAX_RAISE)
    finest = (room / (widest or 1)).adjusted() - spare
    if epsilon and _places(epsilon) > finest:
        raise SettingError(
            "epsilon",
            f"is {epsilon}, which is too fine for benefits of this range. Use a multiple of "
            f"{Decimal(1).scaleb(-finest)}, or leave it out.",
        )

    grain, whole, rounded = _whole_numbers(values, max(-least, most), finest)
    places = max(grain, _places(epsilon)) if epsilon else grain + spare
    low, high = int(whole.min()), int(whole.max())
    stretch = 10 ** (places - grain)
    span = (high - low) * stretch
    benefits = whole - low if maximize else high - whole
    benefits *= stretch if span else 0
    if forbidden is not None:
        benefits[forbidden] = FORBIDDEN

    if epsilon:
        epsilons: tuple[int, ...] = (int(epsilon.scaleb(places)),)
        lone_raise = min(int(max(_MAX_RAISE, epsilon).scaleb(places)), CEILING)
    else:
        epsilons = _schedule(int(exact_epsilon(bidders).scaleb(spare)), span)
        lone_raise = max(span, epsilons[0])
    note = (
        f"The cells were rounded to multiples of {Decimal(1).scaleb(-grain)} to fit the auction's "
        "whole numbers. The value is that of the cells as given."
    )
    return Scaled(
        benefits,
        places,
        offset=(low if maximize else -high) * stretch,
        epsilons=epsilons,
        lone_raise=lone_raise,
        exact=not rounded and epsilons[-1] * bidders < stretch,
        notes=(note,) * rounded,
    )


def _schedule(last: int, span: int) -> tuple[int, ...]:
    coarser = (last * SCALING_FACTOR**step for step in count(1))
    return (last, *takewhile(lambda epsilon: epsilon * SCALING_FACTOR <= span, coarser))[::-1]


def _extremes(values: Values) -> tuple[Decimal, Decimal]:
    least, most = Decimal(str(values.min())), Decimal(str(values.max()))
    if not (least.is_finite() and most.is_finite()):
        task, asset = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"The cell of task {task + 1} and asset {asset + 1} is {values[task, asset]}. "
            "Give a number, or mark the pair as forbidden."
        )
    return least, most


def _places(amount: Decimal) -> int:
    """The decimal places that an amount needs: 1 for 0.2, and -2 for 300."""
    _, digits, exponent = amount.as_tuple()
    zeros = len(list(takewhile(lambda digit: digit == 0, reversed(digits))))
    return -int(exponent) - zeros


def _whole_numbers(values: Values, largest: Decimal, finest: int) -> tuple[int, Integers, bool]:
    """The fewest places that hold the cells, the cells in that unit, and whether any changed."""
    kind = values.dtype.kind
    if kind == "i" or (kind == "u" and largest < 2**63):
        if finest >= 0:
            return 0, values.astype(np.int64, copy=False), False
        unit = 10 ** min(-finest, 18)
        whole, rest = np.divmod(values.astype(np.int64, copy=False), unit)
        return max(finest, -18), whole + (2 * rest >= unit), bool(rest.any())
    finest = min(finest, _FLOAT_DIGITS - 1 - largest.adjusted())
    for places in range(min(0, finest), finest + 1):
        # The first row rules out most candidates without a pass over the matrix.
        if kind == "f" and _holds(values[0], places) and _holds(values, places):
            return places, np.rint(_shifted(values, places)).astype(np.int64), False
    return finest, np.rint(_shifted(values, finest)).astype(np.int64), True


def _holds(values: Values, places: int) -> bool:
    return np.array_equal(_shifted(np.rint(_shifted(values, places)), -places), values)


def _shifted(values: Values, places: int) -> NDArray[np.float64]:
    """`values` times 10^places. It divides by 10 where 0.1, which is inexact, would multiply."""
    if abs(places) > 300:
        half = places // 2
        return _shifted(_shifted(values, half), places - half)
    with np.errstate(over="ignore"):
        power = np.float64(10) ** abs(places)
        return np.multiply(values, power) if places >= 0 else np.divide(values, power)
