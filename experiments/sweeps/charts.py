"""Charts of delays. A structure has its own marker and dashes as well as its own colour."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from auction_core.delays import duration
from auction_core.structures import Kind
from experiments.sweeps.summary import SummaryRow

ChartPoint = tuple[Kind, float, float]
"""A structure, and the x and y of a point on its line."""

DMS_LABEL = "DMs (checkerboard: along each side)"
_WIDTH = 5.8  # In inches. At 560 pixels, this shows 10-point text at its full size.


class _Style(NamedTuple):
    colour: str
    marker: str
    dashes: str


# Okabe and Ito's colours, which colour-blind readers can tell apart.
_STYLES: dict[Kind, _Style] = {
    "centralized": _Style("#000000", "x", "-"),
    "horizontal": _Style("#0072b2", "o", "-"),
    "vertical": _Style("#d55e00", "^", "--"),
    "block-diagonal": _Style("#009e73", "s", "-."),
    "checkerboard": _Style("#cc79a7", "D", ":"),
}


def total_delay(rows: Sequence[SummaryRow]) -> Figure:
    figure = Figure((_WIDTH, 3.9), layout="constrained")
    plot_by_dms(figure.subplots(), rows, lambda row: row.total, "Total delay")
    return with_legend(figure)


def delay_split(rows: Sequence[SummaryRow]) -> Figure:
    figure = Figure((_WIDTH, 6.2), layout="constrained")
    above, below = figure.subplots(2)
    plot_by_dms(above, rows, lambda row: row.computation, "Computation delay")
    plot_by_dms(below, rows, lambda row: row.coordination, "Coordination delay")
    return with_legend(figure)


def plot_by_dms(
    axes: Axes, rows: Sequence[SummaryRow], seconds: Callable[[SummaryRow], float], title: str
) -> None:
    """Plot delays against the number of DMs, with the centralized auction as a level line."""
    bands = sorted({row.bands for row in rows if row.structure != "centralized"}) or [1]
    points = [
        (row.structure, x, seconds(row))
        for row in rows
        for x in (bands if row.structure == "centralized" else [row.bands])
    ]
    plot_delays(axes, points, title, DMS_LABEL)
    if len(bands) <= 10 and bands[-1] <= 20:
        axes.set_xticks(bands)


def plot_delays(axes: Axes, points: Sequence[ChartPoint], title: str, across: str) -> None:
    """Plot delays, on a log scale if one line would otherwise flatten the rest."""
    plot_lines(axes, points, title, across)
    least, most = min(y for *_, y in points), max(y for *_, y in points)
    if 0 < 30 * least < most:
        axes.set_yscale("log")
        axes.set_ylabel("Delay, on a log scale")
        if most < 1000 * least:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set(ylim=(0, 1.08 * most or 1), ylabel="Delay")
    axes.yaxis.set_major_formatter(lambda seconds, _: duration(seconds))


def plot_lines(axes: Axes, points: Iterable[ChartPoint], title: str, across: str) -> None:
    points = list(points)
    for kind, style in _STYLES.items():
        if line := [(x, y) for structure, x, y in points if structure == kind]:
            axes.plot(
                [x for x, _ in line],
                [y for _, y in line],
                label=kind,
                color=style.colour,
                linestyle=style.dashes,
                marker=style.marker,
                markerfacecolor="none",
                markevery=1 + len(line) // 30 * 3,
            )
    axes.set_title(title, loc="left", fontsize=11)
    axes.set_xlabel(across)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.grid(color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)


def with_legend(figure: Figure) -> Figure:
    lines, labels = max((axes.get_legend_handles_labels() for axes in figure.axes), key=_entries)
    columns = 3 if figure.get_figwidth() <= _WIDTH else len(labels)
    figure.legend(lines, labels, loc="outside lower center", ncols=columns, frameon=False)
    return figure


def save(figure: Figure, path: Path) -> None:
    """Save a figure as SVG. The same numbers always give the same bytes."""
    with rc_context({"svg.hashsalt": "bidboard"}):
        figure.savefig(path, metadata={"Date": None})


def _entries(legend: tuple[Sequence[object], Sequence[object]]) -> int:
    return len(legend[0])
