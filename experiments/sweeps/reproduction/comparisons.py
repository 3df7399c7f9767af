"""The tables: the paper's two beside ours, the link costs, and the other readings."""

from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from auction_core.structures import Kind
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.link_costs import LinkCurves
from experiments.sweeps.reproduction.readings import READINGS
from experiments.sweeps.reproduction.results import Case, RunResults

TableEntry = str | int | float | None
Unit = Literal["seconds", "ratio", "plain"]


class ReportColumn(Struct, frozen=True):
    name: str
    unit: Unit = "plain"


class ReportTable(Struct, frozen=True):
    file: str
    title: str
    note: str
    columns: tuple[ReportColumn, ...]
    rows: list[tuple[TableEntry, ...]]


_BESIDE = (
    ReportColumn("structure"),
    ReportColumn("published_delay", "seconds"),
    ReportColumn("delay", "seconds"),
    ReportColumn("published_speedup", "ratio"),
    ReportColumn("speedup", "ratio"),
    ReportColumn("efficiency", "ratio"),
)
_UNPUBLISHED = (None,) * len(paper.STRUCTURES)


def tables(results: RunResults) -> list[ReportTable]:
    return [_table_1(results.at()), _table_2(results), _link_costs(results), _readings(results)]


def _table_1(case: Case) -> ReportTable:
    rows: list[tuple[TableEntry, ...]] = [
        (1, *r) for r in _centralized(case, paper.TABLE_1_CENTRALIZED)
    ]
    for dms, speedups in paper.TABLE_1_SPEEDUPS.items():
        delays = paper.TABLE_1_DELAYS.get(dms, _UNPUBLISHED)
        for kind, delay, speedup in zip(paper.STRUCTURES, delays, speedups, strict=True):
            rows.append((dms, *_beside(case, kind, dms, delay, speedup)))
    return ReportTable(
        "table-1.csv",
        "Table I. Case 1: 800×800, with 2 to 10 DMs",
        "A checkerboard has that many DMs along each side.",
        (ReportColumn("dms"), *_BESIDE),
        rows,
    )


def _table_2(results: RunResults) -> ReportTable:
    rows: list[tuple[TableEntry, ...]] = []
    for size, centralized in paper.TABLE_2_CENTRALIZED.items():
        case = results.at(size)
        rows += [(size, *row) for row in _centralized(case, centralized)]
        delays = paper.TABLE_2_DELAYS.get(size, _UNPUBLISHED)
        speedups = paper.TABLE_2_SPEEDUPS.get(size, _UNPUBLISHED)
        for kind, delay, speedup in zip(paper.STRUCTURES, delays, speedups, strict=True):
            rows.append((size, *_beside(case, kind, paper.CASE_2_DMS, delay, speedup)))
    return ReportTable(
        "table-2.csv",
        "Table II. Case 2: five DMs, up to 800×800",
        "The checkerboard has 25 DMs.",
        (ReportColumn("size"), *_BESIDE),
        rows,
    )


def _centralized(case: Case, published: float) -> Iterator[tuple[TableEntry, ...]]:
    yield "centralized", published, case.baseline("horizontal"), None, None, None
    yield "centralized, in reverse", None, case.baseline("vertical"), None, None, None


def _beside(
    case: Case, kind: Kind, dms: int, delay: float | None, speedup: float | None
) -> tuple[TableEntry, ...]:
    row = case.row(kind, dms)
    return kind, delay, row.total, speedup, row.speedup, row.efficiency


def _link_costs(results: RunResults) -> ReportTable:
    rows: list[tuple[TableEntry, ...]] = []
    for reading in READINGS:
        for kind in paper.STRUCTURES:
            curves = LinkCurves.of(results.at(reading=reading), kind)
            least, most = curves.where_best(5) or (None, None)
            speedup = None if least is None else curves.speedup(5, least)
            rows.append((reading.name, kind, least, most, speedup, curves.break_even(5)))
    return ReportTable(
        "link-costs.csv",
        "The cost of a message at which five DMs are best, at 800×800",
        "Only the cost of a message varies. These costs are solved for, not measured, and do not "
        "make a reproduction. Five DMs beat the centralized auction below the break-even cost. "
        "A dash means that there is no such cost.",
        (
            *(ReportColumn("reading"), ReportColumn("structure")),
            *(ReportColumn("five_best_from", "seconds"), ReportColumn("five_best_to", "seconds")),
            *(
                ReportColumn("speedup_there_at_most", "ratio"),
                ReportColumn("break_even", "seconds"),
            ),
        ),
        rows,
    )


def _readings(results: RunResults) -> ReportTable:
    rows: list[tuple[TableEntry, ...]] = []
    for reading in READINGS:
        case = results.at(reading=reading)
        for kind in paper.STRUCTURES:
            five, free = case.row(kind, 5), case.with_link(0, 0).row(kind, 5)
            best = case.best(kind).bands
            rows.append((reading.name, kind, five.rounds, best, five.speedup, free.speedup))
    return ReportTable(
        "readings.csv",
        "Case 1 in other readings of the paper",
        "Speedups are for five DMs. With free links, messages take no time at all.",
        (
            *(
                ReportColumn("reading"),
                ReportColumn("structure"),
                ReportColumn("rounds"),
                ReportColumn("best_dms"),
            ),
            *(ReportColumn("speedup", "ratio"), ReportColumn("speedup_with_free_links", "ratio")),
        ),
        rows,
    )
