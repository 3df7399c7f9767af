"""Who sees what: structures, which give each cell of the matrix to exactly one seat."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal, TypeVar, get_args

from msgspec import Struct

from auction_core.errors import SettingError
from auction_core.problem import Pair

Kind = Literal["centralized", "horizontal", "vertical", "block-diagonal", "checkerboard", "custom"]
Direction = Literal["forward", "reverse"]
SeatMap = tuple[tuple[int, ...], ...]
KINDS: tuple[Kind, ...] = get_args(Kind)
DEFAULT_DMS = 3
DEFAULT_CHECKERBOARD = 2
_T = TypeVar("_T")


class Structure(Struct, frozen=True, dict=True):
    """A seat for each cell, and the side that bids. Everything in it is public."""

    kind: Kind
    direction: Direction
    seat_map: SeatMap
    dms: int
    coordinator: int | None

    @property
    def seats(self) -> range:
        return range(1, (self.coordinator or self.dms) + 1)

    @cached_property
    def lines(self) -> SeatMap:
        """The seat map with a row for each bidder and a column for each prize."""
        forward = self.direction == "forward"
        return self.seat_map if forward else tuple(zip(*self.seat_map, strict=True))

    @property
    def bidders(self) -> range:
        return range(1, len(self.lines) + 1)

    @property
    def prizes(self) -> range:
        return range(1, len(self.lines[0]) + 1)

    @cached_property
    def seats_on(self) -> dict[int, list[int]]:
        """For each bidder, the seats with cells on its line."""
        return {bidder: sorted(set(line)) for bidder, line in enumerate(self.lines, 1)}

    @cached_property
    def bidders_of(self) -> dict[int, tuple[int, ...]]:
        """For each seat, the bidders on whose lines it has cells."""
        lines = self.seats_on.items()
        return {seat: tuple(b for b, seats in lines if seat in seats) for seat in self.seats}

    @cached_property
    def cells_of(self) -> dict[int | None, list[Pair]]:
        """The cells of each seat. The key None has all cells."""
        cells: dict[int | None, list[Pair]] = {seat: [] for seat in (None, *self.seats)}
        for task, owners in enumerate(self.seat_map, 1):
            for asset, owner in enumerate(owners, 1):
                cells[owner].append((task, asset))
                cells[None].append((task, asset))
        return cells

    def is_split(self, bidder: int) -> bool:
        return len(self.seats_on[bidder]) > 1

    def has_cells(self, seat: int) -> bool:
        return bool(self.bidders_of[seat])

    def poster(self, bidder: int) -> int:
        """Return the seat that posts a line's bids."""
        return (self.is_split(bidder) and self.coordinator) or self.lines[bidder - 1][0]

    def owner(self, bidder: int, prize: int) -> int:
        return self.lines[bidder - 1][prize - 1]

    def prizes_of(self, seat: int, bidder: int) -> tuple[int, ...]:
        """Return the prizes for which a seat has cells on a bidder's line."""
        return tuple(p for p, owner in enumerate(self.lines[bidder - 1], 1) if owner == seat)

    def pair(self, bidder: int, prize: int) -> Pair:
        """Return the task and the asset that a bidder and a prize stand for."""
        return (bidder, prize) if self.direction == "forward" else (prize, bidder)


