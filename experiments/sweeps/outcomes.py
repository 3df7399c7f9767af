"""The outcome of one auction in one organisation: its value and its counts, without any times."""

from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Self

from msgspec import Struct
from msgspec.structs import astuple

from auction_core.delays import Delays, UnitCosts, Workload, delays
from auction_core.structures import Direction, Kind, Organisation
from experiments.sweeps.tables import write_csv

if TYPE_CHECKING:
    from auction_core.solver.distributed import Auction


class AuctionOutcome(Struct, frozen=True, array_like=True):
    run: int
    structure: Kind
    bands: int
    """The number asked for: the DMs, or on a checkerboard the DMs along each side."""
    dms: int
    seats: int
    direction: Direction
    value: Decimal
    exact: bool
    rounds: int
    messages: int
    work: Workload
    notes: tuple[str, ...]

    @classmethod
    def of(
        cls, run: int, auction: "Auction", organisation: Organisation, *, in_step: bool = True
    ) -> Self:
        """Count an auction under an organisation.

        The auction may have been played by another one with the same direction, as the bids are
        equal.
        """
        counts = auction.counts.under(organisation)
        return cls(
            run,
            organisation.kind,
            organisation.dms if isinstance(organisation.dms, int) else 1,
            counts.seating.dms,
            counts.seats,
            auction.direction,
            auction.value,
            auction.exact,
            auction.rounds,
            counts.messages,
            counts.workload(in_step=in_step),
            auction.notes,
        )


def mean_delays(outcomes: list[AuctionOutcome], costs: UnitCosts) -> Delays:
    columns = zip(*(astuple(delays(outcome.work, costs)) for outcome in outcomes), strict=True)
    means = (sum(column) / len(outcomes) for column in columns)
    return Delays(**dict(zip(Delays.__struct_fields__, means, strict=True)))


def write_outcomes(path: Path, outcomes: Iterable[AuctionOutcome], costs: UnitCosts) -> None:
    """Write a tidy table of counts, and of delays in seconds."""
    header = (
        *("run", "structure", "dms", "seats", "direction", "value", "rounds", "messages"),
        *("busiest_cells", "offers", "bids", "posts", "busiest_messages", "busiest_numbers"),
        *("blocks_sent", "cells_sent", *Delays.__struct_fields__),
        *("computation", "coordination", "total"),
    )
    write_csv(path, header, (_columns(outcome, costs) for outcome in outcomes))


def _columns(of: AuctionOutcome, costs: UnitCosts) -> tuple[object, ...]:
    delay = delays(of.work, costs)
    return (
        *(of.run, of.structure, of.dms, of.seats, of.direction, of.value, of.rounds, of.messages),
        *astuple(of.work),
        *(*astuple(delay), delay.computation, delay.coordination, delay.total),
    )
