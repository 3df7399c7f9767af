"""The changes of a mission, and the stages that they begin. All are drawn before the trial."""

from typing import Literal

from msgspec import Struct

from auction_core.problem import Pair

ChangeKind = Literal[
    "new-tasks",
    "asset-changes",
    "asset-lost",
    "seat-lost",
    "restructure",
    "link-cut",
    "agent-fails",
]
UNANNOUNCED: ChangeKind = "agent-fails"
Caller = Literal["seconds", "experimenter"]
"""What can bring a change in the middle of a round."""


class Trigger(Struct, frozen=True, omit_defaults=True):
    """How long the stage before a change may last. It also ends when the team completes it."""

    rounds: int | None = None
    seconds: float | None = None


class Change(Struct, frozen=True, omit_defaults=True):
    """What one change hits. It holds no benefit, so a team may be told all of it."""

    kind: ChangeKind
    tasks: tuple[int, ...] = ()
    asset: int | None = None
    seat: int | None = None
    heir: int | None = None
    """The seat that gets the cells of a lost seat."""
    link: tuple[int, int] | None = None

    @property
    def has_new_benefits(self) -> bool:
        return self.kind in ("new-tasks", "asset-changes")


class Notice(Struct, frozen=True):
    """What a team is told of the latest announced change."""

    stage: int
    """The stage's number, counting announced changes only."""
    changes: tuple[Change, ...]
    first_round: int
    restarted: bool
    """Whether all prices went back to 0, with every bidder free."""
    freed: tuple[int, ...]
    """The bidders that the change itself took a prize from, unless it `restarted`."""
    handed_over: tuple[Pair, ...] = ()
    """The cells that have passed to another seat, each as a task and an asset."""
