"""Asking a trial's built-in agent for a seat's moves."""

from collections.abc import Iterator

from auction_core.agents.base import Agent, ask
from auction_core.agents.learner import Learner, remembered
from auction_core.agents.policies import Ideal, Naive, Noisy, Scaled
from auction_core.agents.remembering import Remembering, remembered_choices
from auction_core.game.commands import Answer, Memory, Move, Recall
from auction_core.game.setup import AgentSettings
from auction_core.game.state import State
from auction_core.game.turns import algorithm_move
from auction_core.game.view import observe


def make_agent(settings: AgentSettings, memory: Memory = ()) -> Agent:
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
        case "learner":
            return Learner(memory)
        case "naive":
            return Naive()
        case "remembering":
            return Remembering(memory)


def agent_moves(state: State, seat: int) -> Iterator[Move | Answer]:
    """The agent's move on each of the seat's open lines, or its answer to a question."""
    agent = make_agent(state.stage.agent_of(seat), state.memories.get(seat, ()))
    view = observe(state, seat)
    for turn in view.turns or [None]:
        yield ask(agent, view, turn, state.setup.seed)


def fallback_move(state: State, seat: int) -> Move | Answer:
    """The move for an agent that has failed: the algorithm's own, or no opinion on a question."""
    if state.question:
        return state.question.no_answer()
    return algorithm_move(observe(state, seat).turns[0], state.settings)


def recollection(end: State) -> Recall | None:
    """What agents with a memory take from a trial into their team's next, each from its own view.

    Only in a story does a name mean the same from one trial to the next.
    """
    remember = {"learner": remembered, "remembering": remembered_choices}.get(end.setup.agents.kind)
    if not remember or not end.setup.profiles:
        return None
    return Recall({s: remember(observe(end, s), end.memories.get(s, ())) for s in end.presence})
