"""The messages of the socket protocol, version 1, as `docs/protocol.md` describes them."""

import json
import re
from datetime import datetime
from typing import Annotated

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import astuple

from auction_core.game.commands import Answer, Move, RefusalError
from auction_core.game.view import View, observe, oversee
from experiments.eventlog.session_state import Status
from experiments.realtime.updates import difference
from experiments.trials import scheduled_actions
from experiments.trials.snapshot import TrialSnapshot

LONGEST_MESSAGE = 4096
BEAT_SECONDS = 5
CLOSE_REPLACED = 4001
CLOSE_TRY_AGAIN = 4002
CLOSE_TOO_FAST = 4003

CommandId = Annotated[str, Meta(pattern=r"\A[A-Za-z0-9_-]{1,64}\Z")]


class MoveMessage(Struct, frozen=True, tag="move", forbid_unknown_fields=True):
    id: CommandId
    round: int
    move: Move | Answer
    response_ms: Annotated[int, Meta(ge=0, lt=2**31)] | None = None


class SayMessage(Struct, frozen=True, tag="say", forbid_unknown_fields=True):
    id: CommandId
    text: str


class StartMessage(Struct, frozen=True, tag="start", forbid_unknown_fields=True):
    pass


class SyncMessage(Struct, frozen=True, tag="sync", forbid_unknown_fields=True):
    pass


class HereMessage(Struct, frozen=True, tag="here", forbid_unknown_fields=True):
    """The answer to "Are you still there?"."""

    id: CommandId


class WakeMessage(Struct, frozen=True, tag="wake", forbid_unknown_fields=True):
    """Lets a resting task bid again."""

    id: CommandId
    bidder: int


class BeatMessage(Struct, frozen=True, tag="beat", forbid_unknown_fields=True):
    """The answer to the server's beat, which shows that the page still runs."""


Incoming = (
    MoveMessage | SayMessage | HereMessage | WakeMessage | StartMessage | SyncMessage | BeatMessage
)


class _ViewHeader(Struct, frozen=True):
    seq: int
    trial: int
    now: datetime
    starts_at: datetime | None
    deadline: datetime | None
    ends_at: datetime | None
    can_start: bool


class ViewMessage(_ViewHeader, frozen=True, tag="view"):
    view: View


class Update(_ViewHeader, frozen=True, tag="update"):
    changed: dict[str, object]
    kept: int


class Accepted(Struct, frozen=True, tag="accepted"):
    id: str


class Refused(Struct, frozen=True, tag="refused"):
    id: str | None
    code: str
    reason: str


class Beat(Struct, frozen=True, tag="beat"):
    seq: int
    now: datetime


class Replaced(Struct, frozen=True, tag="replaced"):
    pass


class StatusMessage(Struct, frozen=True, tag="standing"):
    status: Status
    messages: tuple[str, ...]
    """The experimenter's messages."""


Outgoing = ViewMessage | Update | Accepted | Refused | Beat | Replaced | StatusMessage

_decode = msgspec.json.Decoder(Incoming).decode
# Amounts travel as strings, because a browser would read a number as a binary float.
_encode = msgspec.json.Encoder(decimal_format="string").encode
# An escaped backslash and a whole emoji are matched too, so that the search steps over them.
_ESCAPE = re.compile(
    r"\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|(?P<half>\\ud[89a-f][0-9a-f]{2})",
    re.IGNORECASE,
)


class _Identified(Struct):
    id: CommandId


def read(text: str | None) -> Incoming:
    """Parse a client's message. Raises `RefusalError` if it is not well formed."""
    if text is None:
        raise RefusalError("malformed", "Messages must be JSON text, not binary.")
    if len(text) > LONGEST_MESSAGE:
        raise RefusalError("too_large", f"A message may have {LONGEST_MESSAGE} characters at most.")
    try:
        message: Incoming = _decode(_without_half_emoji(text))
    except (msgspec.DecodeError, RecursionError, ArithmeticError) as error:
        raise RefusalError("malformed", f"This is not a valid message: {error}") from None
    return message


def command_id(text: str | None) -> str | None:
    """Return the id of a message that may be malformed in other ways, so a refusal can name it."""
    try:
        # Python's own reader takes more than msgspec's does.
        return msgspec.convert(json.loads(text or ""), _Identified).id
    except (ValueError, msgspec.ValidationError, RecursionError):
        return None


def _without_half_emoji(text: str) -> str:
    """Replace each lone half of an emoji, which the decoder would refuse.

    A browser may send one when it cuts a text short.
    """
    return _ESCAPE.sub(lambda found: "\ufffd" if found["half"] else found[0], text)


def view_message(
    snapshot: TrialSnapshot, trial: int, seat: int | None, now: datetime
) -> ViewMessage:
    state, clock = snapshot.state, snapshot.clock
    return ViewMessage(
        seq=snapshot.seq_for(seat),
        trial=trial,
        now=now,
        # The start time depends on who has come, so it would reveal which seats are people's.
        starts_at=scheduled_actions.start_time(state, clock)
        if state.setup.agents.disclosed
        else None,
        deadline=scheduled_actions.deadline(state, clock, seat),
        ends_at=scheduled_actions.end_time(state, clock),
        can_start=can_start(snapshot),
        view=oversee(state) if seat is None else observe(state, seat),
    )


def update_since(shown: View, message: ViewMessage) -> Update:
    *moment, view = astuple(message)
    return Update(*moment, *difference(shown, view))  # type: ignore[call-arg]


def can_start(snapshot: TrialSnapshot) -> bool:
    state = snapshot.state
    return state.phase == "waiting" and state.setup.pacing.wait is None and not state.paused


def write(message: Outgoing) -> str:
    return _encode(message).decode()
