"""An organisation laid over a matrix, as arrays that compiled code can read."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from auction_core.errors import SettingError
from auction_core.structures import Direction, Organisation, block_seats

Integers = NDArray[np.int64]


class Lines(NamedTuple):
    """One side's lines, cut into stretches of cells that belong to one seat. All count from 0.

    The stretches of a line are `first[band[line]]` up to `first[band[line] + 1]`, in order of
    seat. The lines of a band share their stretches, so a banded structure takes little room.
    """

    band: Integers
    first: Integers
    seat: Integers
    start: Integers
    stop: Integers

    @property
    def are_split(self) -> bool:
        return len(self.seat) > len(self.first) - 1


@dataclass(frozen=True)
class Seating:
    """Who sees what. `sides` has the bidders' lines, then those of whoever bids when it turns."""

    shape: tuple[int, int]
    direction: Direction
    alternating: bool
    sides: tuple[Lines, Lines]
    dms: int

    @classmethod
    def of(cls, organisation: Organisation, shape: tuple[int, int], alternating: bool) -> Self:
        tasks, assets = shape
        direction = organisation.direction_on(tasks, assets)
        if alternating and tasks != assets:
            raise SettingError(
                "direction",
                f"is alternating, but the matrix has {tasks} tasks and {assets} assets, and the "
                f"shorter side must bid. Use {direction}, or leave the direction out.",
            )
        if organisation.kind == "custom":
            rows, columns = (1,) * tasks, (1,) * assets
            blocks = np.array(organisation.structure(tasks, assets).seat_map)
        else:
            rows, columns = organisation.bands(tasks, assets)
            blocks = np.array(block_seats(organisation.kind, len(rows), len(columns)))
        dms = len(rows) if organisation.kind == "block-diagonal" else int(blocks.max())
        if direction == "reverse":
            blocks, rows, columns = blocks.T, columns, rows
        bidding = _cut(blocks, rows, columns)
        turned = _cut(blocks.T, columns, rows) if alternating else bidding
        return cls(shape, direction, alternating, (bidding, turned), dms)

    @property
    def has_coordinator(self) -> bool:
        return any(lines.are_split for lines in self.sides)

    @property
    def seats(self) -> int:
        return self.dms + self.has_coordinator

    @property
    def seats_with_cells(self) -> int:
        return int(self.sides[0].seat.max()) + 1


def _cut(blocks: Integers, heights: tuple[int, ...], widths: tuple[int, ...]) -> Lines:
    opens = np.diff(blocks, axis=1, prepend=0) != 0
    closes = np.diff(blocks, axis=1, append=0) != 0
    band, left = np.nonzero(opens)
    _, right = np.nonzero(closes)
    seat = blocks[band, left] - 1
    order = np.lexsort((seat, band))
    edges = np.cumsum((0, *widths))
    return Lines(
        band=np.repeat(np.arange(len(heights)), heights),
        first=np.searchsorted(band, np.arange(len(heights) + 1)),
        seat=seat[order],
        start=edges[left[order]],
        stop=edges[right[order] + 1],
    )
