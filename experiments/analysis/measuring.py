"""Measuring whole sessions, team by team, into tables."""

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from auction_core.game.events import ModelCalled
from auction_core.game.setup import Setup
from auction_core.problem import Problem
from experiments.analysis.demographics import Demographics
from experiments.analysis.exclusions import exclusion
from experiments.analysis.human_delays import Effort
from experiments.analysis.measures import beliefs, decisions, scales
from experiments.analysis.measures.advice import advice_taking
from experiments.analysis.measures.cohesion import (
    Tempo,
    beyond_ideal_play,
    cohesion,
    displacements,
    tempo,
    tempo_alignment,
)
from experiments.analysis.measures.convergence import (
    convergence,
    ended,
    gaps_by_round,
    measures_of_state,
)
from experiments.analysis.measures.recovery import measured_stages, recovery
from experiments.analysis.measures.reliance import reliance
from experiments.analysis.measures.talk import messages, model_play
from experiments.analysis.occupants import measure_occupants
from experiments.analysis.sheets import Sheet
from experiments.analysis.timeline import Timeline
from experiments.analysis.values import Missing, Value, difference
from experiments.eventlog.logs import SessionLog
from experiments.eventlog.session_events import SurveyAnswered, TrialScheduled
from experiments.export.columns import factor_column
from experiments.studies.measures import scale_measure
from experiments.studies.schema import AnalysisRules

_OTHER_TEAMS = 10
"""The number of other teams with which a trial's tempo is compared."""
_SAMPLE_MATRICES = 6
_AVERAGED = ("regret", "overbid", "response_ms")

Occasion = tuple[str, str, int | None]
"""A survey, one of its scales, and the trial after which it was answered."""


class _Predicted(NamedTuple):
    """How well a trial's members and the public rules predicted the same moves."""

    row: int
    is_analysed: bool
    accuracy: Value
    of_rules: dict[str, float]


class _AnalysedTrial(NamedTuple):
    """A trial that is analysed."""

    row: int
    counted: int
    """The trial's number among the team's trials, without practice."""
    scheduled: TrialScheduled


