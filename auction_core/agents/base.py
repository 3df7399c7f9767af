"""The interface of an agent, and asking an agent for a move."""

from abc import ABC, abstractmethod
from random import Random
from typing import Any

import msgspec

from auction_core.agents.knowledge import worst_held
from auction_core.game.board import Probe
from auction_core.game.commands import Answer, Guess, Move, Ready, Vote
from auction_core.game.turns import Turn
from auction_core.game.view import View


class Agent(ABC):
    """Plays a seat.

    All chance should come from `rng`, so that a simulation repeats from its seed.
    """

    @abstractmethod
    def move(self, view: View, turn: Turn, rng: Random) -> Move:
        """Return the move for one of `view.turns`."""

    def guess(self, view: View, probe: Probe, rng: Random) -> int | None:
        """Answer a belief probe. Without a model of its teammates, an agent guesses at random."""
        return rng.choice(probe.prizes)

    def release(self, view: View, bidders: tuple[int, ...], rng: Random) -> int | None:
        """Answer a review: return one of `bidders` to release, or None to agree."""
        worst = worst_held(view, bidders)
        return worst[0] if worst else None

    def chat_message(self, view: View, rng: Random) -> str | None:
        """Return a message for the chat, or None. It is asked for when there is news."""
        return None


def ask(agent: Agent, view: View, turn: Turn | None, seed: str) -> Move | Answer:
    """Return the agent's move on a turn, or without a turn its answer to the view's question.

    Each call has its own random stream, so the result does not depend on which process asks, or in
    what order.
    """
    stream = f"{seed}/{view.round}/{view.seat}"
    if turn:
        return agent.move(view, turn, Random(f"{stream}/{turn.bidder}"))
    if view.must_read:
        return Ready()
    if view.probe and view.probe.about == "best":  # Several of these are asked in one phase.
        stream += f"/{view.probe.seat}/{view.probe.bidder}"
    rng = Random(f"{stream}/{view.phase}")
    if view.probe:
        return Guess(agent.guess(view, view.probe, rng))
    return Vote(agent.release(view, view.releasable or (), rng))


def as_sent(move: object) -> Move | Answer:
    """Convert an outside agent's move as a socket would: a float such as 7.2 becomes a decimal."""
    try:
        sent: Move | Answer = msgspec.json.decode(
            msgspec.json.encode(move, enc_hook=_plain), type=Move | Answer
        )
    except (TypeError, msgspec.ValidationError) as error:
        raise TypeError(f"{move!r:.80} is not a Bid, an Offer or a Pass: {error}") from None
    return sent


def _plain(value: Any) -> object:
    if not hasattr(value, "item"):
        raise TypeError(f"it holds a {type(value).__name__}")
    return value.item()  # One of NumPy's numbers.
