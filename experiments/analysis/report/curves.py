"""The figures that follow trials over time.

Each function returns None if it has nothing to show.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from experiments.analysis.analysing import Analysis
from experiments.analysis.factors import TEAM
from experiments.analysis.inference import Numbers
from experiments.analysis.intervals import bounded_means
from experiments.analysis.report.drawing import (
    WIDTH,
    house_style,
    legend_below,
    panels,
    per_cent,
    styles,
    wrapped,
)
from experiments.analysis.report.wording import short


@house_style()
def convergence(analysis: Analysis) -> Figure | None:
    trials, rounds = analysis.included.dropna(subset="gap"), analysis.measured.rounds.frame()
    if trials.empty or rounds.empty:
        return None
    steps = _steps(trials)
    played = _by_round(trials, rounds, "gap", steps)
    last, gaps = len(steps), analysis.measured.ideal_gaps
    ideal = pd.DataFrame({t: (own + own[-1:] * last)[:last] for t, own in gaps.items() if own}).T
    figure, grid = panels(len(analysis.treatments), 2.1, sharey=True)
    drawn = []
    for axes, treatment, style in zip(grid, analysis.treatments, styles(len(grid)), strict=True):
        own = trials[trials["treatment"] == treatment]
        teams, ideals = _team_means(played, own), _team_means(ideal, own)
        drawn += [teams, ideals]
        _curve(axes, steps, teams, style["color"])
        axes.plot(steps, ideals.mean(), "k--", linewidth=1.1, label="Ideal agents")
        unit = analysis.planned[treatment].parts.timing.unit
        axes.set(title=wrapped(short(treatment), 26), xlabel=unit.capitalize())
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        if (spec := axes.get_subplotspec()) and spec.is_first_col():
            axes.set_ylabel("Gap to the optimum")
    _fit_y_axis(grid[0], drawn)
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
    played = played.reindex(trials["trial"], columns=range(len(moments))).ffill(axis=1)
    # Before the first award the value is 0.
    played = played.T.fillna(np.sign(trials.set_index("trial")["optimum"])).T
    return _overlaid_curves(
        analysis, trials, played, moments, "Seconds of play", "Gap to the optimum"
    )


@house_style()
def awareness(analysis: Analysis) -> Figure | None:
    trials, rounds = analysis.included, analysis.measured.rounds.frame()
    if rounds.empty or not (trials["awareness"] < 1).any():
        return None
    steps = _steps(trials)
    played = _by_round(trials, rounds, "awareness", steps)
    return _overlaid_curves(analysis, trials, played, steps, "Round", "Agreement between copies")


def _steps(trials: pd.DataFrame) -> Numbers:
    """Return the round numbers up to the one by which 95% of the trials had ended."""
    return np.arange(1.0, max(trials["rounds"].quantile(0.95, interpolation="higher"), 2) + 1)


def _by_round(
    trials: pd.DataFrame, rounds: pd.DataFrame, measure: str, steps: Numbers
) -> pd.DataFrame:
    """Return a table of trials by rounds. A trial keeps its last value after it has ended."""
    early = rounds[rounds["round"] <= len(steps)]
    table = early.pivot_table(index="trial", columns="round", values=measure)
    table = table.reindex(trials["trial"], columns=range(1, len(steps) + 1)).ffill(axis=1)
    return table.T.fillna(trials.set_index("trial")[measure]).T


def _team_means(by_trial: pd.DataFrame, trials: pd.DataFrame) -> pd.DataFrame:
    own = trials.set_index("trial")
    return by_trial.reindex(own.index).groupby([own[key] for key in TEAM]).mean()


def _overlaid_curves(
    analysis: Analysis,
    trials: pd.DataFrame,
    by_trial: pd.DataFrame,
    at: Numbers,
    across: str,
    up: str,
) -> Figure:
    """Draw a curve for each treatment, on one pair of axes."""
    figure = Figure((WIDTH * 0.85, 3.1), layout="constrained")
    axes, names = figure.subplots(), analysis.treatments
    drawn = [_team_means(by_trial, trials[trials["treatment"] == name]) for name in names]
    marked = max(len(at) // 6, 1)
    for name, teams, style in zip(names, drawn, styles(len(names)), strict=True):
        _curve(axes, at, teams, style.pop("color"), label=short(name), markevery=marked, **style)
    axes.set(xlabel=across, ylabel=up)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    _fit_y_axis(axes, drawn)
    legend_below(figure)
    return figure


def _curve(axes: Axes, at: Numbers, teams: pd.DataFrame, colour: str, **line: Any) -> None:
    mean, low, high = bounded_means((teams[column] for column in teams), (0, 1))
    axes.fill_between(at, low, high, color=colour, alpha=0.18, linewidth=0)
    axes.plot(at, mean, color=colour, linewidth=1.6, **line)


def _fit_y_axis(axes: Axes, drawn: Sequence[pd.DataFrame]) -> None:
    """Fit the y axis to the teams' values. A wide band from few teams may run off the axes."""
    teams = pd.concat(drawn)
    least, most = teams.min().min(), teams.max().max()
    margin = 0.04 * (most - least) or 0.01
    axes.set_ylim(least - margin, most + margin)
    axes.yaxis.set_major_formatter(per_cent)
