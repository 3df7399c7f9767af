"""How a team recovers from each change, set against ideal play from the same position."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.setup import AgentSettings, Pacing
from auction_core.game.state import StageResult, State
from experiments.analysis.measures.convergence import WHOLE, gap
from experiments.analysis.timeline import Timeline, is_timed
from experiments.analysis.values import Measures, Missing, Value, difference, mean_of
from experiments.trials.clock import start_clock
from experiments.trials.snapshot import TrialSnapshot

RECOVERY = ("recovery_gap", "recovery_rounds", "recovery_seconds", "disturbance")
_ANY_TIME = datetime(2000, 1, 1, tzinfo=UTC)


class MeasuredStage(NamedTuple):
    result: StageResult
    measures: Measures


def measured_stages(trial: Timeline) -> Iterator[MeasuredStage]:
    """Yield every stage that the trial reached."""
    entries = enumerate(trial.log.entries)
    firsts = [0, *(i for i, entry in entries if isinstance(entry.event, events.StageOpened))]
    results, before = trial.end.results, None
    for result, first, last in zip(results, firsts, [*firsts[1:], -1], strict=True):
        own: Measures = {
            "value": float(result.value),
            "optimum": float(result.stage.optimum.value),
            "gap": gap(result.value, result.stage.optimum.value),
            "rounds": len(result.history),
            "seconds": trial.times[last] - trial.times[first],
        }
        if before is None:
            own |= dict.fromkeys(RECOVERY, Missing("no change came before this stage"))
        elif not result.history and result.ending in (*WHOLE, "stalled"):
            own |= dict.fromkeys(RECOVERY, Missing("the change left nothing to do"))
        else:
            own |= _against_ideal_play(own, before, result, _opening(trial, first))
        yield MeasuredStage(before := result, own)


def recovery(stages: list[MeasuredStage]) -> Measures:
    """Return the trial's means over its changes."""
    return {name: _mean([stage.measures[name] for stage in stages[1:]]) for name in RECOVERY}


def _mean(values: list[Value]) -> Value:
    reasons = (value.reason for value in values if isinstance(value, Missing))
    known = [value for value in values if not isinstance(value, Missing)]
    return mean_of(known, next(reasons, "the trial had no change"))


def _opening(trial: Timeline, first: int) -> State:
    """Return the state at the start of a stage. An unannounced change has no phase of its own."""
    states = trial.log.states[first:]
    return next((state for state in states if state.open_lines), states[0])


def _against_ideal_play(
    own: Measures, before: StageResult, result: StageResult, opening: State
) -> Measures:
    ideal, seconds = _ideal_stage(opening, result.stage.number)
    baseline: Measures = {
        "ideal_gap": gap(ideal.value, result.stage.optimum.value),
        "ideal_rounds": len(ideal.history),
        "ideal_seconds": seconds,
    }
    if result.ending not in (*WHOLE, "seconds", "stalled"):
        return baseline | dict.fromkeys(RECOVERY, Missing("the stage was cut short"))
    # A team that stalls has stopped bidding, and is not quick.
    stalled = Missing("the team stopped bidding") if result.ending == "stalled" else None
    is_counted = result.ending in WHOLE and ideal.ending in WHOLE
    uncounted = stalled or (None if is_counted else Missing("the stage's seconds ran out"))
    done = {task for change in result.stage.changes for task in change.tasks}
    old = {pair for pair in before.pairs if pair[0] not in done}
    given_up = [pair in ideal.pairs and pair not in result.pairs for pair in old]
    return baseline | {
        "recovery_gap": difference(own["gap"], baseline["ideal_gap"]),
        "recovery_rounds": uncounted or difference(own["rounds"], len(ideal.history)),
        "recovery_seconds": stalled or _rounded(difference(own["seconds"], seconds)),
        "disturbance": mean_of(given_up, "no pair was held that could have stayed"),
    }


def _rounded(seconds: Value) -> Value:
    """A log's times are whole microseconds, so anything finer is an error of rounding."""
    return seconds if isinstance(seconds, Missing) else round(seconds, 6)


def _ideal_stage(opening: State, number: int) -> tuple[StageResult, float]:
    """Play a stage with ideal agents at the study's pace. Return its result and its seconds."""
    agents = AgentSettings(pace=opening.setup.agents.pace)
    state = replace(
        opening,
        setup=replace(opening.setup.with_agents(agents), pacing=Pacing(deadline=None)),
        stage=replace(opening.stage, agents=agents, seat_agents={}),
        presence=dict.fromkeys(opening.presence, "agent"),
        participation={},
        paused=False,
        hurried=False,
    )
    now, seconds = _ANY_TIME, 0.0
    clock = replace(start_clock(now), turn_start=dict.fromkeys(state.presence, now))
    snapshot = TrialSnapshot(1, state, clock)
    while snapshot.state.stage.number == number and (due := snapshot.due_at):
        seconds += max((due - now).total_seconds(), 0) * is_timed(snapshot.state)
        snapshot, _ = snapshot.run_due_actions(now := max(now, due))
    return snapshot.state.results[number - 1], seconds
