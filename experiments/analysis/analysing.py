"""An analysis: one or more sessions' logs, measured and compared."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from auction_core.delays import UnitCosts
from auction_core.errors import InputError
from experiments.analysis import human_delays
from experiments.analysis.comparisons import TEAM, Factors, compare, interactions, learning
from experiments.analysis.inference import Numbers
from experiments.analysis.measures.scales import reliability
from experiments.analysis.measuring import Measured
from experiments.analysis.sheets import Sheet
from experiments.records.columns import factor_column
from experiments.records.logs import SessionLog
from experiments.studies.measures import COMPARED, SURVEY
from experiments.studies.study import Study, load_study

_PLAYS = 2000
"""Roughly how many trials are played again to attribute losses, unless there are more trials."""
_MOST_REPLAYS = 30


@dataclass(frozen=True)
class Analysis:
    studies: dict[str, Study]
    """By the name of each session. The first one's settings rule the analysis."""
    seeds: dict[str, int]
    simulated: bool
    measured: Measured

    @property
    def study(self) -> Study:
        return next(iter(self.studies.values()))

    @cached_property
    def factors(self) -> Factors:
        treatments = [t for study in self.studies.values() for t in study.treatments]
        levels = {
            f: [*dict.fromkeys(t.levels[f] for t in treatments)] for f in treatments[0].levels
        }
        return Factors(levels, self.study.within)

    @cached_property
    def trials(self) -> pd.DataFrame:
        """All of them, with the reason where one is excluded."""
        trials = self.measured.trials.frame()
        return trials.assign(**_speedups(trials.assign(puzzle=self.measured.puzzles), self.factors))

    @cached_property
    def included(self) -> pd.DataFrame:
        return self.trials[self.trials["excluded"].isna()]

    @cached_property
    def treatments(self) -> list[str]:
        """Those with a trial that is analysed, in the study's order."""
        names = dict.fromkeys(t.name for study in self.studies.values() for t in study.treatments)
        played = set(self.included["treatment"])
        return [name for name in names if name in played]

    @cached_property
    def observed(self) -> pd.DataFrame:
        closing = self.measured.closing.frame()
        return (
            pd.concat([self.included, closing], ignore_index=True)
            if len(closing)
            else self.included
        )

    def team_means(self, treatment: str, measure: str) -> Numbers:
        """A survey at the end counts for each of a team's treatments."""
        observed = self.observed
        own = observed["treatment"] == treatment
        played = own.groupby([observed[key] for key in TEAM]).transform("any")
        rows = observed[own | (played & observed["treatment"].isna())]
        return rows.groupby(TEAM)[measure].mean().dropna().to_numpy(float)

    @cached_property
    def occupants(self) -> dict[tuple[str, str], pd.DataFrame]:
        """The seats' measures, for each treatment's "People" and "Agents" who made a move."""
        seats = self.measured.seats.frame()
        groups = {
            (treatment, who): seats[(seats["treatment"] == treatment) & (seats["actor"] == actor)]
            for treatment in self.treatments
            for actor, who in (("human", "People"), ("agent", "Agents"))
        }
        return {key: own[own["moves"] > 0] for key, own in groups.items() if own["moves"].any()}

    @property
    def measures(self) -> list[str]:
        """The primary ones first."""
        surveys = [name for name in self.observed if str(name).startswith(SURVEY)]
        return [*dict.fromkeys([*self.study.file.analysis.primary, *COMPARED, *map(str, surveys)])]

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        primary = self.study.file.analysis.primary
        return compare(self.observed, self.factors, self.measures, primary, every_pair=True)

    @cached_property
    def interactions(self) -> pd.DataFrame:
        return interactions(self.observed, self.factors, self.study.file.analysis.primary)

    @property
    def primary(self) -> pd.DataFrame:
        """Each level against its factor's first, on the primary measures."""
        return self.comparisons[self.comparisons["role"] == "primary"]

    @cached_property
    def learning(self) -> pd.DataFrame:
        return learning(self.included, self.measures)

    @cached_property
    def scales(self) -> Sheet:
        sheet = Sheet("survey", "scale", "after_trial")
        for (survey, scale, number), teams in self.measured.occasions.items():
            sheet.add({"survey": survey, "scale": scale, "after_trial": number}, reliability(teams))
        return sheet

    @property
    def modelled(self) -> str:
        """Whom models are fitted to: people, or for want of any, the agents."""
        return "human" if self.measured.efforts["human"] else "agent"

    @cached_property
    def costs(self) -> UnitCosts | None:
        efforts = self.measured.efforts[self.modelled]
        return (
            human_delays.fit_costs(efforts) if len(efforts) >= human_delays.FEWEST_MOVES else None
        )

    @cached_property
    def predictions(self) -> list[human_delays.Prediction]:
        return (
            human_delays.predict([*self.measured.matrices.values()], self.costs)
            if self.costs
            else []
        )


def analyse(
    logs: Sequence[SessionLog],
    progress: Callable[[int, int], object] = lambda done, total: None,
    in_depth: bool = True,
) -> Analysis:
    """Pools the sessions. `progress` gets the trials done and their total."""
    named = _named(logs)
    studies = {name: load_study(log.opened.study) for name, log in named.items()}
    total = sum(len(plan.trials) for log in logs for plan in log.state.teams.values())
    first = next(iter(studies.values()))
    seats = max(len(treatment.structure.seats) for treatment in first.treatments)
    replays = min(max(_PLAYS // (total * (seats + 1)), 1), _MOST_REPLAYS) if in_depth else 0
    measured, done = Measured(first.file.analysis, replays), iter(range(1, total + 1))
    for name, log in named.items():
        measured.add(name, log, lambda: progress(next(done), total))
    measured.finish()
    seeds = {name: log.opened.seed for name, log in named.items()}
    return Analysis(studies, seeds, logs[0].opened.simulated, measured)


def _named(logs: Sequence[SessionLog]) -> dict[str, SessionLog]:
    """Raises `InputError` for sessions that cannot be pooled."""
    named, uses, first = dict[str, SessionLog](), Counter[str](), logs[0].opened
    for log in logs:
        code, opened = log.entries[0].session, log.opened
        if any((code, opened) == (each.entries[0].session, each.opened) for each in named.values()):
            raise InputError(f"The session {code} is given twice, so its teams would count twice.")
        if opened.simulated != first.simulated:
            raise InputError("Simulated teams cannot be pooled with real ones. Analyse them apart.")
        if (set(opened.factors), set(opened.within)) != (set(first.factors), set(first.within)):
            raise InputError(
                f"The session {code} has other factors than {logs[0].entries[0].session}. "
                "Pool only sessions of one design."
            )
        uses[code] += 1
        named[code if uses[code] == 1 else f"{code}-{uses[code]}"] = log
    return named


def _speedups(trials: pd.DataFrame, factors: Factors) -> dict[str, "pd.Series[float]"]:
    """Against the planners who completed the same trial and matrix, at the same other levels."""
    shaping = ("structure", "dms")
    keys = ["puzzle", *(factor_column(f) for f in factors.levels if f not in shaping)]
    seconds = trials["seconds"].where(
        trials["excluded"].isna() & trials["ended"].isin(["optimal", "wrong"])
    )
    alone = seconds.where(trials["structure"] == "centralized")
    speedup = alone.groupby([trials[key] for key in keys]).transform("mean") / seconds.where(
        seconds > 0
    )
    return {"speedup": speedup, "efficiency": speedup / trials["dms"]}
