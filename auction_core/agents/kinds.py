"""The kinds of built-in agent, by the names that a study file gives them."""

from collections.abc import Callable
from typing import NamedTuple

from auction_core.agents.base import Agent
from auction_core.agents.learner import Learner, remembered
from auction_core.agents.policies import Ideal, Naive, Noisy, ScaledRaise
from auction_core.agents.remembering import Remembering, remembered_choices
from auction_core.game.commands import Memory
from auction_core.game.setup import AgentKind, AgentSettings
from auction_core.game.view import View


class AgentRecipe(NamedTuple):
    make: Callable[[AgentSettings, Memory], Agent]
    remember: Callable[[View, Memory], Memory] | None = None
    """Makes the memory for the next trial from a seat's last view and its earlier memory."""
    is_slow: bool = False
    """Whether live play runs it in another process. An agent with a memory must be run there."""


KINDS: dict[AgentKind, AgentRecipe] = {
    "ideal": AgentRecipe(lambda settings, memory: Ideal()),
    "noisy": AgentRecipe(
        lambda s, memory: Noisy(s.precision, s.scatter, s.raise_factor, s.passing)
    ),
    "timid": AgentRecipe(lambda settings, memory: ScaledRaise(0)),
    "aggressive": AgentRecipe(lambda settings, memory: ScaledRaise(1 + settings.overbid)),
    "naive": AgentRecipe(lambda settings, memory: Naive()),
    "learner": AgentRecipe(lambda settings, memory: Learner(memory), remembered, is_slow=True),
    "remembering": AgentRecipe(
        lambda settings, memory: Remembering(memory), remembered_choices, is_slow=True
    ),
    # Only live play and simulation ask a model. Anywhere else, its stand-in plays the seat.
    "model": AgentRecipe(lambda s, memory: KINDS[s.stand_in.kind].make(s, memory)),
}
