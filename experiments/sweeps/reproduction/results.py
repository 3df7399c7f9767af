"""The counts of all runs, and the mean delays that they give at some unit costs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from msgspec import Struct
from msgspec.structs import replace

from auction_core.delays import Cost, UnitCosts, delays
from auction_core.structures import Direction, Kind
from experiments.sweeps.outcomes import AuctionOutcome, mean_delays
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.readings import MAIN, Reading
from experiments.sweeps.summary import SummaryRow, mean_row


class DelaySample(Struct, frozen=True):
    """The outcomes of one matrix in every organisation."""

    reading: str
    size: int
    outcomes: list[AuctionOutcome]


class Run(Struct, frozen=True):
    samples: list[DelaySample]
    agrees: bool
    """Whether playing Case 1 in each structure gave the derived counts, and the optimum."""


@dataclass(frozen=True)
class Case:
    """All runs at one size, in one reading."""

    costs: UnitCosts
    outcomes: dict[tuple[Kind, int, Direction], list[AuctionOutcome]]

    def row(self, structure: Kind, bands: int) -> SummaryRow:
        baseline = mean_delays(self._runs("centralized", 1, structure), self.costs)
        return mean_row(self._runs(structure, bands, structure), self.costs, baseline)

    def rows(self) -> list[SummaryRow]:
        teams = (self.row(kind, bands) for kind in paper.STRUCTURES for bands in paper.DMS)
        return [self.row("centralized", 1), *teams]

    def best(self, structure: Kind) -> SummaryRow:
        return min((self.row(structure, bands) for bands in paper.DMS), key=lambda row: row.total)

    def totals(self, structure: Kind, bands: int) -> list[float]:
        """Return the total delay of each run."""
        runs = self._runs(structure, bands, structure)
        return [delays(run.work, self.costs).total for run in runs]

    def baseline(self, structure: Kind) -> float:
        """Return the centralized auction's mean delay, in the direction of `structure`."""
        return mean_delays(self._runs("centralized", 1, structure), self.costs).total

    def with_link(self, message: float, number: float | None = None) -> Self:
        costs = replace(self.costs, message=Cost(message, "assumed"))
        if number is not None:
            costs = replace(costs, number=Cost(number, "assumed"))
        return type(self)(costs, self.outcomes)

    def _runs(self, structure: Kind, bands: int, like: Kind) -> list[AuctionOutcome]:
        return self.outcomes[structure, bands, "reverse" if like == "vertical" else "forward"]


class RunResults:
    def __init__(self, runs: Iterable[Run], costs: UnitCosts) -> None:
        self.runs, self.costs = list(runs), costs
        self._cases: dict[tuple[str, int], Case] = {}
        for sample in (sample for run in self.runs for sample in run.samples):
            key = sample.reading, sample.size
            case = self._cases.setdefault(key, Case(costs, defaultdict(list)))
            for each in sample.outcomes:
                case.outcomes[each.structure, each.bands, each.direction].append(each)

    def at(self, size: int = paper.CASE_1_SIZE, reading: Reading = MAIN) -> Case:
        return self._cases[reading.name, size]
