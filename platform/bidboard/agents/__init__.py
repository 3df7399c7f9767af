"""What you need to write an agent of your own. `docs/agents.md` is its manual."""

from auction_core.agents.base import Agent
from auction_core.game.board import Probe
from auction_core.game.commands import Bid, Move, Offer, Pass
from auction_core.game.offers import Option
from auction_core.game.turns import Turn, algorithm_move, allowed_amounts
from auction_core.game.view import View
from bidboard.agents.conformance import check_agent

__all__ = [
    "Agent",
    "Bid",
    "Move",
    "Offer",
    "Option",
    "Pass",
    "Probe",
    "Turn",
    "View",
    "algorithm_move",
    "allowed_amounts",
    "check_agent",
]
