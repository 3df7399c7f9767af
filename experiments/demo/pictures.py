"""The structures that the demo offers, each with its picture."""

from dataclasses import dataclass

from auction_core.structures import Kind, Organisation
from experiments.builder.pictures import Picture, picture

_CARDS: dict[Kind, tuple[str, str]] = {
    "horizontal": ("Horizontal", "Each seat knows some tasks."),
    "vertical": ("Vertical", "Each seat knows some assets."),
    "block-diagonal": ("Block diagonal", "Each knows a block; a coordinator knows the rest."),
    "checkerboard": ("Checkerboard", "Each knows a block; a coordinator combines offers."),
    "centralized": ("Centralized", "One planner knows everything."),
}
OFFERED = tuple(_CARDS)


@dataclass(frozen=True)
class Card:
    kind: Kind
    name: str
    description: str
    picture: Picture


def cards() -> list[Card]:
    return [
        Card(kind, name, description, picture(Organisation(kind).structure(6, 6)))
        for kind, (name, description) in _CARDS.items()
    ]
