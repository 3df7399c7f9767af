"""Asking a trial's built-in agent for a seat's moves."""

from collections.abc import Iterator
from typing import NamedTuple, Self

from auction_core.agents.base import Agent, ask
from auction_core.agents.kinds import KINDS
from auction_core.game.commands import Answer, Memory, Move, Recall
from auction_core.game.setup import AgentSettings, Setup
from auction_core.game.state import State
from auction_core.game.turns import algorithm_move
from auction_core.game.view import View, observe


def make_agent(settings: AgentSettings, memory: Memory = ()) -> Agent:
    return KINDS[settings.kind].make(settings, memory)


class AgentRequest(NamedTuple):
    """All that a seat's agent is given. It can be sent to another process."""

    settings: AgentSettings
    memory: Memory
    view: View
    seed: str

    @classmethod
    def of(cls, state: State, seat: int) -> Self:
        memory = state.memories.get(seat, ())
        return cls(state.agent_in(seat), memory, observe(state, seat), state.setup.seed)

    def moves(self) -> Iterator[Move | Answer]:
        """Yield the agent's move on each of the seat's open lines, or its answer to a question."""
        agent = make_agent(self.settings, self.memory)
        for turn in self.view.turns or [None]:
            yield ask(agent, self.view, turn, self.seed)

    def first_move(self) -> Move | Answer:
        return next(self.moves())


def agent_moves(state: State, seat: int) -> Iterator[Move | Answer]:
    return AgentRequest.of(state, seat).moves()


def is_slow(state: State, seat: int) -> bool:
    """Whether the seat's agent takes too long to run where people wait for the server."""
    return KINDS[state.agent_in(seat).kind].is_slow


def fallback_move(state: State, seat: int) -> Move | Answer:
    """Return the move for a failed agent.

    That is its stand-in's move, if the stand-in is of another kind. Otherwise it is the algorithm's
    move, or no opinion on a question.
    """
    if (agent := state.agent_in(seat)).stand_in.kind != agent.kind:
        return AgentRequest.of(state, seat)._replace(settings=agent.stand_in).first_move()
    if state.question:
        return state.question.no_answer()
    return algorithm_move(observe(state, seat).turns[0], state.settings)


def has_memory(setup: Setup) -> bool:
    """Whether agents remember earlier trials. Only a scenario's names keep their meaning."""
    return bool(KINDS[setup.agents.kind].remember and setup.profiles)


def recollection(end: State) -> Recall | None:
    """Return the command that gives agents their memories in the team's next trial, if any."""
    if not (has_memory(end.setup) and (remember := KINDS[end.setup.agents.kind].remember)):
        return None
    return Recall({s: remember(observe(end, s), end.memories.get(s, ())) for s in end.presence})
