"""A sweep: the same matrices in several structures, with several numbers of DMs."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import msgspec
import numpy as np
from msgspec import Struct

from auction_core.amounts import LARGEST
from auction_core.delays import UnitCosts
from auction_core.errors import SettingError
from auction_core.matrix_files import Matrix
from auction_core.structures import Direction, Kind, Organisation
from experiments.sweeps.outcomes import AuctionOutcome, write_outcomes
from experiments.sweeps.stored_matrices import load_matrix
from experiments.sweeps.summary import summarise

if TYPE_CHECKING:
    from auction_core.solver.distributed import Auction

MOST_RUNS = 1_000
MOST_DMS = 100
MOST_CHOICES = 20
"""The most different numbers of DMs in one sweep."""
LONGEST_SIDE = 2_000
"""The longest side of a generated matrix."""


class Sweep(Struct, frozen=True, kw_only=True, tag="sweep"):
    """The job of a sweep. With a `shape` each run draws a matrix, or else the folder has one.

    The centralized auction is always included, since speedups are taken against it. The web
    process holds sweeps too, so Numba and Matplotlib are imported only where the work is done.
    """

    structures: tuple[Kind, ...]
    dms: tuple[int, ...]
    direction: Direction | Literal["alternating"] | None = None
    epsilon: Decimal | None = None
    maximize: bool = True
    costs: UnitCosts
    seed: int = 1
    shape: tuple[int, int] | None = None
    benefits: tuple[int, int] = (1, 1000)
    runs: int = 1

    def check(self, shape: tuple[int, int] | None) -> None:
        """Raise `SettingError` for a bad choice. `shape` is None while the matrix is unread."""
        self._check_choices()
        if self.shape is not None:
            self._check_drawing(self.shape)
        if shape := self.shape or shape:
            tasks, assets = shape
            if self.direction == "alternating" and tasks != assets:
                raise SettingError(
                    "direction",
                    f"is alternating, but the matrix has {tasks} tasks and {assets} assets. "
                    "Use a square matrix, or leave the direction out.",
                )
            for organisation in self._organisations():
                organisation.direction_on(tasks, assets)
                organisation.bands(tasks, assets)

    def part_count(self) -> int:
        return self.runs if self.shape else len(self._organisations())

    def run_part(self, index: int, folder: Path) -> bytes:
        matrix = self.matrix(index + 1, folder)
        if self.shape:
            return msgspec.json.encode(self._drawn_run(index + 1, matrix, self.shape))
        self.check((len(matrix.values), len(matrix.values.T)))
        organisation = self._organisations()[index]
        return msgspec.json.encode(
            [AuctionOutcome.of(1, self._play(matrix, organisation), organisation)]
        )

    def matrix(self, run: int, folder: Path) -> Matrix:
        if not self.shape:
            return load_matrix(folder)
        random = np.random.default_rng([self.seed, run])
        return Matrix(random.integers(*self.benefits, self.shape, np.int64, endpoint=True))

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        from experiments.sweeps import charts

        decoder = msgspec.json.Decoder(list[AuctionOutcome])
        outcomes = [outcome for result in results for outcome in decoder.decode(result)]
        summary = summarise(outcomes, self.costs, self._remarks())
        write_outcomes(folder / "sweep.csv", outcomes, self.costs)
        (folder / "summary.json").write_bytes(msgspec.json.format(msgspec.json.encode(summary)))
        charts.save(charts.total_delay(summary.rows), folder / "total-delay.svg")
        charts.save(charts.delay_split(summary.rows), folder / "delay-split.svg")
        return ["sweep.csv", "summary.json", "total-delay.svg", "delay-split.svg"]

    def _organisations(self) -> list[Organisation]:
        direction = None if self.direction == "alternating" else self.direction
        kinds = [kind for kind in dict.fromkeys(self.structures) if kind != "centralized"]
        return [
            Organisation("centralized", None, direction),
            *(Organisation(kind, dms, direction) for kind in kinds for dms in sorted({*self.dms})),
        ]

    def _drawn_run(self, run: int, matrix: Matrix, shape: tuple[int, int]) -> list[AuctionOutcome]:
        auctions: dict[Direction, Auction] = {}
        outcomes = []
        for organisation in self._organisations():
            direction = organisation.direction_on(*shape)
            if direction not in auctions:
                auctions[direction] = self._play(matrix, organisation)
            outcomes.append(AuctionOutcome.of(run, auctions[direction], organisation))
        return outcomes

    def _play(self, matrix: Matrix, organisation: Organisation) -> "Auction":
        from auction_core.solver.distributed import run_auction

        return run_auction(
            matrix.values,
            organisation,
            maximize=self.maximize,
            forbidden=matrix.forbidden,
            epsilon=self.epsilon,
            alternating=self.direction == "alternating",
        )

    def _remarks(self) -> list[str]:
        if not self.shape:
            return []
        drawn = "for one matrix" if self.runs == 1 else f"the means over {self.runs:,} matrices"
        return [
            f"Results are {drawn} of {self.shape[0]:,} tasks × "
            f"{self.shape[1]:,} assets, with whole numbers from {self.benefits[0]:,} to "
            f"{self.benefits[1]:,} drawn with seed {self.seed}."
        ]

    def _check_choices(self) -> None:
        if not self.structures:
            raise SettingError("structures", "is empty. Choose at least one.")
        if "custom" in self.structures:
            raise SettingError("structures", "has custom, which needs a seat map. Leave it out.")
        if not self.dms and set(self.structures) != {"centralized"}:
            raise SettingError("dms", "is empty. Give at least one number.")
        if len(set(self.dms)) > MOST_CHOICES:
            raise SettingError(
                "dms", f"has {len(set(self.dms))} numbers. Use at most {MOST_CHOICES}."
            )
        for dms in self.dms:
            _check_range("dms", dms, 1, MOST_DMS)
        if self.epsilon is not None and not (self.epsilon.is_finite() and self.epsilon > 0):
            raise SettingError("epsilon", f"is {self.epsilon}. Use a number above 0.")

    def _check_drawing(self, shape: tuple[int, int]) -> None:
        _check_range("runs", self.runs, 1, MOST_RUNS)
        _check_range("seed", self.seed, 0, 2**63 - 1)
        if not 1 <= min(shape) <= max(shape) <= LONGEST_SIDE:
            raise SettingError(
                "shape", f"is {shape[0]}×{shape[1]}. Use sides from 1 to {LONGEST_SIDE:,}."
            )
        least, most = self.benefits
        if not -LARGEST <= least <= most <= LARGEST:
            raise SettingError(
                "benefits",
                f"is {least:,} to {most:,}. Put the least first, and stay within ±{LARGEST:,}.",
            )


def _check_range(setting: str, number: int, least: int, most: int) -> None:
    if not least <= number <= most:
        raise SettingError(setting, f"is {number:,}. Use from {least:,} to {most:,}.")
