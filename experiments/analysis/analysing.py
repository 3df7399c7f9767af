"""An analysis: one or more sessions' logs, measured and compared."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from auction_core.delays import UnitCosts
from auction_core.errors import InputError
from experiments.analysis import human_delays
from experiments.analysis.comparisons import Comparisons
from experiments.analysis.estimates import Estimates, Result
from experiments.analysis.factors import TEAM, Factors
from experiments.analysis.inference import Numbers
from experiments.analysis.measures.scales import reliability
from experiments.analysis.measuring import Measured
from experiments.analysis.sampling import Sampling, SessionPlan, sampling_of, with_design
from experiments.analysis.sheets import Sheet
from experiments.eventlog.logs import SessionLog
from experiments.export.columns import factor_column
from experiments.studies.measures import COMPARED, SURVEY
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

_PLAYS = 2000
"""Roughly how many trials are played again to attribute losses, unless there are more trials."""
_MOST_REPLAYS = 30
PLAYERS = {"People": "human", "Agents": "agent", "Models": "model"}
_LATER_COLUMNS = (
    *("excess_churn", "excess_reciprocity", "excess_participation_gini", "model_agreement"),
    *("knowledge", "knowledge_agreement", "model_rule", "model_excess"),
    *("recovery_gap", "recovery_rounds", "recovery_seconds", "disturbance"),
    *("reliance_before", "reliance_after", "reliance_change"),
    *("follows_good_advice", "follows_bad_advice", "following_after_error"),
    *("fallback_share", "legal_replies"),
)
"""These columns go last in the table of trials, so that those of version 0.1 keep their places."""


@dataclass(frozen=True)
class Analysis:
    sessions: dict[str, SessionPlan]
    """The sessions by name. The analysis follows the settings of the first session's study."""
    simulated: bool
    measured: Measured

    @property
    def studies(self) -> dict[str, Study]:
        return {name: session.study for name, session in self.sessions.items()}

    @property
    def sampling(self) -> Sampling:
        return sampling_of(list(self.sessions.values()))

    @cached_property
    def planned(self) -> dict[str, Treatment]:
        """The treatments of all sessions, by name."""
        planned: dict[str, Treatment] = {}
        for study in self.studies.values():
            planned |= {t.name: t for t in study.treatments if t.name not in planned}
        return planned

    @property
    def study(self) -> Study:
        return next(iter(self.studies.values()))

    @cached_property
    def factors(self) -> Factors:
        treatments = list(self.planned.values())
        levels = {
            f: [*dict.fromkeys(t.levels[f] for t in treatments)] for f in treatments[0].levels
        }
        return Factors(levels, self.study.within)

    @cached_property
    def trials(self) -> pd.DataFrame:
        """All trials. An excluded trial has the reason in the column `excluded`."""
        trials = self.measured.trials.frame()
        trials = trials.assign(
            **_speedups(trials.assign(puzzle=self.measured.puzzles), self.factors)
        )
        return trials[
            [
                *(c for c in trials if c not in _LATER_COLUMNS),
                *(c for c in _LATER_COLUMNS if c in trials),
            ]
        ]

    @cached_property
    def included(self) -> pd.DataFrame:
        return self.trials[self.trials["excluded"].isna()]

    @cached_property
    def treatments(self) -> list[str]:
        """The treatments that have an analysed trial, in the study's order."""
        played = set(self.included["treatment"])
        return [name for name in self.planned if name in played]

    @cached_property
    def observed(self) -> pd.DataFrame:
        """The analysed trials and the surveys at the end, each with its place in the design."""
        rows, closing = self.included, self.measured.closing.frame()
        rows = rows.assign(puzzle=[self.measured.puzzles[row] + 1 for row in rows.index])
        rows = pd.concat([rows, closing], ignore_index=True) if len(closing) else rows
        return with_design(rows, self.sessions, self.factors)

    @property
    def has_common_matrices(self) -> bool:
        """Whether all treatments met the same matrices. They do not if their benefits differ."""
        return bool(self.observed.groupby("matrix")["puzzle"].nunique().max() <= 1)

    @cached_property
    def estimates(self) -> Estimates:
        return Estimates(self.observed, self.factors, self.sampling)

    def mean(self, treatment: str, measure: str) -> Result | None:
        return self.estimates.mean(measure, self.planned[treatment].levels)

    def team_means(self, treatment: str, measure: str) -> Numbers:
        """Return each team's mean in a treatment.

        A final survey counts for all of its treatments.
        """
        observed = self.observed
        own = observed["treatment"] == treatment
        played = own.groupby([observed[key] for key in TEAM]).transform("any")
        rows = observed[own | (played & observed["treatment"].isna())]
        return rows.groupby(TEAM)[measure].mean().dropna().to_numpy(float)

    @cached_property
    def occupants(self) -> dict[tuple[str, str], pd.DataFrame]:
        """The seats' measures, for each treatment and each kind of player that made a move."""
        seats = self.measured.seats.frame()
        groups = {
            (treatment, who): seats[(seats["treatment"] == treatment) & (seats["actor"] == actor)]
            for treatment in self.treatments
            for who, actor in PLAYERS.items()
        }
        return {key: own[own["moves"] > 0] for key, own in groups.items() if own["moves"].any()}

    def trial_means_of(self, treatment: str, who: str) -> pd.DataFrame:
        """Return each trial's means over the moves of one kind of player.

        This is how a trial's own regret is weighted, so that all figures of it agree.
        """
        trials, moves = self.included.set_index("trial"), self.measured.moves.frame()
        moves = moves[moves["player"] == PLAYERS[who]]
        means = moves.groupby("trial")[["regret", "overbid", "response_ms"]].mean()
        return means.join(trials.loc[trials["treatment"] == treatment, TEAM], how="inner")

    @property
    def measures(self) -> list[str]:
        """The names of all measures, with the primary ones first."""
        surveys = [name for name in self.observed if str(name).startswith(SURVEY)]
        return [*dict.fromkeys([*self.study.primary, *COMPARED, *map(str, surveys)])]

    @cached_property
    def _compared(self) -> Comparisons:
        treatments = [self.planned[name] for name in self.treatments]
        return Comparisons(self.estimates, treatments, self.measures, self.study.primary)

    @property
    def comparisons(self) -> pd.DataFrame:
        return self._compared.differences

    @property
    def interactions(self) -> pd.DataFrame:
        return self._compared.interactions

    @property
    def primary(self) -> pd.DataFrame:
        """The comparisons of each level with its factor's first level, on the primary measures."""
        return self.comparisons[self.comparisons["role"] == "primary"]

    @property
    def learning(self) -> pd.DataFrame:
        return self._compared.learning

    @cached_property
    def scales(self) -> Sheet:
        sheet = Sheet("survey", "scale", "after_trial")
        for (survey, scale, number), treatments in self.measured.occasions.items():
            labels = {"survey": survey, "scale": scale, "after_trial": number}
            sheet.add(labels, reliability(list(treatments.values())))
        return sheet

    @property
    def modelled(self) -> str:
        """The actor to whom models are fitted: people, or agents if no person made a move."""
        return "human" if self.measured.efforts["human"] else "agent"

    @cached_property
    def costs(self) -> UnitCosts | None:
        efforts = self.measured.efforts[self.modelled]
        return (
            human_delays.fit_costs(efforts) if len(efforts) >= human_delays.FEWEST_MOVES else None
        )

    @cached_property
    def predictions(self) -> list[human_delays.Prediction]:
        if not self.costs:
            return []
        matrices = [*self.measured.matrices.values()]
        return human_delays.predict(matrices, self.costs, self.refitted_costs)

    @cached_property
    def refitted_costs(self) -> list[UnitCosts]:
        return human_delays.refitted_costs(self.measured.efforts[self.modelled])


