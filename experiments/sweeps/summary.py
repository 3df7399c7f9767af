"""A sweep in brief: the means for each organisation, and which one is quickest."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from statistics import fmean

from msgspec import Struct

from auction_core.amounts import tidy
from auction_core.delays import Delays, UnitCosts, duration
from auction_core.structures import Kind
from experiments.sweeps.outcomes import AuctionOutcome, mean_delays


class SummaryRow(Struct, frozen=True, kw_only=True):
    """One organisation's means over the runs. Delays are in seconds."""

    structure: Kind
    bands: int
    """The number asked for. A checkerboard of 5 bands has 25 `dms`."""
    dms: int
    seats: int
    value: Decimal
    rounds: int
    messages: int
    computation: float
    coordination: float
    total: float
    speedup: float
    efficiency: float


class Summary(Struct, frozen=True):
    rows: tuple[SummaryRow, ...]
    best: str
    basis: tuple[str, ...]


def summarise(
    outcomes: Sequence[AuctionOutcome], costs: UnitCosts, remarks: Sequence[str]
) -> Summary:
    """Summarise a sweep. `outcomes` must include the centralized auction, for the speedups."""
    runs = defaultdict(list)
    for outcome in outcomes:
        runs[outcome.structure, outcome.bands].append(outcome)
    centralized = mean_delays(runs["centralized", 1], costs)
    rows = tuple(mean_row(each, costs, centralized) for each in runs.values())
    return Summary(rows, _best(rows), (*costs.basis(), *remarks, *_caveats(outcomes)))


def mean_row(runs: list[AuctionOutcome], costs: UnitCosts, centralized: Delays) -> SummaryRow:
    first, delay = runs[0], mean_delays(runs, costs)
    return SummaryRow(
        structure=first.structure,
        bands=first.bands,
        dms=first.dms,
        seats=first.seats,
        value=_mean([run.value for run in runs]),
        rounds=round(fmean(run.rounds for run in runs)),
        messages=round(fmean(run.messages for run in runs)),
        computation=delay.computation,
        coordination=delay.coordination,
        total=delay.total,
        speedup=delay.speedup(centralized),
        efficiency=delay.efficiency(centralized, first.dms),
    )


def _mean(values: list[Decimal]) -> Decimal:
    return values[0] if len(values) == 1 else tidy(round(sum(values) / Decimal(len(values)), 2))


def _best(rows: Sequence[SummaryRow]) -> str:
    best, *rest = sorted(rows, key=lambda row: (row.total, row.dms))
    sentence = f"The quickest is {_name(best)}, at {duration(best.total)}"
    if best.structure != "centralized":
        return f"{sentence}: {best.speedup:.2f} times as fast as the centralized auction."
    if rest:
        return f"{sentence}. Next is {_name(rest[0])}, at {duration(rest[0].total)}."
    return f"{sentence}."


def _name(row: SummaryRow) -> str:
    if row.structure == "centralized":
        return "the centralized auction"
    grid = f" ({row.bands}×{row.bands})" if row.structure == "checkerboard" else ""
    return f"the {row.structure} structure with {row.dms:,} DM{'s' * (row.dms > 1)}{grid}"


def _caveats(outcomes: Sequence[AuctionOutcome]) -> list[str]:
    caveats = list(dict.fromkeys(note for outcome in outcomes for note in outcome.notes))
    if not all(outcome.exact for outcome in outcomes):
        # An auction without a trace has a note only if it rounded the cells.
        bound = (
            "on the rounded cells it is within n·ε of theirs" if caveats else "is within n·ε of it"
        )
        caveats.append(f"The value is not sure to be the optimum, but {bound}.")
    if len({outcome.direction for outcome in outcomes}) > 1:
        caveats.append(
            "The vertical structure bids in reverse, so its rounds differ from the others'. "
            "Choose a direction to compare structures on the same bids."
        )
    return caveats
