"""The difference between two views, so that messages do not grow with a trial's history."""

from typing import NamedTuple

from msgspec.structs import astuple

from auction_core.game.view import View


class Difference(NamedTuple):
    changed: dict[str, object]
    """The view's fields that differ. `history` is always there, without its first `kept` rounds."""
    kept: int


def difference(old: View, new: View) -> Difference:
    pairs = zip(View.__struct_fields__, astuple(old), astuple(new), strict=True)
    changed = {
        name: value
        for name, before, value in pairs
        if value is not before and name != "history" and value != before
    }
    # Past rounds never change, except that a review may add a release to the latest one.
    # After a change, the history begins again.
    kept = len(old.history) if old.notice == new.notice else 0
    if kept and old.history[-1] != new.history[kept - 1]:
        kept -= 1
    changed["history"] = new.history[kept:]
    return Difference(changed, kept)
