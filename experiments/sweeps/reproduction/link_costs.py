"""How the best number of DMs, and the gain from having any, depend on the cost of a message."""

from dataclasses import dataclass
from math import inf
from typing import Self

from auction_core.structures import Kind
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.results import Case


@dataclass(frozen=True)
class LinkCurves:
    """One structure's total delay is `fixed + per_message * cost` at each number of DMs."""

    fixed: dict[int, float]
    per_message: dict[int, float]
    centralized: float

    @classmethod
    def of(cls, case: Case, structure: Kind) -> Self:
        free, slow = case.with_link(0), case.with_link(1)
        fixed = {dms: free.row(structure, dms).total for dms in paper.DMS}
        per_message = {dms: slow.row(structure, dms).total - fixed[dms] for dms in paper.DMS}
        return cls(fixed, per_message, case.baseline(structure))

    def total(self, dms: int, cost: float) -> float:
        return self.fixed[dms] + self.per_message[dms] * cost

    def speedup(self, dms: int, cost: float) -> float:
        return self.centralized / self.total(dms, cost)

    def best_dms(self, cost: float) -> int:
        return min(self.fixed, key=lambda dms: self.total(dms, cost))

    def where_best(self, dms: int) -> tuple[float, float] | None:
        """Return the least and the greatest cost at which no other number of DMs is quicker."""
        least, most = 0.0, inf
        for rival in self.fixed:
            lead = self.fixed[rival] - self.fixed[dms]
            loss = self.per_message[dms] - self.per_message[rival]
            if loss > 0:
                most = min(most, lead / loss)
            elif loss < 0:
                least = max(least, lead / loss)
            elif lead < 0:
                return None
        return (least, most) if least < most else None

    def break_even(self, dms: int) -> float | None:
        """Return the cost below which these DMs beat the centralized auction."""
        lead = self.centralized - self.fixed[dms]
        return lead / self.per_message[dms] if lead > 0 else None
