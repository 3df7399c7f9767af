"""The assignment problem that a team faces: a benefit for each task and asset."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Self

from msgspec import Struct

from auction_core.amounts import LARGEST, PLACES, ZERO, is_exact, tidy
from auction_core.errors import InputError

Pair = tuple[int, int]
"""A task and an asset, both counted from 1."""


class Problem(Struct, frozen=True):
    """A benefit matrix with names. `None` marks a forbidden pair."""

    benefits: tuple[tuple[Decimal | None, ...], ...]
    tasks: tuple[str, ...]
    assets: tuple[str, ...]

    def __post_init__(self) -> None:
        if not self.tasks or not self.assets:
            raise InputError("The matrix is empty. It needs at least one task and one asset.")
        if [len(row) for row in self.benefits] != [len(self.assets)] * len(self.tasks):
            raise InputError("The matrix needs one row for each task, one column for each asset.")
        for task, row in enumerate(self.benefits, 1):
            for asset, benefit in enumerate(row, 1):
                if benefit is not None and not (is_exact(benefit) and abs(benefit) <= LARGEST):
                    raise InputError(
                        f"The benefit of task {task} and asset {asset} is {benefit}. A game takes "
                        f"benefits up to {LARGEST:,} with at most {PLACES} decimal places: "
                        "rescale the matrix."
                    )

    @classmethod
    def of(
        cls,
        rows: Sequence[Sequence[Decimal | int | str | None]],
        tasks: Sequence[str] | None = None,
        assets: Sequence[str] | None = None,
    ) -> Self:
        """Make a problem from plain rows. Tasks and assets without names are numbered."""
        width = len(rows[0]) if rows else 0
        return cls(
            tuple(tuple(None if x is None else tidy(Decimal(x)) for x in row) for row in rows),
            tuple(tasks or (f"Task {i}" for i in range(1, len(rows) + 1))),
            tuple(assets or (f"Asset {j}" for j in range(1, width + 1))),
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.tasks), len(self.assets)

    def benefit(self, task: int, asset: int) -> Decimal | None:
        return self.benefits[task - 1][asset - 1]

    def value(self, pairs: Iterable[Pair]) -> Decimal:
        """Return the total benefit of an assignment. An unassigned task adds nothing."""
        return tidy(sum((self.benefit(*pair) or ZERO for pair in pairs), ZERO))


PAPER_EXAMPLE = Problem.of(
    [
        [74, 85, 43, 29, 92],
        [95, 59, 57, 94, 97],
        [37, 38, 92, 83, 58],
        [85, 52, 51, 14, 20],
        [38, 68, 82, 38, 8],
    ]
)
"""Fig. 5(a) of Park, An, Pattipati and Kleinman."""

PAPER_EPSILON = Decimal("0.2")
