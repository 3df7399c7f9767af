"""The figures that summarise trials. Each function returns None if it has nothing to show."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, MaxNLocator

from experiments.analysis.analysing import PLAYERS, Analysis
from experiments.analysis.factors import TEAM
from experiments.analysis.human_delays import KINDS
from experiments.analysis.inference import Numbers
from experiments.analysis.intervals import UNBOUNDED, bounded_means
from experiments.analysis.report.drawing import (
    BLUE,
    GREY,
    WIDTH,
    house_style,
    legend_below,
    panels,
    per_cent,
    styles,
    wrapped,
)
from experiments.analysis.report.wording import contrast, short
from experiments.studies.measures import BOUNDS, GAPS, SURVEY, label

LEARNING = ("gap", "excess_rounds", "regret", "seconds")
COHESION = (
    *("excess_conflict", "excess_reciprocity", "excess_participation_gini", "chat_gini"),
    *("tempo_alignment", "burstiness", "model_excess", "knowledge"),
)
MOST_CONTRASTS = 12
_MOST_SCALES = 12


@house_style()
def differences(analysis: Analysis, wanted: Sequence[str]) -> Figure | None:
    """Draw each level's difference from its factor's first. A filled point is a finding."""
    table = analysis.comparisons.dropna(subset="corrected_estimate")
    table = table[table["measure"].isin(wanted) & (table["role"] != "secondary")]
    if table.empty:
        return None
    alone = len(analysis.factors.levels) == 1
    pairs = zip(table["factor"], table["level"], table["reference"], strict=True)
    names = pd.Series([contrast(*pair, alone) for pair in pairs], table.index)
    rows, measures = list(dict.fromkeys(names)), [m for m in wanted if m in set(table["measure"])]
    figure, grid = panels(len(measures), 0.3 * len(rows) + 0.55, columns=3, sharey=True)
    for axes, measure in zip(grid, measures, strict=True):
        own = table[table["measure"] == measure]
        at = names[own.index].map(rows.index)
        axes.hlines(at, own["corrected_ci_low"], own["corrected_ci_high"], color=BLUE)
        fills = [BLUE if found else "white" for found in own["finding"]]
        axes.scatter(own["corrected_estimate"], at, c=fills, edgecolors=BLUE, s=36, zorder=3)
        axes.axvline(0, color="black", linewidth=0.8)
        unit = ", in percentage points" * (measure in GAPS)
        axes.set(title=wrapped(label(measure), 34), xlabel=f"Difference{unit}")
        axes.set_ylim(len(rows) - 0.5, -0.5)
        axes.set_yticks(range(len(rows)), [wrapped(name, 30) for name in rows])
        _scale(axes, measure, across=True)
        if measure in GAPS:
            axes.xaxis.set_major_formatter(lambda share, place: per_cent(share, place)[:-1])
    return figure


@house_style()
def outcomes(analysis: Analysis, wanted: Sequence[str]) -> Figure | None:
    if not (measures := _known(analysis.observed, wanted)):
        return None
    names = analysis.treatments
    figure, grid = panels(len(measures), 0.38 * len(names) + 0.6, columns=3, sharey=True)
    for axes, measure in zip(grid, measures, strict=True):
        for row, (name, style) in enumerate(zip(names, styles(len(names)), strict=True)):
            if mean := analysis.mean(name, measure):
                limits = mean.estimate, mean.ci_low, mean.ci_high
                _dots(axes, row, analysis.team_means(name, measure), limits, style["color"])
        axes.set(title=wrapped(label(measure), 30), ylim=(len(names) - 0.5, -0.5))
        axes.set_yticks(range(len(names)), [wrapped(short(name), 30) for name in names])
        _scale(axes, measure, across=True)
    return figure


@house_style()
def over_trials(analysis: Analysis, wanted: Sequence[str]) -> Figure | None:
    trials, names = analysis.included, analysis.treatments
    if not (measures := [m for m in _known(trials, wanted) if trials[m].nunique() > 1]):
        return None
    last = int(trials["counted"].max())
    counted = np.arange(1, last + 1)
    figure, grid = panels(len(measures), 1.9, columns=4 if len(measures) in (4, 7, 8) else 3)
    for axes, measure in zip(grid, measures, strict=True):
        for index, (name, style) in enumerate(zip(names, styles(len(names)), strict=True)):
            own = trials[trials["treatment"] == name]
            mean, low, high = bounded_means(
                (own.loc[own["counted"] == n, measure] for n in counted),
                BOUNDS.get(measure, UNBOUNDED),
            )
            at = counted + 0.4 * ((index + 0.5) / len(names) - 0.5)
            axes.vlines(at, low, high, color=style["color"], alpha=0.35, linewidth=1)
            axes.plot(at, mean, label=short(name), linewidth=1.2, **style)
        axes.set(title=wrapped(label(measure), 20), xlabel="Trial", xlim=(0.5, last + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        # An interval from two teams can be so wide that it would flatten everything else.
        least, most = trials[measure].min(), trials[measure].max()
        low, high, margin = *axes.get_ylim(), 0.1 * (most - least) or 1
        axes.set_ylim(max(low, least - margin), min(high, most + margin))
        _scale(axes, measure)
    legend_below(figure)
    return figure


def scales(analysis: Analysis) -> list[str]:
    return [measure for measure in analysis.measures if measure.startswith(SURVEY)][:_MOST_SCALES]


@house_style()
def displacement(analysis: Analysis) -> Figure | None:
    if not (counts := analysis.measured.displaced):
        return None
    trials, matrices = analysis.included["treatment"].value_counts(), []
    for name in analysis.treatments:
        own = {(by, of): count for (each, by, of), count in counts.items() if each == name}
        dms = int(analysis.included.loc[analysis.included["treatment"] == name, "dms"].max())
        matrices.append(np.zeros((size := max([dms, *map(max, own)]), size)))
        for (by, of), count in own.items():
            matrices[-1][by - 1, of - 1] = count / trials[name]
    top = max(matrix.max() for matrix in matrices)
    figure, grid = panels(len(matrices), 1.75)
    for axes, name, matrix in zip(grid, analysis.treatments, matrices, strict=True):
        edges = np.arange(len(matrix) + 1) + 0.5
        axes.pcolormesh(edges, edges, matrix, cmap="Blues", vmin=0, vmax=top, edgecolors="white")
        for (row, column), rate in np.ndenumerate(matrix if len(matrix) <= 7 else np.empty((0, 0))):
            colour = "white" if rate > 0.6 * top else "black"
            axes.text(
                column + 1, row + 1, f"{rate:.1f}", ha="center", va="center", color=colour, size=7.5
            )
        axes.set(
            title=wrapped(short(name), 20), xlabel="Seat displaced", ylabel="By seat", aspect=1
        )
        axes.invert_yaxis()
        axes.grid(False)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    return figure


@house_style()
def people_and_agents(analysis: Analysis) -> Figure | None:
    seats, groups = analysis.measured.seats.frame(), analysis.occupants
    if not (measures := _known(seats, ("regret", "overbid", "response_ms", "loss"))):
        return None
    colours = dict(zip(PLAYERS, (style["color"] for style in styles(3)), strict=True))
    mixed = len({who for _, who in groups}) > 1
    names = [
        ": ".join([short(treatment)] * (len(analysis.treatments) > 1) + [who] * mixed) or who
        for treatment, who in groups
    ]
    figure, grid = panels(len(measures), 0.38 * len(groups) + 0.55, sharey=True)
    for axes, measure in zip(grid, measures, strict=True):
        for row, ((treatment, who), own) in enumerate(groups.items()):
            rows = own if measure == "loss" else analysis.trial_means_of(treatment, who)
            teams = rows.groupby(TEAM)[measure].mean().dropna().to_numpy()
            limits = bounded_means([teams], BOUNDS.get(measure, UNBOUNDED))[:, 0]
            _dots(axes, row, teams, limits, colours[who])
        if measure != "response_ms":
            axes.axvline(0, color="black", linestyle="--", linewidth=1)
        title = "Gap due to a seat" if measure == "loss" else label(measure)
        axes.set(title=title, ylim=(len(groups) - 0.5, -0.5))
        axes.set_yticks(range(len(groups)), [wrapped(name, 24) for name in names])
        _scale(axes, measure, across=True, ticks=3)
    return figure


@house_style()
def effects(analysis: Analysis) -> Figure | None:
    table = analysis.comparisons.dropna(subset="corrected_effect_size")
    table = table[table["role"] != "secondary"]
    if table.empty:
        return None
    measures = list(dict.fromkeys(table["measure"]))
    contrasts = list(table.groupby(["factor", "level", "reference"], sort=False))[:MOST_CONTRASTS]
    figure, grid = panels(
        len(contrasts), 0.17 * len(measures) + 0.6, columns=3, sharey=True, sharex=True
    )
    for axes, ((factor, level, reference), own) in zip(grid, contrasts, strict=True):
        rows = own["measure"].map(measures.index)
        size, low, high = (own[f"corrected_effect_size{end}"] for end in ("", "_low", "_high"))
        colours = [BLUE if role == "primary" else GREY for role in own["role"]]
        axes.hlines(rows, low, high, colors=colours, linewidth=1.2)
        axes.scatter(size, rows, c=colours, s=np.where(own["role"] == "primary", 34, 10))
        axes.axvline(0, color="black", linewidth=0.8)
        title = contrast(str(factor), str(level), str(reference), len(analysis.factors.levels) == 1)
        axes.set(title=wrapped(title, 25 if len(contrasts) > 2 else 40), xlabel="Hedges' g")
        axes.set_xscale("symlog", linthresh=2, linscale=1.5)
        axes.xaxis.set_major_locator(FixedLocator([-100, -10, -2, -1, 0, 1, 2, 10, 100]))
        axes.xaxis.set_major_formatter(lambda g, _: f"{g:g}".replace("-", "−"))
        axes.set_ylim(len(measures) - 0.5, -0.5)
        axes.set_yticks(range(len(measures)), [label(measure) for measure in measures], size=7.5)
    return figure


@house_style()
def predicted_delays(analysis: Analysis) -> Figure | None:
    if not analysis.predictions:
        return None
    played = {(t.structure.kind, t.structure.direction) for t in analysis.planned.values()}
    table = pd.DataFrame(analysis.predictions).sort_values("seats")
    figure = Figure((WIDTH, 2.9), layout="constrained")
    axes, kinds = figure.subplots(), (*KINDS, "centralized")
    for kind, style in zip(kinds, styles(len(kinds)), strict=True):
        own = table[table["structure"] == kind]
        direction = "reverse" if (own["direction"] == "reverse").any() else "forward"
        name = f"{kind}, {'assets' if direction == 'reverse' else 'tasks'} bid"
        name += "" if (kind, direction) in played else " (not tried)"
        axes.plot(own["seats"], own["seconds"], label=name, linewidth=1.2, **style)
        bars = own["seats"], own["seconds_low"], own["seconds_high"]
        axes.vlines(*bars, color=style["color"], alpha=0.35, linewidth=1)
    axes.set(
        xlabel="Team size, with any coordinator",
        ylabel="Predicted seconds for a trial",
        ylim=(0, None),
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


@house_style()
def power(table: pd.DataFrame, measure: str) -> Figure:
    figure = Figure((WIDTH * 0.8, 3.6), layout="constrained")
    axes, factors = figure.subplots(), list(table.groupby("factor", sort=False))
    for (factor, own), style in zip(factors, styles(len(factors)), strict=True):
        band = own["teams"], own["ci_low"], own["ci_high"]
        axes.fill_between(*band, color=style["color"], alpha=0.15, linewidth=0)
        axes.plot(own["teams"], own["power"], label=str(factor), **style)
    axes.axhline(0.8, color=GREY, linestyle="--", linewidth=1)
    axes.set(
        xlabel="Teams in all",
        ylabel="Chance of a finding",
        ylim=(0, 1.02),
        xticks=table["teams"].unique(),
    )
    axes.set_title(
        f"Detecting an effect on: {label(measure).lower()}\nSimulated teams: it rests on the "
        "agents assumed. Bands are 95% intervals."
    )
    axes.yaxis.set_major_formatter(per_cent)
    axes.legend()
    return figure


def _known(table: pd.DataFrame, measures: Sequence[str]) -> list[str]:
    return [measure for measure in measures if measure in table and table[measure].notna().any()]


def _dots(axes: Axes, row: int, teams: Numbers, limits: Iterable[float], colour: str) -> None:
    """Draw a dot for each of up to 200 teams, with the mean of all teams and its interval."""
    shown = teams[:200]
    spread = np.linspace(-0.16, 0.16, len(shown) + 2)[1:-1]
    axes.scatter(shown, row + 0.14 + spread, s=11, color=colour, alpha=0.6, linewidths=0)
    mean, low, high = limits
    axes.hlines(row - 0.18, low, high, color="black", linewidth=1.3)
    axes.plot(mean, row - 0.18, "D", color="black", markersize=4)


def _scale(axes: Axes, measure: str, across: bool = False, ticks: int = 4) -> None:
    axis = axes.xaxis if across else axes.yaxis
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    if measure in (*GAPS, "loss"):
        axis.set_major_formatter(per_cent)
