"""The paper's Figures 8 to 10, drawn from the runs, and a figure of link costs."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import LogLocator, NullLocator
from msgspec import Struct

from auction_core.delays import duration
from auction_core.structures import Kind
from experiments.sweeps.charts import (
    DMS_LABEL,
    ChartPoint,
    plot_by_dms,
    plot_delays,
    plot_lines,
    with_legend,
)
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.link_costs import LinkCurves
from experiments.sweeps.reproduction.results import Case, RunResults

_SIZE_LABEL = "Tasks and assets, n"
_BEST_TITLE = "Best number of DMs (checkerboard: a side)"
_GUIDE = "#555555"


class ReportFigure(Struct, frozen=True):
    file: str
    caption: str
    figure: Figure


def pictures(results: RunResults) -> list[ReportFigure]:
    return [
        ReportFigure(
            "figure-8.svg", "Figure 8. Case 1: delays at 800×800", _figure_8(results.at())
        ),
        ReportFigure("figure-9.svg", "Figure 9. Case 2: delays with five DMs", _figure_9(results)),
        ReportFigure(
            "figure-10.svg",
            "Figure 10. Case 3: the best number of DMs, from 2 to 10",
            _figure_10(results),
        ),
        ReportFigure(
            "link-costs.svg",
            "Case 1 as the cost of a message varies, which is not in the paper",
            _link_costs(results.at()),
        ),
    ]


def _figure_8(case: Case) -> Figure:
    figure = _wide_figure(6.6)
    published, total, computation, coordination = figure.subplots(2, 2).flat
    centralized = dict.fromkeys(paper.TABLE_1_DELAYS, paper.TABLE_1_CENTRALIZED)
    points = _published(centralized, paper.TABLE_1_DELAYS)
    plot_delays(published, points, "Total delay, as published in Table I", DMS_LABEL)
    rows = case.rows()
    plot_by_dms(total, rows, lambda row: row.total, "Total delay, here")
    plot_by_dms(computation, rows, lambda row: row.computation, "Computation delay, here")
    plot_by_dms(coordination, rows, lambda row: row.coordination, "Coordination delay, here")
    published.set(xlim=total.get_xlim(), xticks=paper.DMS)
    return with_legend(figure)


def _figure_9(results: RunResults) -> Figure:
    figure = _wide_figure(6.6)
    teams: list[tuple[Kind, int]] = [(kind, paper.CASE_2_DMS) for kind in paper.STRUCTURES]
    teams.append(("centralized", 1))
    rows = [(n, results.at(n).row(*team)) for n in paper.CASE_2_SIZES for team in teams]
    panels: dict[str, list[ChartPoint]] = {
        "Total delay, as published in Table II": _published(
            paper.TABLE_2_CENTRALIZED, paper.TABLE_2_DELAYS
        ),
        "Total delay, here": [(row.structure, n, row.total) for n, row in rows],
        "Computation delay, here": [(row.structure, n, row.computation) for n, row in rows],
        "Coordination delay, here": [(row.structure, n, row.coordination) for n, row in rows],
    }
    for axes, (title, points) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        plot_delays(axes, points, title, _SIZE_LABEL)
        axes.set_xticks(paper.CASE_2_SIZES)
    return with_legend(figure)


def _figure_10(results: RunResults) -> Figure:
    """Draw a panel for each structure, since their lines would hide one another."""
    figure = _wide_figure(5)
    for axes, kind in zip(figure.subplots(2, 2).flat, paper.STRUCTURES, strict=True):
        points = [(kind, n, results.at(n).best(kind).bands) for n in paper.CASE_3_SIZES]
        plot_lines(axes, points, kind.capitalize(), _SIZE_LABEL)
        axes.lines[0].set_drawstyle("steps-mid")
        _scale_of_dms(axes)
        axes.set_ylabel("Best DMs along a side" if kind == "checkerboard" else "Best number of DMs")
    return figure


def _link_costs(case: Case) -> Figure:
    figure = _wide_figure(3.9)
    best, speedup = figure.subplots(1, 2)
    curves = [(kind, LinkCurves.of(case, kind)) for kind in paper.STRUCTURES]
    costs = (case.costs.cell.seconds * np.logspace(0, 7, 280)).tolist()
    across = "Cost of a message"
    plot_lines(
        best, [(k, c, of.best_dms(c)) for k, of in curves for c in costs], _BEST_TITLE, across
    )
    gains = [(kind, cost, of.speedup(5, cost)) for kind, of in curves for cost in costs]
    plot_lines(speedup, gains, "Speedup with five DMs", across)
    _scale_of_dms(best)
    speedup.set_ylim(bottom=0)
    for axes, level in ((best, 5), (speedup, 1)):
        axes.axhline(level, color=_GUIDE, linewidth=0.8, zorder=1.6)
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(base=100))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(lambda seconds, _: duration(seconds))
        if costs[0] <= (given := case.costs.message.seconds) <= costs[-1]:
            axes.axvline(given, color=_GUIDE, linestyle=":", label="the profile's cost")
    return with_legend(figure)


def _wide_figure(height: float) -> Figure:
    return Figure((9, height), layout=ConstrainedLayoutEngine(hspace=0.08, wspace=0.05))


def _scale_of_dms(axes: Axes) -> None:
    """Set the axis of DMs. Its top is labelled, as a line that reaches it has found no optimum."""
    most = paper.DMS[-1]
    axes.set(ylim=(1, most + 1.5), yticks=paper.DMS[::2])
    place = axes.get_yaxis_transform()
    axes.text(0.01, most + 0.5, f"{most} is the most tried", transform=place, color=_GUIDE, size=9)


def _published(
    centralized: dict[int, float], delays: Mapping[int, Sequence[float]]
) -> list[ChartPoint]:
    points: list[ChartPoint] = [("centralized", x, delay) for x, delay in centralized.items()]
    for x, row in delays.items():
        points += [(kind, x, delay) for kind, delay in zip(paper.STRUCTURES, row, strict=True)]
    return points
