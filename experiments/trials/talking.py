"""When a talking agent writes next. It reads, types at a person's pace, and leaves pauses."""

from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from auction_core.agents.talk.cues import Cue, open_cues
from auction_core.agents.talk.scripted import ScriptedSpeaker
from auction_core.game.commands import Say
from auction_core.game.control_commands import LONGEST_MESSAGE
from auction_core.game.state import State
from auction_core.game.view import observe
from experiments.trials.clock import Clock

LETTERS_PER_SECOND = 8
_READING = timedelta(seconds=1.5)
_PAUSE = timedelta(seconds=12)
"""After any message of its own, an agent that is not asked anything is silent for this long."""


class ModelTalk(NamedTuple):
    """The moment at which a language model is asked what its agent writes."""

    at: datetime
    seat: int
    cue: Cue


def typing_time(text: str) -> timedelta:
    return timedelta(seconds=len(text) / LETTERS_PER_SECOND)


def next_message(state: State, clock: Clock, seat: int) -> ModelTalk | tuple[datetime, Say] | None:
    if not (talk := state.agent_in(seat).talk):
        return None
    for cue in open_cues(state, seat):
        start = _start_of_typing(state, clock, seat, cue)
        if talk.by == "model":
            return ModelTalk(start, seat, cue)
        rng = Random(f"{state.setup.seed}/{seat}/{cue.id}")
        speaker = ScriptedSpeaker(observe(state, seat), talk, rng)
        text = speaker.answer(cue.heard.text) if cue.heard else speaker.remark()
        # A name from a user's file may be very long, or hold what the chat does not take.
        if 0 < len(text) <= LONGEST_MESSAGE and text.isprintable():
            return start + typing_time(text) * rng.uniform(0.8, 1.2), Say(seat, text, cue.id)
    return None


def _start_of_typing(state: State, clock: Clock, seat: int, cue: Cue) -> datetime:
    times = zip(state.chat, clock.said_at, strict=True)
    own = max((at for said, at in times if said.seat == seat), default=None)
    if cue.heard:
        return max(filter(None, [clock.said_at[cue.position], own])) + _READING
    return max(filter(None, [clock.turn_start[seat], own and own + _PAUSE]))
