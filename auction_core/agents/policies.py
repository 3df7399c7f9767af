"""The built-in agents. Each can hold any kind of seat, the coordinator's too."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from auction_core.amounts import places, tidy
from auction_core.game.blackboard import Probe
from auction_core.game.commands import Bid, Move, Offer, Pass
from auction_core.game.setup import LARGEST_PRECISION, AgentSettings, Settings
from auction_core.game.turns import (
    Option,
    Turn,
    algorithm_amount,
    algorithm_move,
    allowed_amounts,
    rank,
)
from auction_core.game.view import View


class Agent(ABC):
    @abstractmethod
    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        """The move for one of `view.turns`. All chance comes from `rng`, so that runs repeat."""

    def guess(self, view: View, probe: Probe, rng: Random) -> int | None:
        """The answer to a belief probe. Without a model of its teammates, an agent guesses."""
        return rng.choice(probe.prizes)


class Ideal(Agent):
    """Plays the paper's algorithm."""

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        return algorithm_move(turn, view.settings)


@dataclass(frozen=True)
class Scaled(Agent):
    """Picks as the algorithm does, but raises the price `factor` times as far."""

    factor: float

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        if turn.kind == "offer" or not turn.options:
            return algorithm_move(turn, view.settings)
        return _scaled_bid(turn, turn.ranked()[0], self.factor, view.settings)


@dataclass(frozen=True)
class Noisy(Agent):
    """Picks with P(cell) ∝ exp(precision · profit), and scatters the raise log-normally."""

    precision: float
    scatter: float
    raise_factor: float = 1
    passing: float = 0

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        if not turn.options or (self.passing and rng.random() < self.passing):
            return Pass(turn.bidder)
        first = self._draw(turn.options, rng)
        if turn.kind == "bid":
            factor = self.raise_factor * rng.lognormvariate(0, self.scatter)
            return _scaled_bid(turn, first, factor, view.settings)
        rest = [option for option in turn.options if option is not first]
        picked = [first, self._draw(rest, rng)] if rest else [first]
        return Offer(turn.bidder, tuple(option.prize for option in picked))

    def _draw(self, options: Sequence[Option], rng: Random) -> Option:
        if self.precision >= LARGEST_PRECISION:  # Flawless, down to how ties are broken.
            return min(options, key=rank)
        profits = [float(option.profit) for option in options]
        best = max(profits)
        return rng.choices(options, [math.exp(self.precision * (p - best)) for p in profits])[0]


def make_agent(settings: AgentSettings) -> Agent:
    match settings.kind:
        case "ideal":
            return Ideal()
        case "noisy":
            return Noisy(
                settings.precision, settings.scatter, settings.raise_factor, settings.passing
            )
        case "timid":
            return Scaled(0)
        case "aggressive":
            return Scaled(1 + settings.overbid)


def _scaled_bid(turn: Turn, option: Option, factor: float, settings: Settings) -> Bid:
    step = algorithm_amount(turn, option, settings) - option.price
    # No more decimal places than the algorithm's own raise or the minimum raise has.
    scaled = round(step * Decimal(factor), max(places(step), places(settings.epsilon)))
    least, most = allowed_amounts(turn, option, settings)
    return Bid(turn.bidder, option.prize, min(max(tidy(option.price + scaled), least), most))
