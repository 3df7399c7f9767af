"""A small picture of who sees what."""

from dataclasses import dataclass

from auction_core.structures import Structure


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


def picture(structure: Structure) -> Picture:
    squares = [
        Square(10 * x, 10 * y, seat, "C" if seat == structure.coordinator else str(seat))
        for y, row in enumerate(structure.seat_map)
        for x, seat in enumerate(row)
    ]
    return Picture(10 * len(structure.seat_map[0]), 10 * len(structure.seat_map), squares)
