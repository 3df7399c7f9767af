"""What can happen in a trial. These records are stored: their tags and fields are a format."""

from typing import Literal

from msgspec import Struct

from auction_core.game.blackboard import Award, Post
from auction_core.game.commands import Actor, Cause, Move
from auction_core.game.setup import Setup

Ending = Literal["complete", "round_limit", "time_limit", "stalled"]


class TrialOpened(Struct, frozen=True, tag="trial_opened"):
    setup: Setup


class RoundOpened(Struct, frozen=True, tag="round_opened"):
    round: int


class Moved(Struct, frozen=True, tag="moved", omit_defaults=True):
    """The `move` that a seat chose, and the `post` that it put on the blackboard."""

    round: int
    move: Move
    post: Post
    actor: Actor
    cause: Cause
    command_id: str | None = None
    response_ms: int | None = None


class RevisionOpened(Struct, frozen=True, tag="revision_opened"):
    round: int


class Awarded(Struct, frozen=True, tag="awarded"):
    round: int
    awards: tuple[Award, ...]


class TrialEnded(Struct, frozen=True, tag="trial_ended"):
    ending: Ending


class Joined(Struct, frozen=True, tag="joined"):
    seat: int
    connection: str


class Left(Struct, frozen=True, tag="left"):
    seat: int
    connection: str


class Covered(Struct, frozen=True, tag="covered"):
    seat: int


class Interrupted(Struct, frozen=True, tag="interrupted"):
    """No server ran during the last `seconds`. Clocks move on by as much; the game is unchanged."""

    seconds: float


Event = (
    TrialOpened
    | RoundOpened
    | Moved
    | RevisionOpened
    | Awarded
    | TrialEnded
    | Joined
    | Left
    | Covered
    | Interrupted
)
