"""The figures. Each gives None where the data hold nothing for it to show."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, MaxNLocator, PercentFormatter

from experiments.analysis.analysing import Analysis
from experiments.analysis.comparisons import TEAM
from experiments.analysis.human_delays import KINDS
from experiments.analysis.inference import Numbers, mean_interval
from experiments.analysis.report.drawing import (
    GREY,
    WIDTH,
    house_style,
    legend_below,
    panels,
    styles,
    wrapped,
)
from experiments.studies.measures import SURVEY, label

LEARNING = ("gap", "excess_rounds", "regret", "seconds")
COHESION = (
    *("excess_conflict", "reciprocity", "participation_gini", "chat_gini"),
    *("tempo_alignment", "burstiness", "model_lift", "model_similarity"),
)


def short(treatment: str) -> str:
    """Without the factor's name, where there is only one and its level speaks for itself."""
    level = treatment.partition("=")[2]
    return (
        level
        if "=" not in level and level[:1].isalpha() and level not in ("true", "false")
        else treatment
    )


@house_style()
def convergence(analysis: Analysis) -> Figure | None:
    trials, rounds = analysis.included.dropna(subset="gap"), analysis.measured.rounds.frame()
    if trials.empty or rounds.empty:
        return None
    steps = _steps(trials)
    played = _by_round(rounds, "gap", steps)
    last, gaps = len(steps), analysis.measured.ideal_gaps
    ideal = pd.DataFrame({t: (own + own[-1:] * last)[:last] for t, own in gaps.items() if own}).T
    figure, grid = panels(len(analysis.treatments), 2.1, sharey=True)
    for axes, treatment, style in zip(grid, analysis.treatments, styles(len(grid)), strict=True):
        own = trials[trials["treatment"] == treatment]
        _curve(axes, steps, _team_means(played, own), style["color"])
        axes.plot(steps, _team_means(ideal, own).mean(), "k--", linewidth=1.1, label="Ideal agents")
        by_bid = (own["timing"] == "continuous").any()
        axes.set(title=wrapped(short(treatment), 26), xlabel="Bid" if by_bid else "Round")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        if (spec := axes.get_subplotspec()) and spec.is_first_col():
            axes.set_ylabel("Gap to the optimum")
    grid[0].legend(loc="upper right")
    return figure


@house_style()
def convergence_in_time(analysis: Analysis) -> Figure | None:
    trials, rounds = analysis.included.dropna(subset="gap"), analysis.measured.rounds.frame()
    if trials.empty or rounds.empty or not (longest := trials["seconds"].quantile(0.95)):
        return None
    moments = np.linspace(0, longest, 41)
    binned = rounds.assign(step=np.searchsorted(moments, rounds["seconds"]))
    played = binned.pivot_table(index="trial", columns="step", values="gap", aggfunc="last")
    played = played.reindex(columns=range(len(moments))).ffill(axis=1)
    # Before the first award the value is 0.
    played = played.T.fillna(np.sign(trials.set_index("trial")["optimum"])).T
    return _together(analysis, trials, played, moments, "Seconds of play", "Gap to the optimum")


@house_style()
def awareness(analysis: Analysis) -> Figure | None:
    trials, rounds = analysis.included, analysis.measured.rounds.frame()
    if rounds.empty or not (trials["awareness"] < 1).any():
        return None
    steps = _steps(trials)
    return _together(
        analysis,
        trials,
        _by_round(rounds, "awareness", steps),
        steps,
        "Round",
        "Agreement between copies",
    )


@house_style()
def outcomes(analysis: Analysis) -> Figure | None:
    measures = _known(analysis.included, analysis.study.file.analysis.primary)
    if not measures:
        return None
    names = analysis.treatments
    figure, grid = panels(len(measures), 0.38 * len(names) + 0.6, columns=3, sharey=True)
    for axes, measure in zip(grid, measures, strict=True):
        means = analysis.included.groupby(["treatment", *TEAM])[measure].mean().dropna()
        for row, (name, style) in enumerate(zip(names, styles(len(names)), strict=True)):
            _dots(
                axes,
                row,
                means[means.index.get_level_values(0) == name].to_numpy(float),
                style["color"],
            )
        axes.set(title=label(measure), ylim=(len(names) - 0.5, -0.5))
        axes.set_yticks(range(len(names)), [wrapped(short(name), 30) for name in names])
        _scale(axes, measure, across=True)
    return figure