class Measured:
    """The tables that are kept of the logs. Each team's logs are dropped once they are measured."""

    def __init__(self, rules: AnalysisRules, replays: int = 0) -> None:
        """With no `replays`, only trials are measured: not their seats, rounds or moves."""
        self.rules, self.replays = rules, replays
        self.trials = Sheet(
            "trial", "session", "team", "number", "counted", "treatment", "excluded"
        )
        self.rounds = Sheet("trial", "round")
        self.stages = Sheet("trial", "stage", "change", "ended")
        """The stages of the trials that have changes."""
        self.messages = Sheet("trial", "seq", "seat", "writer", "answers_seat", "answers_writer")
        self.models: dict[str, set[tuple[str, str]]] = defaultdict(set)
        """For each treatment, the models that were called, each with its prompt's version."""
        self.moves = Sheet("trial", "seq")
        self.seats = Sheet("session", "team", "treatment", "seat", "participant", "actor")
        self.agents = Sheet("session", "team", "seat", "participant", "actor")
        self.team_scales = Sheet("session", "team", "trial", "survey", "scale")
        self.closing = Sheet("session", "team")
        """The surveys at the end, which belong to a team and to none of its trials."""
        self.occasions: dict[Occasion, dict[str, list[list[scales.Response]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        """For each treatment, the responses of each of its teams."""
        self.late_surveys = 0
        self.demographics = Demographics()
        self.inattentive = 0
        """The number of people whose survey answers are left out for a failed attention check."""
        self.best_rules: dict[str, str] = {}
        """For each treatment, the public rule that predicted its teammates' moves best."""
        self._predictions: dict[str, list[_Predicted]] = defaultdict(list)
        self.displaced = Counter[tuple[str, int, int]]()
        self.ideal_gaps: dict[int, list[float]] = {}
        self.efforts: dict[str, list[Effort]] = defaultdict(list)
        self.matrices: dict[object, Setup] = {}
        self.people = Counter[str]()
        self.puzzles: list[int] = []
        """For each trial, a number shared by those with its matrix and its place in the order."""
        self._puzzles: dict[tuple[int, Problem], int] = {}
        self._tempos: dict[tuple[str, int], list[tuple[int, Tempo]]] = defaultdict(list)
        self._offset = 0

    def add(self, name: str, log: SessionLog, advance: Callable[[], object] = lambda: None) -> None:
        """Measure a session. Its trials' numbers continue from those of the sessions before."""
        kept: dict[int, _AnalysedTrial] = {}
        for team, logs in groupby(log.trials, key=lambda trial: trial.scheduled.team):
            included, plan = [], log.state.teams[team]
            practice = sum(scheduled.practice for scheduled in plan.trials)
            for trial in map(Timeline, logs):
                scheduled = trial.log.scheduled
                counted, excluded = scheduled.number - practice, exclusion(trial, self.rules)
                row = self._add_trial(name, trial, counted, excluded)
                if not excluded:
                    included.append(trial)
                    kept[scheduled.trial] = _AnalysedTrial(row, counted, scheduled)
                advance()
            if self.replays and included:
                labels = {"session": name, "team": team}
                measure_occupants(included, plan, labels, self.replays, self.seats, self.agents)
        self._add_surveys(name, log, kept)
        self.people.update(p.released or p.final_status for p in log.state.people.values())
        self._offset += sum(len(plan.trials) for plan in log.state.teams.values())

    def finish(self) -> None:
        """Add what needs other teams: the tempo of pseudo-teams, and the best public rule."""
        for alike in self._tempos.values():
            for index, (row, own) in enumerate(alike):
                # Teams were given their treatments at random, so the next ones are a random draw.
                count = min(_OTHER_TEAMS, len(alike) - 1)
                others = [alike[(index + step + 1) % len(alike)][1] for step in range(count)]
                self.trials.set(row, tempo_alignment(own, others))
        for treatment, predicted in self._predictions.items():
            self._set_against_best_rule(treatment, predicted)

    def _set_against_best_rule(self, treatment: str, predicted: list[_Predicted]) -> None:
        """Compare each trial's accuracy with that of the treatment's best public rule.

        The rule is chosen over the whole treatment, because in a single trial luck would choose it.
        """
        totals = Counter[str]()
        for trial in predicted:
            totals.update(trial.of_rules if trial.is_analysed else {})
        if totals:
            self.best_rules[treatment] = totals.most_common(1)[0][0]
        for row, _, accuracy, of_rules in predicted:
            lacking = Missing("nobody predicted a teammate's next move")
            rule = of_rules.get(self.best_rules.get(treatment, ""), lacking)
            excess = difference(accuracy, rule) if of_rules else lacking
            self.trials.set(row, {"model_rule": rule, "model_excess": excess})

    def _add_trial(self, name: str, trial: Timeline, counted: int, excluded: str | None) -> int:
        """Measure a trial, and return its row."""
        scheduled, end = trial.log.scheduled, trial.end
        serial = self._offset + scheduled.trial
        labels = {
            **{"trial": serial, "session": name, "team": scheduled.team},
            **{"number": scheduled.number, "counted": None if scheduled.practice else counted},
            **{"treatment": scheduled.treatment, "excluded": excluded},
            **{factor_column(factor): level for factor, level in scheduled.levels.items()},
            **{"structure": end.setup.structure.kind, "dms": end.setup.structure.dms},
            "timing": end.settings.timing,
            "ended": ended(end),
        }
        moves = [(d, decisions.decision_measures(d)) for d in trial.decisions if d.is_choice]
        studied = [each for decision, each in moves if trial.is_by_subject(decision.moved)]
        measures = convergence(trial) | cohesion(trial) | beliefs.predictions(trial)
        measures |= decisions.means(studied, _AVERAGED)
        measures |= beyond_ideal_play(trial) | beliefs.knowledge(trial)
        stages = list(measured_stages(trial)) if end.setup.later else []
        measures |= recovery(stages) | reliance(trial) | advice_taking(trial) | model_play(trial)
        for sent, own in messages(trial):
            self.messages.add({"trial": serial, **sent}, own)
        calls = (e.event.call for e in trial.log.entries if isinstance(e.event, ModelCalled))
        self.models[scheduled.treatment].update((call.model, call.prompt_version) for call in calls)
        for result, own in stages:
            about = {"change": result.stage.name_of_change or None, "ended": result.ending}
            self.stages.add({"trial": serial, "stage": result.stage.number, **about}, own)
        if labels["ended"] == "unfinished":
            measures = dict.fromkeys(measures, Missing("the trial was not played to its end"))
        row = self.trials.add(labels, measures)
        self._predictions[scheduled.treatment].append(
            _Predicted(
                row, not excluded, measures["model_accuracy"], beliefs.rule_accuracies(trial)
            )
        )
        puzzle = self._puzzles.setdefault((counted, end.setup.problem), len(self._puzzles))
        self.puzzles.append(puzzle)
        if not excluded:
            self._tempos[scheduled.treatment, puzzle].append((row, tempo(trial)))
        if self.replays:
            for at, state in trial.rounds:
                self.rounds.add(
                    {"trial": serial, "round": state.round, "seconds": at},
                    measures_of_state(state) | {"stage": state.stage.number},
                )
            for decision, each in moves:
                moved = decision.moved
                who = {
                    "round": decision.before.round,
                    "seat": decision.seat,
                    "actor": moved.actor,
                }
                move = self.moves.add({"trial": serial, "seq": decision.seq, **who}, each)
                self.moves.set(move, {"player": decision.player})
            if not excluded:
                self._keep_for_the_report(serial, trial, f"{name}/{scheduled.team}")
        return row

    def _keep_for_the_report(self, serial: int, trial: Timeline, team: str) -> None:
        setup, treatment = trial.end.setup, trial.log.scheduled.treatment
        self.displaced.update((treatment, by, of) for _, by, of in displacements(trial.end))
        gaps = gaps_by_round(trial.ideal)
        self.ideal_gaps[serial] = [each for each in gaps if not isinstance(each, Missing)]
        for decision in trial.decisions:
            if decision.is_choice and decision.picked:
                self.efforts[decision.moved.actor].append(Effort.of(decision, team))
        if len(self.matrices) < _SAMPLE_MATRICES:
            self.matrices[setup.problem] = setup

    def _add_surveys(self, name: str, log: SessionLog, kept: dict[int, _AnalysedTrial]) -> None:
        """Add the surveys that belong to analysed trials and teams."""
        teams = {each.scheduled.team: each.scheduled for each in kept.values()}
        self.demographics.add(log, teams)
        self.inattentive += len(log.inattentive)
        grouped = defaultdict(list)
        for response in scales.responses(log):
            if response.trial in kept or (response.trial is None and response.team in teams):
                grouped[response.team, response.trial, response.survey, response.scale].append(
                    response
                )
        for (team, serial, survey, scale), members in grouped.items():
            measures, labels = scales.team_scale(members), {"session": name, "team": team}
            about = {"trial": serial and self._offset + serial, "survey": survey, "scale": scale}
            self.team_scales.add(labels | about, measures)
            levels = (kept[serial].scheduled if serial else teams[team]).levels
            levels = {f: v for f, v in levels.items() if serial or f not in log.opened.within}
            occasion = survey, scale, kept[serial].counted if serial else None
            self.occasions[occasion][repr(levels)].append(members)
            mean = {scale_measure(survey, scale): measures["mean"]}
            if serial:
                self.trials.set(kept[serial].row, mean)
            else:
                self.closing.add(labels | {factor_column(f): v for f, v in levels.items()}, mean)
        self.late_surveys += sum(
            bool(entry.event.late)
            for entry in log.entries
            if isinstance(entry.event, SurveyAnswered)
        )
