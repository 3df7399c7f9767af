"""What can happen in a trial. These records are stored: their tags and fields are a format."""

from typing import Literal

from msgspec import Struct

from auction_core.game.board import Award, Post, Probe
from auction_core.game.changes import Caller
from auction_core.game.commands import Actor, Cause, Fallback, Guess, Memory, Move, Ready, Vote
from auction_core.game.model_calls import ModelCall
from auction_core.game.setup import Setup

Ending = Literal["complete", "round_limit", "time_limit", "stalled", "stopped"]
StageEnding = Literal[Ending, "rounds", Caller]
"""A stage ends as a trial does, or when the next change comes."""


class TrialOpened(Struct, frozen=True, tag="trial_opened"):
    setup: Setup


class RoundOpened(Struct, frozen=True, tag="round_opened"):
    round: int


class Moved(Struct, frozen=True, tag="moved", omit_defaults=True):
    """The `move` that a seat chose, and the `post` that it put on the blackboard.

    With continuous timing, `round` is that of the board on which the move was made.
    """

    round: int
    move: Move
    post: Post
    actor: Actor
    cause: Cause
    command_id: str | None = None
    response_ms: int | None = None
    fallback: Fallback | None = None
    suggested: Move | None = None
    """What the board suggested, where the study lets suggestions be wrong."""

    @property
    def seat(self) -> int:
        return self.post.seat


class RevisionOpened(Struct, frozen=True, tag="revision_opened"):
    round: int


class Awarded(Struct, frozen=True, tag="awarded"):
    round: int
    awards: tuple[Award, ...]


class ProbeOpened(Struct, frozen=True, tag="probe_opened"):
    """A question is asked after the award of `round`."""

    round: int
    probe: Probe


class OpeningProbesOpened(Struct, frozen=True, tag="opening_probes_opened"):
    """Before round 1, each seat answers all of these that are not about itself, in this order."""

    probes: tuple[Probe, ...]


class Guessed(Struct, frozen=True, tag="guessed", omit_defaults=True):
    round: int
    seat: int
    prize: int | None
    actor: Actor
    cause: Cause
    command_id: str | None = None
    response_ms: int | None = None
    fallback: Fallback | None = None

    @property
    def move(self) -> Guess:
        return Guess(self.prize)


class ReviewOpened(Struct, frozen=True, tag="review_opened"):
    """The assignment is complete after `round`, and the members are asked whether they agree."""

    round: int


class Voted(Struct, frozen=True, tag="voted", omit_defaults=True):
    round: int
    seat: int
    release: int | None
    actor: Actor
    cause: Cause
    command_id: str | None = None
    response_ms: int | None = None
    fallback: Fallback | None = None

    @property
    def move(self) -> Vote:
        return Vote(self.release)


class PrizesReleased(Struct, frozen=True, tag="prizes_released"):
    round: int
    prizes: tuple[int, ...]


class ChangeCalled(Struct, frozen=True, tag="change_called"):
    """A stage's time is up, or the experimenter has brought the next change forward."""

    stage: int
    by: Caller


class StageOpened(Struct, frozen=True, tag="stage_opened"):
    """A change begins this stage. What it brings is in the trial's setup."""

    stage: int
    earlier_ending: StageEnding


class Readied(Struct, frozen=True, tag="readied", omit_defaults=True):
    """A seat has read the notice of a change."""

    round: int
    seat: int
    actor: Actor
    cause: Cause
    command_id: str | None = None
    response_ms: int | None = None
    fallback: Fallback | None = None

    @property
    def move(self) -> Ready:
        return Ready()


class Woke(Struct, frozen=True, tag="woke"):
    seat: int
    bidder: int


class ModelCalled(Struct, frozen=True, tag="model_called"):
    call: ModelCall


class KeptSilent(Struct, frozen=True, tag="kept_silent"):
    """A talking agent had an occasion to write, and wrote nothing."""

    seat: int
    cue: str


class Recalled(Struct, frozen=True, tag="recalled"):
    memories: dict[int, Memory]


class Said(Struct, frozen=True, tag="said"):
    round: int
    seat: int
    text: str | None
    """The text is None once the message has been erased."""
    command_id: str


class TrialEnded(Struct, frozen=True, tag="trial_ended"):
    ending: Ending


class Joined(Struct, frozen=True, tag="joined"):
    seat: int
    connection: str
    actor: Actor = "human"
    missed_in_a_row: int = 0


class Left(Struct, frozen=True, tag="left"):
    seat: int
    connection: str


class Covered(Struct, frozen=True, tag="covered"):
    seat: int


class Filled(Struct, frozen=True, tag="filled"):
    seat: int


class MarkedIdle(Struct, frozen=True, tag="marked_idle"):
    seat: int


class MarkedActive(Struct, frozen=True, tag="marked_active"):
    seat: int


class ChatErased(Struct, frozen=True, tag="chat_erased"):
    """Tells every process that holds a copy of the trial to forget the seat's messages."""

    seat: int


class Paused(Struct, frozen=True, tag="paused"):
    pass


class Resumed(Struct, frozen=True, tag="resumed"):
    pass


class TimeAdded(Struct, frozen=True, tag="time_added"):
    seconds: float


class Hurried(Struct, frozen=True, tag="hurried"):
    round: int
    phase: str


class Interrupted(Struct, frozen=True, tag="interrupted"):
    """No server ran during the last `seconds`, or the server's clock was moved by that much.

    The trial's clocks move by as much, and the game is unchanged. `seconds` is negative if the
    server's clock was set back.
    """

    seconds: float


AnswerEvent = Guessed | Voted | Readied
TurnEvent = Moved | AnswerEvent
"""A move or an answer. Each has the fields of the `Play` that it came from."""
AttendanceEvent = Joined | Left | Covered | Filled | MarkedIdle | MarkedActive
Event = (
    TrialOpened
    | RoundOpened
    | Moved
    | RevisionOpened
    | Awarded
    | ProbeOpened
    | OpeningProbesOpened
    | Guessed
    | ReviewOpened
    | Voted
    | PrizesReleased
    | ChangeCalled
    | StageOpened
    | Readied
    | Woke
    | ModelCalled
    | KeptSilent
    | Recalled
    | Said
    | TrialEnded
    | AttendanceEvent
    | ChatErased
    | Paused
    | Resumed
    | TimeAdded
    | Hurried
    | Interrupted
)