class Organisation(Struct, frozen=True):
    """A structure as a user asks for it, before the matrix is known."""

    kind: Kind
    dms: int | tuple[int, int] | None = None
    direction: Direction | None = None
    task_bands: tuple[int, ...] | None = None
    asset_bands: tuple[int, ...] | None = None
    seat_map: SeatMap | None = None

    def structure(self, tasks: int, assets: int) -> Structure:
        """Lay this organisation over a matrix of the given shape."""
        direction = self.direction_on(tasks, assets)
        if self.kind == "custom":
            seat_map = self._checked_seat_map(tasks, assets)
            dms = max(map(max, seat_map))
        else:
            rows, columns = self.bands(tasks, assets)
            blocks = block_seats(self.kind, len(rows), len(columns))
            seat_map = _stretched([_stretched(row, columns) for row in blocks], rows)
            dms = len(rows) if self.kind == "block-diagonal" else len(rows) * len(columns)
        bare = Structure(self.kind, direction, seat_map, dms, None)
        split = any(map(bare.is_split, bare.bidders))
        return Structure(self.kind, direction, seat_map, dms, dms + 1) if split else bare

    def direction_on(self, tasks: int, assets: int) -> Direction:
        """Return the side that bids. On a rectangular matrix it must be the shorter one."""
        if tasks == assets:
            return self.direction or self._usual_direction
        needed: Direction = "forward" if tasks < assets else "reverse"
        if self.direction not in (None, needed):
            raise SettingError(
                "direction",
                f"is {self.direction}, but the matrix has {tasks} tasks and {assets} assets, and "
                f"the shorter side must bid. Use {needed}, or leave the direction out.",
            )
        return needed

    def bands(self, tasks: int, assets: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Return the sizes of the bands of rows and of columns, for every kind but custom."""
        if self.seat_map is not None:
            raise SettingError("seat_map", f"is only for the custom structure, not {self.kind}.")
        cuts_rows = self.kind in ("horizontal", "block-diagonal", "checkerboard")
        cuts_columns = self.kind in ("vertical", "block-diagonal", "checkerboard")
        down, across = self._band_counts(tasks, assets)
        rows = _bands(tasks, down if cuts_rows else 1, self.task_bands, "task_bands", "rows")
        columns = _bands(
            assets, across if cuts_columns else 1, self.asset_bands, "asset_bands", "columns"
        )
        return rows, columns

    def remark(self, tasks: int, assets: int) -> str | None:
        """Return a note for the user if the matrix's shape alone adds a coordinator."""
        direction = self.direction_on(tasks, assets)
        turned = self.direction is None and direction != self._usual_direction
        if turned and self.kind in ("horizontal", "vertical", "custom"):
            structure = self.structure(tasks, assets)
            usual = Structure(self.kind, self._usual_direction, structure.seat_map, 0, None)
            if structure.coordinator and not any(map(usual.is_split, usual.bidders)):
                side = "tasks" if direction == "forward" else "assets"
                return (
                    f"The matrix has {tasks} tasks and {assets} assets, so the {side} bid. That "
                    f"splits their lines between seats and adds a coordinator, seat "
                    f"{structure.coordinator}."
                )
        return None

    @property
    def _usual_direction(self) -> Direction:
        return "reverse" if self.kind == "vertical" else "forward"

    def _band_counts(self, tasks: int, assets: int) -> tuple[int, int]:
        if isinstance(self.dms, tuple):
            if self.kind != "checkerboard":
                raise SettingError(
                    "dms",
                    f"is {self.dms[0]}x{self.dms[1]}, which only a checkerboard takes. "
                    "Give one number.",
                )
            return self.dms
        if self.dms is not None:
            return self.dms, self.dms
        down, across = len(self.task_bands or ()), len(self.asset_bands or ())
        if self.kind == "checkerboard":
            usual = DEFAULT_CHECKERBOARD
            return down or min(usual, tasks), across or min(usual, assets)
        most_bands = {"horizontal": tasks, "vertical": assets}.get(self.kind, min(tasks, assets))
        count = down or across or min(DEFAULT_DMS, most_bands)
        return count, count

    def _checked_seat_map(self, tasks: int, assets: int) -> SeatMap:
        if not self.seat_map:
            raise SettingError("seat_map", "is missing. A custom structure needs a seat per cell.")
        if [len(row) for row in self.seat_map] != [assets] * tasks:
            raise SettingError(
                "seat_map", f"must have {tasks} rows of {assets} seat numbers, like the matrix."
            )
        used = sorted({seat for row in self.seat_map for seat in row})
        if used != list(range(1, len(used) + 1)):
            raise SettingError(
                "seat_map",
                f"uses the seats {', '.join(map(str, used[:20]))}. "
                f"Number them 1 to {len(used)} without gaps.",
            )
        return self.seat_map


def block_seats(kind: Kind, down: int, across: int) -> SeatMap:
    """Return the seat of each block, where `down` bands of rows cross `across` bands of columns."""
    if kind == "block-diagonal":
        return tuple(
            tuple(r + 1 if r == c else down + 1 for c in range(across)) for r in range(down)
        )
    return tuple(tuple(r * across + c + 1 for c in range(across)) for r in range(down))


def _stretched(items: Sequence[_T], sizes: Sequence[int]) -> tuple[_T, ...]:
    return tuple(item for item, size in zip(items, sizes, strict=True) for _ in range(size))


def _bands(
    total: int, count: int, given: tuple[int, ...] | None, setting: str, unit: str
) -> tuple[int, ...]:
    if count < 1:
        raise SettingError("dms", f"is {count}. Use at least 1.")
    if count > total:
        raise SettingError(
            "dms", f"is {count}, but the matrix has {total} {unit}. Use at most {total}."
        )
    if given is None:
        size, larger = divmod(total, count)
        return (size + 1,) * larger + (size,) * (count - larger)
    if len(given) != count:
        raise SettingError(
            setting, f"has {len(given)} bands, but this structure cuts the {unit} into {count}."
        )
    if min(given) < 1 or sum(given) != total:
        raise SettingError(
            setting, f"is {list(given)}. Use sizes of at least 1 that add up to {total} {unit}."
        )
    return given
