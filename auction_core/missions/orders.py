"""A change as a study asks for it, before anything is drawn."""

from msgspec import Struct

from auction_core.game.changes import Change, Trigger
from auction_core.game.setup import AlgorithmicKind
from auction_core.structures import Organisation


class ChangeOrder(Struct, frozen=True, kw_only=True):
    key: str
    """The change's key in the study file, for errors."""
    named: Change
    """What the study names. Whatever it leaves out is drawn."""
    after: Trigger | None = Trigger()
    """It is None if the change comes together with the one before it."""
    count: int = 1
    organisation: Organisation | None = None
    becomes: AlgorithmicKind = "noisy"
    precision: float = 0.02
