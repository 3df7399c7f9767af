"""Asking a trial's agent for a seat's moves."""

from collections.abc import Iterator
from random import Random

from auction_core.agents.policies import make_agent
from auction_core.game.commands import Guess, Move
from auction_core.game.state import State
from auction_core.game.view import observe


def agent_moves(state: State, seat: int) -> Iterator[Move | Guess]:
    """The agent's move on each of the seat's open lines, or its answer to a probe.

    Each line has its own random stream, so a move does not depend on which process asks for it,
    or when, or in what order.
    """
    agent, view = make_agent(state.setup.agent_of(seat)), observe(state, seat)
    stream = f"{state.setup.seed}/{state.round}/{seat}"
    if view.probe:
        yield Guess(agent.guess(view, view.probe, Random(f"{stream}/probe")))
    for turn in view.turns:
        yield agent.move(view, turn, Random(f"{stream}/{turn.bidder}"))