@house_style()
def over_trials(analysis: Analysis, wanted: Sequence[str]) -> Figure | None:
    trials, names = analysis.included, analysis.treatments
    if not (measures := _known(trials, wanted)):
        return None
    numbers = sorted(trials["number"].unique())
    counted = np.arange(1, len(numbers) + 1)
    figure, grid = panels(len(measures), 1.9, columns=4 if len(measures) in (4, 7, 8) else 3)
    for axes, measure in zip(grid, measures, strict=True):
        for index, (name, style) in enumerate(zip(names, styles(len(names)), strict=True)):
            own = trials[trials["treatment"] == name]
            mean, low, high = _bands([own.loc[own["number"] == n, measure] for n in numbers])
            at = counted + 0.4 * ((index + 0.5) / len(names) - 0.5)
            axes.vlines(at, low, high, color=style["color"], alpha=0.35, linewidth=1)
            axes.plot(at, mean, label=short(name), linewidth=1.2, **style)
        axes.set(title=wrapped(label(measure), 24), xlabel="Trial", xlim=(0.5, len(numbers) + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        # An interval from two teams can be so wide that it would flatten everything else.
        least, most = trials[measure].min(), trials[measure].max()
        low, high, margin = *axes.get_ylim(), 0.1 * (most - least) or 1
        axes.set_ylim(max(low, least - margin), min(high, most + margin))
        _scale(axes, measure)
    legend_below(figure)
    return figure


def cohesion_measures(analysis: Analysis) -> list[str]:
    return [*COHESION, *(measure for measure in analysis.measures if measure.startswith(SURVEY))][
        :12
    ]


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
            title=wrapped(short(name), 26), xlabel="Seat displaced", ylabel="By seat", aspect=1
        )
        axes.invert_yaxis()
        axes.grid(False)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    return figure


@house_style()
def people_and_agents(analysis: Analysis) -> Figure | None:
    seats = analysis.measured.seats.frame()
    if not (measures := _known(seats, ("regret", "overbid", "response_ms", "loss"))):
        return None
    actors = {"human": "People", "agent": "Simulated agents" if analysis.simulated else "Agents"}
    actors = {actor: name for actor, name in actors.items() if (seats["actor"] == actor).any()}
    figure, grid = panels(len(measures), 0.45 * len(actors) + 0.55, sharey=True)
    for axes, measure in zip(grid, measures, strict=True):
        for row, (actor, style) in enumerate(zip(actors, styles(len(actors)), strict=True)):
            means = seats[seats["actor"] == actor].groupby(TEAM)[measure].mean().dropna()
            _dots(axes, row, means.to_numpy(float), style["color"])
        if measure != "response_ms":
            axes.axvline(0, color="black", linestyle="--", linewidth=1)
        axes.set(
            title="Gap due to a seat" if measure == "loss" else label(measure),
            ylim=(len(actors) - 0.5, -0.5),
        )
        axes.set_yticks(range(len(actors)), [wrapped(name, 10) for name in actors.values()])
        _scale(axes, measure, across=True)
    return figure


@house_style()
def effects(analysis: Analysis) -> Figure | None:
    table = analysis.comparisons.dropna(subset="effect_size")
    table = table[table["estimate"] != 0]
    if table.empty:
        return None
    measures = list(dict.fromkeys(table["measure"]))
    contrasts = list(table.groupby(["factor", "level", "reference"], sort=False))[:12]
    figure, grid = panels(
        len(contrasts), 0.17 * len(measures) + 0.6, columns=3, sharey=True, sharex=True
    )
    for axes, ((factor, level, reference), own) in zip(grid, contrasts, strict=True):
        rows, scale = own["measure"].map(measures.index), own["effect_size"] / own["estimate"]
        colours = ["#0072b2" if role == "primary" else GREY for role in own["role"]]
        axes.hlines(
            rows, own["ci_low"] * scale, own["ci_high"] * scale, colors=colours, linewidth=1.2
        )
        axes.scatter(
            own["effect_size"], rows, c=colours, s=np.where(own["role"] == "primary", 34, 10)
        )
        axes.axvline(0, color="black", linewidth=0.8)
        axes.set(title=wrapped(f"{factor}: {level} − {reference}", 27), xlabel="Hedges' g")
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
    table = pd.DataFrame(analysis.predictions).sort_values("seats")
    figure = Figure((WIDTH * 0.75, 2.9), layout="constrained")
    axes, kinds = (
        figure.subplots(),
        [(k, table[table["structure"] == k]) for k in (*KINDS, "centralized")],
    )
    for (kind, own), style in zip(kinds, styles(len(kinds)), strict=True):
        axes.plot(own["seats"], own["seconds"], label=str(kind), linewidth=1.2, **style)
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
        axes.fill_between(
            own["teams"],
            own["ci_low"],
            own["ci_high"],
            color=style["color"],
            alpha=0.15,
            linewidth=0,
        )
        axes.plot(own["teams"], own["power"], label=str(factor), **style)
    axes.axhline(0.8, color=GREY, linestyle="--", linewidth=1)
    axes.set(
        xlabel="Teams in all",
        ylabel="Chance of p < 0.05",
        ylim=(0, 1.02),
        xticks=table["teams"].unique(),
    )
    axes.set_title(
        f"Detecting an effect on: {label(measure).lower()}\nSimulated teams. It rests on the "
        "agents assumed."
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend()
    return figure


def _steps(trials: pd.DataFrame) -> Numbers:
    """The rounds within which nearly all trials ended."""
    return np.arange(1.0, max(trials["rounds"].quantile(0.95, interpolation="higher"), 2) + 1)


def _by_round(rounds: pd.DataFrame, measure: str, steps: Numbers) -> pd.DataFrame:
    """A row for each trial, which keeps its last value once it has ended."""
    early = rounds[rounds["round"] <= len(steps)]
    table = early.pivot_table(index="trial", columns="round", values=measure)
    return table.reindex(columns=range(1, len(steps) + 1)).ffill(axis=1)


def _team_means(by_trial: pd.DataFrame, trials: pd.DataFrame) -> pd.DataFrame:
    own = trials.set_index("trial")
    return by_trial.reindex(own.index).groupby([own[key] for key in TEAM]).mean()


def _curve(axes: Axes, at: Numbers, teams: pd.DataFrame, colour: str, **line: Any) -> None:
    mean, low, high = _bands([teams[column] for column in teams])
    least, most = teams.min(axis=None), teams.max(axis=None)
    axes.fill_between(
        at, low.clip(least), high.clip(max=most), color=colour, alpha=0.18, linewidth=0
    )
    axes.plot(at, mean, color=colour, linewidth=1.6, **line)


def _together(
    analysis: Analysis,
    trials: pd.DataFrame,
    by_trial: pd.DataFrame,
    at: Numbers,
    across: str,
    up: str,
) -> Figure:
    """A curve for each treatment, on one pair of axes."""
    figure = Figure((WIDTH * 0.85, 3.1), layout="constrained")
    axes, names = figure.subplots(), analysis.treatments
    for name, style in zip(names, styles(len(names)), strict=True):
        teams, colour = (
            _team_means(by_trial, trials[trials["treatment"] == name]),
            style.pop("color"),
        )
        _curve(axes, at, teams, colour, label=short(name), markevery=0.15, **style)
    axes.set(xlabel=across, ylabel=up)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    legend_below(figure)
    return figure


def _known(table: pd.DataFrame, measures: Sequence[str]) -> list[str]:
    return [measure for measure in measures if measure in table and table[measure].notna().any()]


def _bands(columns: Sequence["pd.Series[float]"]) -> Numbers:
    """The means, the lows and the highs."""
    return np.array([mean_interval(column.dropna().to_numpy(float)) for column in columns]).T


def _dots(axes: Axes, row: int, teams: Numbers, colour: str) -> None:
    """Each team, up to 200 of them, with the mean of all and its interval."""
    shown = teams[:200]
    spread = np.linspace(-0.16, 0.16, len(shown) + 2)[1:-1]
    axes.scatter(shown, row + 0.14 + spread, s=9, color=colour, alpha=0.45, linewidths=0)
    mean, low, high = mean_interval(teams)
    axes.hlines(row - 0.18, low, high, color="black", linewidth=1.3)
    axes.plot(mean, row - 0.18, "D", color="black", markersize=4)


def _scale(axes: Axes, measure: str, across: bool = False) -> None:
    axis = axes.xaxis if across else axes.yaxis
    axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    if measure in ("gap", "loss"):
        axis.set_major_formatter(PercentFormatter(1))
