"""What can be asked of a trial. `decide` answers with events or a refusal."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from auction_core.game.changes import Caller
from auction_core.game.model_calls import ModelCall

Actor = Literal["human", "agent"]
Cause = Literal["choice", "absence", "deadline"]
"""A move is the occupant's own choice, or is made for an absent person, or at a deadline."""
Fallback = Literal["error", "illegal", "late", "budget"]
"""Why a fallback move replaced an agent's own. With "budget", a model had no tokens left."""


class Bid(Struct, frozen=True, tag_field="kind", tag="bid", forbid_unknown_fields=True):
    """A bid on a whole line, or the coordinator's bid on a split one."""

    bidder: int
    prize: int
    amount: Decimal


class Offer(Struct, frozen=True, tag_field="kind", tag="offer", forbid_unknown_fields=True):
    """An offer on part of a line. It names one or two of the seat's cells, in any order."""

    bidder: int
    prizes: tuple[int, ...]


class Pass(Struct, frozen=True, tag_field="kind", tag="pass", forbid_unknown_fields=True):
    bidder: int


Move = Bid | Offer | Pass


class Guess(Struct, frozen=True, tag_field="kind", tag="guess", forbid_unknown_fields=True):
    """The answer to a belief probe. Without a prize, it is "I don't know"."""

    prize: int | None


class Vote(Struct, frozen=True, tag_field="kind", tag="vote", forbid_unknown_fields=True):
    """The answer in a review: a bidder that is to give up its prize, or None to agree."""

    release: int | None


class Ready(Struct, frozen=True, tag_field="kind", tag="ready", forbid_unknown_fields=True):
    """The answer to the notice of a change: it has been read."""


Answer = Guess | Vote | Ready
Memory = tuple[tuple[str, str, float], ...]
"""What an agent remembers: names of a bidder and a prize, and how good that pair seemed."""


class Play(Struct, frozen=True):
    """A seat's move on one line. Sent twice with the same `command_id`, it counts once."""

    seat: int
    round: int
    move: Move | Answer
    actor: Actor = "agent"
    cause: Cause = "choice"
    command_id: str | None = None
    response_ms: int | None = None
    fallback: Fallback | None = None

    @property
    def origin(self) -> tuple[Actor, Cause, str | None, int | None, Fallback | None]:
        """The fields that say how the move came about. Its event ends with the same fields."""
        return self.actor, self.cause, self.command_id, self.response_ms, self.fallback


class Start(Struct, frozen=True):
    """Open the first round."""


class Stop(Struct, frozen=True):
    """End the trial where it stands."""

    ending: Literal["time_limit", "stopped"]


class Join(Struct, frozen=True):
    """A person or an outside agent takes a seat, from an agent or from an earlier connection."""

    seat: int
    connection: str
    actor: Actor = "human"
    missed_in_a_row: int = 0
    """The deadlines that the person missed at the end of their previous trial."""


class Leave(Struct, frozen=True):
    """A connection is gone. It means nothing if a later one holds the seat."""

    seat: int
    connection: str


class Cover(Struct, frozen=True):
    """An agent stands in for an absent person."""

    seat: int


class MarkIdle(Struct, frozen=True):
    """Ask a person whether they are still there. An agent stands in until they answer."""

    seat: int


class MarkActive(Struct, frozen=True):
    """An idle person has answered, and takes their seat back."""

    seat: int


class EraseChat(Struct, frozen=True):
    """Forget what a seat has said. A finished trial takes this too."""

    seat: int


class Fill(Struct, frozen=True):
    """An agent takes a person's seat for good."""

    seat: int


class Say(Struct, frozen=True):
    """A chat message. Its text is None where a log is replayed after an erasure."""

    seat: int
    text: str | None
    command_id: str


class Recall(Struct, frozen=True):
    """Give each seat's agent what it remembers of the team's earlier trials. It counts once."""

    memories: dict[int, Memory]


class Pause(Struct, frozen=True):
    """Stop every clock, and take no moves."""


class Resume(Struct, frozen=True):
    pass


class AddTime(Struct, frozen=True):
    """Put off the open phase's deadline, and the trial's time limit."""

    seconds: float


class Hurry(Struct, frozen=True):
    """Bring the deadline of one phase forward to now. It means nothing once that phase is over."""

    round: int
    phase: str


class BringChange(Struct, frozen=True):
    """End a stage now. It means nothing once that stage is over."""

    stage: int
    by: Caller


class Wake(Struct, frozen=True):
    """Let a resting task bid again."""

    seat: int
    bidder: int


class NoteCall(Struct, frozen=True):
    """Log a call to a language model. A finished trial takes this too, as a reply may be late."""

    call: ModelCall


class KeepSilent(Struct, frozen=True):
    """A talking agent lets an occasion to write go by."""

    seat: int
    cue: str


_Attendance = Join | Leave | Cover | Fill | MarkIdle | MarkActive
_Timing = Stop | Pause | Resume | AddTime | Hurry
_Chat = Say | KeepSilent | EraseChat
ControlCommand = _Attendance | _Timing | _Chat | Recall | Wake | NoteCall
Command = Play | Start | BringChange | ControlCommand


class RefusalError(Exception):
    """A command that changes nothing, with a `code` for programs and a sentence for people."""

    def __init__(self, code: str, reason: str) -> None:
        super().__init__(reason)
        self.code, self.reason = code, reason
