"""The simple built-in agents. Each can hold any kind of seat, the coordinator's too."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from auction_core.agents.base import Agent
from auction_core.agents.knowledge import worst_held
from auction_core.amounts import places, tidy
from auction_core.game.commands import Bid, Move, Offer, Pass
from auction_core.game.offers import Option, rank
from auction_core.game.setup import LARGEST_PRECISION, Settings
from auction_core.game.turns import (
    Turn,
    algorithm_amount,
    algorithm_move,
    allowed_amounts,
    is_worth_a_move,
)
from auction_core.game.view import View


class Ideal(Agent):
    """Plays the paper's algorithm."""

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        return algorithm_move(turn, view.settings)


class Naive(Agent):
    """Bids the minimum for the best prize that nobody holds. It is the measure of careless play."""

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        free = {prize.prize for prize in view.prizes if prize.holder is None}
        best = next((option for option in turn.ranked() if option.prize in free), None)
        if best is None or (turn.may_rest and best.profit < view.settings.epsilon):
            return Pass(turn.bidder)
        if turn.kind == "offer":
            return Offer(turn.bidder, (best.prize,))
        return Bid(turn.bidder, best.prize, tidy(best.price + view.settings.epsilon))

    def release(self, view: View, bidders: tuple[int, ...], rng: Random) -> int | None:
        return None


@dataclass(frozen=True)
class ScaledRaise(Agent):
    """Picks as the algorithm does, but raises the price `factor` times as far."""

    factor: float

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        if turn.kind == "offer" or not is_worth_a_move(turn, view.settings):
            return algorithm_move(turn, view.settings)
        return _scaled_bid(turn, turn.ranked()[0], self.factor, view.settings)

    def release(self, view: View, bidders: tuple[int, ...], rng: Random) -> int | None:
        # An agent that overbids on purpose has no reason to release a prize.
        return None if self.factor > 1 else super().release(view, bidders, rng)


@dataclass(frozen=True)
class Noisy(Agent):
    """Picks with P(cell) ∝ exp(precision · profit), and scatters the raise log-normally."""

    precision: float
    scatter: float
    raise_factor: float = 1
    passing: float = 0

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        is_worth_it = is_worth_a_move(turn, view.settings)
        if not is_worth_it or (self.passing and rng.random() < self.passing):
            return Pass(turn.bidder)
        # Where buying nothing is an option, even a noisy agent does not buy at a loss.
        first = self._draw([o for o in turn.options if o.profit > 0 or not turn.may_rest], rng)
        if turn.kind == "bid":
            factor = self.raise_factor * rng.lognormvariate(0, self.scatter)
            return _scaled_bid(turn, first, factor, view.settings)
        rest = [option for option in turn.options if option is not first]
        picked = [first, self._draw(rest, rng)] if rest else [first]
        return Offer(turn.bidder, tuple(option.prize for option in picked))

    def release(self, view: View, bidders: tuple[int, ...], rng: Random) -> int | None:
        """Release at random. A larger gain raises the chance, and each failed review halves it."""
        if not (worst := worst_held(view, bidders)):
            return None
        patience = 0.5 ** sum(bool(past.released) for past in view.history)
        notices = math.tanh(self.precision * float(worst[1]) / 2)
        return worst[0] if rng.random() < patience * notices else None

    def _draw(self, options: Sequence[Option], rng: Random) -> Option:
        if self.precision >= LARGEST_PRECISION:  # Break ties as the algorithm does.
            return min(options, key=rank)
        profits = [float(option.profit) for option in options]
        best = max(profits)
        return rng.choices(options, [math.exp(self.precision * (p - best)) for p in profits])[0]


def _scaled_bid(turn: Turn, option: Option, factor: float, settings: Settings) -> Bid:
    step = algorithm_amount(turn, option, settings) - option.price
    # No more decimal places than the algorithm's own raise or the minimum raise has.
    scaled = round(step * Decimal(factor), max(places(step), places(settings.epsilon)))
    least, most = allowed_amounts(turn, option, settings)
    return Bid(turn.bidder, option.prize, min(max(tidy(option.price + scaled), least), most))
