"""Playing a whole trial with agents in every seat, without a clock or a server."""

from collections.abc import Iterator
from itertools import islice

from auction_core.agents.seating import agent_moves
from auction_core.game.commands import Command, Play, Start
from auction_core.game.rules import decide
from auction_core.game.setup import Setup
from auction_core.game.state import State
from auction_core.game.transitions import apply, initial


def play_out(setup: Setup) -> State:
    """Return the final state of a trial that the setup's agents play."""
    return play_on(initial(setup))


def play_on(state: State) -> State:
    """Let the agents play from this state to the end of the trial."""
    while state.phase != "over":
        for command in _next_commands(state):
            for event in decide(state, command):
                state = apply(state, event)
    return state


def _next_commands(state: State) -> Iterator[Command]:
    if state.phase == "waiting":
        yield Start()
        return
    seat, most = state.parts.timing.next_mover(state)
    for move in islice(agent_moves(state, seat), most):
        yield Play(seat, state.round, move)
