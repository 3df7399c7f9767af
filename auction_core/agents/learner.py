"""An agent that models its teammates, and uses the model to avoid contests or cut them short."""

from dataclasses import dataclass
from decimal import Decimal
from random import Random

from auction_core.agents.base import Agent
from auction_core.agents.beliefs import Beliefs, LineBelief
from auction_core.amounts import places, tidy
from auction_core.game.board import Probe
from auction_core.game.commands import Bid, Memory, Move
from auction_core.game.turns import Turn, algorithm_amount, algorithm_move, allowed_amounts
from auction_core.game.view import View

_MOST_SIMULATED_BIDS = 300
_LONGEST_MEMORY = 400
_BOLDNESS = 0.5
"""The share of the way from the algorithm's amount to the predicted price that the agent bids."""
_TOLERANCE = 3
"""The most profit that the agent gives up to avoid a contest, in minimum raises."""


@dataclass(frozen=True)
class Learner(Agent):
    memory: Memory = ()

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        """Simulate the auction on the believed benefits, and bid for the prize that it predicts."""
        if turn.kind == "offer" or turn.may_rest or len(turn.options) < 2:
            return algorithm_move(turn, view.settings)
        beliefs, best = Beliefs(view, self.memory), turn.ranked()[0]
        lines = {bidder: beliefs.line(bidder) for bidder in view.structure.bidders}
        lines[turn.bidder] = {o.prize: float(o.profit + o.price) for o in turn.options}
        informed = {bidder: line for bidder, line in lines.items() if line}
        prize, price = _simulate_auction(view, informed, turn.bidder)
        chosen = next((option for option in turn.options if option.prize == prize), None)
        if chosen is None or best.profit - chosen.profit > _TOLERANCE * view.settings.epsilon:
            return algorithm_move(turn, view.settings)
        usual = algorithm_amount(turn, chosen, view.settings)
        further = round(
            Decimal(_BOLDNESS * max(price - float(usual), 0)), places(view.settings.epsilon)
        )
        most = allowed_amounts(turn, chosen, view.settings)[1]
        return Bid(turn.bidder, chosen.prize, min(tidy(usual + further), most))

    def guess(self, view: View, probe: Probe, rng: Random) -> int | None:
        line = Beliefs(view, self.memory).line(probe.bidder)
        prices = {prize.prize: float(prize.price) for prize in view.prizes}
        shuffled = rng.sample(probe.prizes, len(probe.prizes))  # The shuffle breaks ties at random.
        return max(shuffled, key=lambda prize: line[prize] - prices[prize])

    def release(self, view: View, bidders: tuple[int, ...], rng: Random) -> int | None:
        """Always agree. This agent bids ahead of prices on purpose, and would only do so again."""
        return None


def remembered(view: View, earlier: Memory) -> Memory:
    """Return a seat's earlier memory, extended by what it has learned in this trial."""
    return (*earlier, *Beliefs(view, earlier).lessons())[-_LONGEST_MEMORY:]


def _simulate_auction(
    view: View, lines: dict[int, LineBelief], own: int
) -> tuple[int | None, float]:
    """Return a bidder's final prize and price, if all bid ideally on these benefits."""
    prices = {prize.prize: float(prize.price) for prize in view.prizes}
    holders = {prize.prize: prize.holder for prize in view.prizes if prize.holder}
    waiting = [own, *(b for b in lines if b != own and b not in holders.values())]
    for _ in range(_MOST_SIMULATED_BIDS):
        if not waiting:
            break
        bidder = waiting.pop(0)
        profits = sorted(
            ((b - prices[p], -p) for p, b in lines.get(bidder, {}).items()), reverse=True
        )
        if not profits:
            continue
        prize = -profits[0][1]
        prices[prize] += profits[0][0] - profits[:2][-1][0] + float(view.settings.epsilon)
        waiting += [holders[prize]] if prize in holders else []
        holders[prize] = bidder
    return next(((prize, prices[prize]) for prize, b in holders.items() if b == own), (None, 0))
