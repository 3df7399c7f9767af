"""Combining the changes that two windows made to one study."""

from dataclasses import dataclass, field
from typing import Any

from experiments.builder.places import Address, Parsed, counterparts, is_list_of_sections, name_of


@dataclass
class Merge:
    """A three-way merge. Ours is the window that is saving, and its value wins a conflict."""

    replaced: dict[str, Any] = field(default_factory=dict)
    """The other window's values that ours replaced, by their keys."""

    def merged(self, base: Any, ours: Any, theirs: Any, address: Address = ()) -> Any:
        """Return the merged value. None stands for a value that is not there."""
        if ours in (base, theirs):
            return theirs
        if theirs == base:
            return ours
        given = [value for value in (base, ours, theirs) if value is not None]
        is_item = bool(address) and isinstance(address[-1], int)
        if all(isinstance(value, dict) for value in given) and not (is_item and len(given) < 3):
            return self._sections(base or {}, ours or {}, theirs or {}, address)
        if all(map(is_list_of_sections, given)):
            return self._lists(base or [], ours or [], theirs or [], address)
        # What one window removed and the other changed is kept, so that no input is lost.
        if ours is None or theirs is None:
            return theirs if ours is None else ours
        self.replaced[name_of(address)] = theirs
        return ours

    def _sections(self, base: Parsed, ours: Parsed, theirs: Parsed, address: Address) -> Parsed:
        merged = {
            key: self.merged(base.get(key), ours.get(key), theirs.get(key), (*address, key))
            for key in theirs | ours
        }
        return {key: value for key, value in merged.items() if value is not None}

    def _lists(
        self, base: list[Parsed], ours: list[Parsed], theirs: list[Parsed], address: Address
    ) -> list[Parsed]:
        our, their = _by_origin(base, ours, "ours"), _by_origin(base, theirs, "theirs")
        kept = [origin for origin in our if isinstance(origin, int)]
        order = their | our if kept == sorted(kept) else our | their
        original: dict[int | str, Parsed] = dict(enumerate(base))
        merged = (
            self.merged(
                original.get(origin), our.get(origin), their.get(origin), (*address, position)
            )
            for position, origin in enumerate(order)
        )
        return [item for item in merged if item is not None]


def _by_origin(base: list[Parsed], changed: list[Parsed], side: str) -> dict[int | str, Parsed]:
    """Key each item by its position in the base. A new item gets a key of its own."""
    return {
        f"{side} {position}" if origin is None else origin: changed[position]
        for position, origin in enumerate(counterparts(base, changed))
    }
