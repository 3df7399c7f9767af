"""Small pictures of who sees what."""

from dataclasses import dataclass

from auction_core.structures import Kind, Organisation, Structure

_CARDS: dict[Kind, tuple[str, str]] = {
    "horizontal": ("Horizontal", "Each seat knows some tasks."),
    "vertical": ("Vertical", "Each seat knows some assets."),
    "block-diagonal": ("Block diagonal", "Each knows a block; a coordinator knows the rest."),
    "checkerboard": ("Checkerboard", "Each knows a block; a coordinator combines offers."),
    "centralized": ("Centralized", "One planner knows everything."),
}
OFFERED = tuple(_CARDS)


@dataclass(frozen=True)
class Square:
    x: int
    y: int
    seat: int
    label: str


@dataclass(frozen=True)
class Picture:
    width: int
    height: int
    squares: list[Square]


@dataclass(frozen=True)
class Card:
    kind: Kind
    name: str
    description: str
    picture: Picture


def picture(structure: Structure) -> Picture:
    squares = [
        Square(10 * x, 10 * y, seat, "C" if seat == structure.coordinator else str(seat))
        for y, row in enumerate(structure.seat_map)
        for x, seat in enumerate(row)
    ]
    return Picture(10 * len(structure.seat_map[0]), 10 * len(structure.seat_map), squares)


def cards() -> list[Card]:
    return [
        Card(kind, name, description, picture(Organisation(kind).structure(6, 6)))
        for kind, (name, description) in _CARDS.items()
    ]
