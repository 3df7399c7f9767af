"""The occasions on which a talking agent may write. Each is used once, so it never floods."""

from collections.abc import Iterator
from typing import NamedTuple

from auction_core.game.board import Post, PostedPass
from auction_core.game.state import State
from auction_core.game.view import Message

MOST_MESSAGES = 60
"""The most messages that an agent writes in one trial."""
_RECENT = 4
"""An agent answers only messages that are among this many of the latest."""


class Cue(NamedTuple):
    id: str
    """It becomes the id of the agent's message."""
    heard: Message | None = None
    """The message to answer. Without one, the occasion is the agent's own latest move."""
    position: int = 0
    """That message's place in the trial's chat, from 0."""


def open_cues(state: State, seat: int) -> Iterator[Cue]:
    """Yield the occasions that the seat's agent has not used yet, with messages to answer first.

    Agents never answer each other, and write nothing while the team is asked a question.
    """
    can_write = (
        state.settings.chat and seat in state.stage.players and seat not in state.erased_chat
    )
    if not can_write or not state.agent_in(seat).talk or state.question:
        return
    used = [said.command_id for said in state.chat if said.seat == seat]
    cues = [
        Cue(f"answer-{index}", Message(said.seat, said.text), index)
        for index, said in list(enumerate(state.chat))[-_RECENT:]
        if said.text
        and state.presence[said.seat] != "agent"
        and state.parts.board.hears(state.stage, seat, said.seat)
    ]
    history = state.known_to(seat).history
    if _has_moved(seat, state.closed + state.sealed):
        cues.append(Cue(f"move-{state.round}"))
    elif history and _has_moved(seat, history[-1].posts):
        cues.append(Cue(f"move-{history[-1].number}"))
    if len(used) < MOST_MESSAGES:
        yield from (c for c in cues if c.id not in used and (seat, c.id) not in state.silences)


def _has_moved(seat: int, posts: tuple[Post, ...]) -> bool:
    return any(post.seat == seat and not isinstance(post, PostedPass) for post in posts)
