"""An agent of one's own. Try: bidboard check-agent examples/cautious_agent.py"""

from random import Random

from bidboard.agents import Agent, Bid, Move, Turn, View, algorithm_move, allowed_amounts


class Cautious(Agent):
    """Picks as the algorithm does, but bids only half way from the least to its amount."""

    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        usual = algorithm_move(turn, view.settings)
        if not isinstance(usual, Bid):  # An offer, or a pass where no cell is allowed.
            return usual
        best = turn.ranked()[0]
        least, _ = allowed_amounts(turn, best, view.settings)
        return Bid(turn.bidder, best.prize, least + (usual.amount - least) // 2)
