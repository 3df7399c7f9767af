"""A whole trial played by agents, with no clock and no server."""

from collections.abc import Iterator

from auction_core.agents.seating import agent_moves
from auction_core.game.commands import Command, Play, Start
from auction_core.game.rules import decide
from auction_core.game.setup import Setup
from auction_core.game.state import State, apply, initial


def play_out(setup: Setup) -> State:
    """The final state, with the setup's agents in every seat."""
    return play_on(initial(setup))


def play_on(state: State) -> State:
    while state.phase != "over":
        for command in _next_commands(state):
            for event in decide(state, command):
                state = apply(state, event)
    return state


def _next_commands(state: State) -> Iterator[Command]:
    if state.phase == "waiting":
        yield Start()
        return
    if state.setup.settings.timing == "continuous":  # One move at a time, with seats taking turns.
        seat, _ = min(
            state.open_lines, key=lambda line: (line[0] - state.round) % len(state.presence)
        )
        yield Play(seat, state.round, next(agent_moves(state, seat)))
        return
    seat, _ = state.open_lines[0]
    for move in agent_moves(state, seat):
        yield Play(seat, state.round, move)
