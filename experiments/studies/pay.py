"""The paper's incentives: a fee, plus a weighted mix of team value and own benefit."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Literal, Self

from msgspec import Struct

from auction_core.amounts import PLACES, ZERO, places, tidy
from auction_core.game.parts import Allocation
from auction_core.game.state import StageResult, State

Own = Literal["net", "gross"]


class PayTerms(Struct, frozen=True):
    """What one trial's points are made of, and what they are worth."""

    per_point: Decimal = ZERO
    team_weight: Decimal = Decimal(1)
    own: Own = "net"
    pays_idlers: bool = True
    span: tuple[Decimal, Decimal] | None = None
    """The values of careless and of optimal play, if the team gets 0 and 100 points for them."""

    def team_points(self, value: Decimal) -> Fraction:
        if self.span is None:
            return Fraction(value)
        naive, optimum = self.span
        if value >= optimum:
            return Fraction(100)
        return (
            100 * Fraction(value - naive) / Fraction(optimum - naive)
            if value > naive
            else Fraction()
        )


class SessionPay(Struct, frozen=True):
    """The terms of pay that hold for a whole session."""

    currency: str = ""
    fee: Decimal = ZERO
    step: Decimal = Decimal("0.01")
    cap: Decimal | None = None

    def bonus(self, earnings: Iterable[Fraction]) -> Decimal:
        """Return the bonus for these earnings. It is never negative, so losses leave the fee whole.

        The sum is rounded once, with a half going up, and then capped.
        """
        steps = math.floor(max(sum(earnings), 0) / Fraction(self.step) + Fraction(1, 2))
        return self.written(min(steps * self.step, self.cap or steps * self.step))

    def written(self, amount: Decimal) -> Decimal:
        """Return the amount with the currency's decimal places: 5.00 and not 5."""
        digits = max(places(self.step), places(amount))
        return round(amount, max(digits, 2) if digits else 0)


class TrialOutcome(Struct, frozen=True):
    """All that pay needs to know of a trial that is over."""

    started: bool
    value: Decimal
    benefits: dict[int, Decimal]
    """For each seat with cells, the sum of the benefits of its cells at the end of each stage."""
    prices: dict[int, Decimal]
    attended: tuple[int, ...]
    idlers: tuple[int, ...] = ()
    """The seats whose people made fewer than half of the moves that were theirs to make."""
    missed_in_a_row: dict[int, int] = {}
    """For each seat, the deadlines that its person had missed in a row when the trial ended."""

    @classmethod
    def of(cls, end: State) -> Self:
        stages = [_holdings_by_seat(result, end.parts.allocation) for result in end.results]
        seats = sorted({seat for own, _ in stages for seat in own})
        benefits, prices = (
            {seat: sum((_share(stage[side], seat) for stage in stages), ZERO) for seat in seats}
            for side in (0, 1)
        )
        people = sorted(end.participation.items())
        return cls(
            started=end.round > 0,
            value=end.total_value,
            benefits=benefits,
            prices=prices,
            attended=tuple(sorted(end.attended)),
            idlers=tuple(seat for seat, part in people if part.is_mostly_idle),
            missed_in_a_row={seat: n for seat, part in people if (n := part.missed_in_a_row)},
        )

    def own_benefit(self, seat: int, own: Own) -> Fraction:
        """Return a seat's own benefit. A seat without cells gets the mean of the other seats'."""
        seats = [seat] if seat in self.benefits else list(self.benefits)
        total = sum(self.benefits[s] - (self.prices[s] if own == "net" else ZERO) for s in seats)
        return Fraction(total) / len(seats)

    def points(self, seat: int, terms: PayTerms) -> Fraction:
        weight = Fraction(terms.team_weight)
        team = terms.team_points(self.value)
        return weight * team + (1 - weight) * self.own_benefit(seat, terms.own)

    def is_withheld(self, seat: int, terms: PayTerms) -> bool:
        """Whether the seat's person gets no bonus for this trial, because they were idle."""
        return not terms.pays_idlers and seat in self.idlers

    def earnings(self, seat: int, terms: PayTerms) -> Fraction:
        if self.is_withheld(seat, terms):
            return Fraction()
        return self.points(seat, terms) * Fraction(terms.per_point)


def _holdings_by_seat(
    result: StageResult, allocation: Allocation
) -> tuple[dict[int, Decimal], dict[int, Decimal]]:
    """Return for each seat with cells the benefits and the prices of what it held in a stage."""
    structure, board = result.stage.structure, result.board
    benefits = dict.fromkeys(filter(structure.has_cells, structure.seats), ZERO)
    prices = dict(benefits)
    for prize, bidder in board.holders.items():
        owner = structure.owner(bidder, prize)
        benefits[owner] += allocation.held_benefit(result.stage, board, prize)
        prices[owner] += board.prices[prize]
    return benefits, prices


def _share(amounts: dict[int, Decimal], seat: int) -> Decimal:
    """A seat that only watches a stage gets the mean of those that play it."""
    if seat in amounts:
        return amounts[seat]
    return tidy(round(sum(amounts.values(), ZERO) / len(amounts), PLACES))


def as_decimal(amount: Fraction) -> Decimal:
    """Convert an amount for display. Only a mean over seats can need rounding."""
    return tidy(round(Decimal(amount.numerator) / amount.denominator, 2 * PLACES))
