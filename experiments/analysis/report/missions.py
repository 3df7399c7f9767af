"""The report's figure and table of missions that change."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.analysis.analysing import Analysis
from experiments.analysis.factors import TEAM
from experiments.analysis.measures.recovery import RECOVERY
from experiments.analysis.report.drawing import (
    GREY,
    WIDTH,
    house_style,
    legend_below,
    per_cent,
    styles,
)
from experiments.analysis.report.wording import short

_SHOWN_SHARE = 0.9
"""A stage is drawn up to the round by which this share of its teams had ended it."""
_MOST_PANELS = 6
_PLAIN = ("gap", "rounds", "seconds")


def stage_means(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """Yield for each treatment and stage the mean over teams of each team's mean."""
    stages = _of_analysed_trials(analysis, analysis.measured.stages.frame())
    for treatment in analysis.treatments:
        for stage, own in stages[stages["treatment"] == treatment].groupby("stage"):
            teams = own.groupby(TEAM)[[*_PLAIN, *RECOVERY]].mean()
            about = {"treatment": treatment, "stage": stage, "teams": len(teams)}
            yield (
                about
                | {"change": own["change"].fillna("").iloc[0]}
                | {name: teams[name].mean() for name in (*_PLAIN, *RECOVERY)}
            )


@house_style()
def mission(analysis: Analysis) -> Figure | None:
    """Draw a panel for each list of changes, with a curve for each treatment that has it."""
    stages = _of_analysed_trials(analysis, analysis.measured.stages.frame())
    rounds = analysis.measured.rounds.frame()
    if stages.empty or rounds.empty:
        return None
    alike = defaultdict(list)
    for name in (each for each in analysis.treatments if each in set(stages["treatment"])):
        alike[analysis.planned[name].file.changes].append(name)
    groups = list(alike.values())[:_MOST_PANELS]
    figure = Figure((WIDTH, 2.8 * len(groups) + 0.4), layout="constrained")
    looks = dict(zip(analysis.treatments, styles(len(analysis.treatments)), strict=True))
    for axes, names in zip(figure.subplots(len(groups), squeeze=False).flat, groups, strict=True):
        _draw(axes, stages[stages["treatment"].isin(names)], rounds, looks)
    legend_below(figure)
    return figure


def _draw(
    axes: Axes, stages: pd.DataFrame, rounds: pd.DataFrame, looks: dict[str, dict[str, Any]]
) -> None:
    """Teams reach a change in different rounds, so their stages are aligned at its start."""
    start, ticks = 0, []
    for stage, own in stages.groupby("stage"):
        length = max(int(own["rounds"].quantile(_SHOWN_SHARE, interpolation="higher")), 1)
        played = rounds[(rounds["stage"] == stage) & rounds["trial"].isin(own["trial"])]
        steps = played.assign(step=played.groupby("trial").cumcount() + 1)
        gaps = steps.pivot_table(index="trial", columns="step", values="gap")
        gaps = gaps.reindex(own["trial"], columns=range(1, length + 1)).ffill(axis=1)
        trials = own.set_index("trial")
        gaps = gaps.T.fillna(trials["gap"]).T
        for name, of_treatment in trials.groupby("treatment"):
            teams = gaps.loc[of_treatment.index].groupby([of_treatment[key] for key in TEAM]).mean()
            at, look = start + np.arange(1, length + 1), looks[str(name)]
            axes.plot(at, 1 - teams.mean(), label=short(str(name)), markevery=[-1], **look)
        if change := own["change"].fillna("").iloc[0]:
            axes.axvline(start + 0.5, color=GREY, linestyle="--", linewidth=0.9)
            place = axes.get_xaxis_transform()
            axes.text(
                start + 0.7, 0.02, change, transform=place, rotation=90, fontsize=7, va="bottom"
            )
        ticks.append((start + (length + 1) / 2, f"{stage}\n({length})"))
        start += length
    axes.set_xticks(*zip(*ticks, strict=True))
    axes.set(xlabel="Stage (rounds shown)", ylabel="Value, as a share of the optimum")
    axes.yaxis.set_major_formatter(per_cent)
    axes.grid(axis="x", visible=False)


def _of_analysed_trials(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    return table.join(
        analysis.included.set_index("trial")[["treatment", *TEAM]], on="trial", how="inner"
    )
