"""The difference between two views, so that messages do not grow with a trial's history."""

from typing import NamedTuple

from auction_core.game.view import View

_FIELDS = tuple(name for name in View.__struct_fields__ if name != "history")


class Difference(NamedTuple):
    changed: dict[str, object]
    """The view's fields that differ. `history` is always there, without its first `kept` rounds."""
    kept: int


def difference(old: View, new: View) -> Difference:
    changed = {
        name: value
        for name in _FIELDS
        if (value := getattr(new, name)) is not (before := getattr(old, name)) and value != before
    }
    # History only grows, but for its latest round, to which a review may add a release.
    kept = len(old.history)
    if kept and old.history[-1] != new.history[kept - 1]:
        kept -= 1
    return Difference(changed | {"history": new.history[kept:]}, kept)