def analyse(
    logs: Sequence[SessionLog],
    progress: Callable[[int, int], object] = lambda done, total: None,
    in_depth: bool = True,
) -> Analysis:
    """Pool the sessions and measure them.

    `progress` gets the number of trials done and the total.
    """
    named = _named(logs)
    studies = {name: log.study for name, log in named.items()}
    total = sum(len(plan.trials) for log in logs for plan in log.state.teams.values())
    first = next(iter(studies.values()))
    seats = max(len(treatment.structure.seats) for treatment in first.treatments)
    replays = min(max(_PLAYS // (total * (seats + 1)), 1), _MOST_REPLAYS) if in_depth else 0
    measured, done = Measured(first.file.analysis, replays), iter(range(1, total + 1))
    for name, log in named.items():
        measured.add(name, log, lambda: progress(next(done), total))
    measured.finish()
    sessions = {
        name: SessionPlan(studies[name], log.opened.seed, log.opened.teams_before)
        for name, log in named.items()
    }
    return Analysis(sessions, logs[0].opened.simulated, measured)


def _named(logs: Sequence[SessionLog]) -> dict[str, SessionLog]:
    """Give each session a unique name. Raises `InputError` if the sessions cannot be pooled."""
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
    """Return each trial's speedup and efficiency against centralized trials.

    Those are the completed ones with the same number, matrix and levels of the other factors.
    """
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
