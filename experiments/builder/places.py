"""Reading and changing one value in a parsed study file."""

from typing import Any

from auction_core.errors import InputError

Parsed = dict[str, Any]
Address = tuple[str | int, ...]
"""The keys and list positions that lead to a value. Positions are counted from 0."""


def value_at(parsed: Parsed, address: Address) -> Any:
    """Return the value at an address, or None if the file has none there."""
    found: Any = parsed
    for step in address:
        if isinstance(step, int):
            found = found[step] if isinstance(found, list) and step < len(found) else None
        else:
            found = found.get(step) if isinstance(found, dict) else None
    return found


def sections_at(parsed: Parsed, address: Address) -> list[Parsed]:
    """Return the list of sections at an address, which is empty if the file has none there."""
    sections: list[Parsed] = value_at(parsed, address) or []
    if not is_list_of_sections(sections):
        raise _wrong_form(address)
    return sections


def put(parsed: Parsed, address: Address, value: Any) -> None:
    """Set the value at an address. None removes it, and the position after a list's end adds it."""
    parent, last = value_at(parsed, address[:-1]), address[-1]
    if parent is None:
        if value is not None:
            put(parsed, address[:-1], [value] if isinstance(last, int) else {last: value})
    elif isinstance(parent, list) and isinstance(last, int):
        parent[last : last + 1] = [] if value is None else [value]
    elif not isinstance(parent, dict) or isinstance(last, int):
        raise _wrong_form(address[:-1])
    elif value is not None:
        parent[last] = value
    else:
        parent.pop(last, None)


def remove(parsed: Parsed, address: Address) -> None:
    """Remove a value, and each section or list that is left empty by that."""
    put(parsed, address, None)
    if len(address) > 1 and value_at(parsed, address[:-1]) in ({}, []):
        remove(parsed, address[:-1])


def name_of(address: Address) -> str:
    """Return an address as errors write it, such as surveys[1].name."""
    return "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in address)[1:]


def counterparts(old: list[Parsed], new: list[Parsed]) -> list[int | None]:
    """For each item of a changed list, return its position in the old one, or None if it is new.

    Items are known by their names. An item with a new name is a renamed one if it shares another
    of its values with an item whose name has gone.
    """
    free, found = dict(enumerate(old)), dict[int, int]()
    for is_same in (_is_equal, _has_same_name, _shares_a_value):
        for position, item in enumerate(new):
            match = next((i for i, other in free.items() if is_same(item, other)), None)
            if position not in found and match is not None:
                found[position] = match
                del free[match]
    return [found.get(position) for position in range(len(new))]


def is_list_of_sections(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _wrong_form(address: Address) -> InputError:
    return InputError(f"{name_of(address)} has the wrong form. Mend it under File.")


def _is_equal(one: Parsed, other: Parsed) -> bool:
    return one == other


def _has_same_name(one: Parsed, other: Parsed) -> bool:
    return one.get("name") == other.get("name")


def _shares_a_value(one: Parsed, other: Parsed) -> bool:
    return any(other.get(key) == value for key, value in one.items())
