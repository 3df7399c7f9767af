"""Exact decimal amounts: their limits and their normal form."""

from decimal import ROUND_DOWN, Decimal

# With these limits every sum in a trial fits the 28 digits of Python's default decimal context,
# so no operation ever rounds.
PLACES = 6
LARGEST = Decimal(10) ** 12
SMALLEST = Decimal(10) ** -PLACES
ZERO = Decimal(0)


def tidy(amount: Decimal) -> Decimal:
    """Remove trailing zeros and any exponent: 7.20 becomes 7.2, and 1E+2 becomes 100."""
    whole = int(amount)
    return Decimal(whole) if whole == amount else amount.normalize()


def places(amount: Decimal) -> int:
    """Return the number of decimal places that the amount needs."""
    return -int(tidy(amount).as_tuple().exponent)


def is_exact(amount: Decimal) -> bool:
    """Whether the game can hold this amount without rounding."""
    # The bound is looser than LARGEST because prices climb past the benefits.
    return amount.is_finite() and amount.adjusted() < 18 and amount == amount.quantize(SMALLEST)


def exact_epsilon(bidders: int) -> Decimal:
    """Return a one-digit minimum raise below 1/n. It makes the auction exact on whole numbers."""
    bound = 1 / Decimal(bidders + 1)
    return bound.quantize(Decimal(10) ** bound.adjusted(), ROUND_DOWN)
