"""A small picture of a person's own board, with an example's numbers. A template draws it."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from experiments.instructions.example import WorkedExample
from experiments.instructions.language import gettext as _
from experiments.instructions.wording import line_name, number, player_name

_MOST_WITH_NAMES = 6
"""With more columns than this, their names do not fit on a phone."""


class Marking(NamedTuple):
    """What a picture points out in one cell."""

    look: str = ""
    """The stylesheet's class: held, wanted, compared, open or picked."""
    note: str = ""
    reveals: bool = False
    """Whether the benefit is shown even if the cell is a teammate's."""
    comes_later: bool = False
    """Whether the benefit is the smaller one of an asset that joins a package."""


class SketchCell(NamedTuple):
    benefit: str
    note: str
    look: str
    seat: int
    owner: str
    """The teammate whose cell it is. It is empty for the person's own cells."""


class SketchHead(NamedTuple):
    name: str
    price: str
    is_current: bool


class Sketch(NamedTuple):
    assets: list[SketchHead]
    rows: list[tuple[SketchHead, list[SketchCell]]]
    heading: str
    """In a wide table, the word above the columns, which then have only numbers."""


def sketch_of(
    example: WorkedExample,
    markings: Mapping[tuple[int, int], Marking],
    prices: Mapping[int, Decimal] | None = None,
    current: int | None = None,
) -> Sketch:
    """Lay a board out. `markings` are keyed by bidder and prize, and `current` is a bidder."""
    structure = example.structure
    is_wide = len(structure.seat_map[0]) > _MOST_WITH_NAMES

    def head(side: str, index: int) -> SketchHead:
        bids = (side == "Task") == (structure.direction == "forward")
        name = str(index) if is_wide and side == "Asset" else line_name(f"{side} {index}")
        price = "" if bids or prices is None else number(prices.get(index, 0))
        return SketchHead(name, price, bids and index == current)

    def cell(task: int, asset: int, seat: int) -> SketchCell:
        place = structure.pair(task, asset)  # Turning a pair twice gives the same pair again.
        look, note, reveals, comes_later = markings.get(place, Marking())
        is_own = seat == example.seat
        amount = example.later_benefit(*place) if comes_later else example.benefit(*place)
        benefit = number(amount) if is_own or reveals else ""
        return SketchCell(benefit, note, look, seat, "" if is_own else player_name(structure, seat))

    return Sketch(
        [head("Asset", asset) for asset in range(1, len(structure.seat_map[0]) + 1)],
        [
            (head("Task", task), [cell(task, *each) for each in enumerate(seats, 1)])
            for task, seats in enumerate(structure.seat_map, 1)
        ],
        _("Assets") if is_wide else "",
    )
