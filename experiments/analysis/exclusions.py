"""Which trials are left out of an analysis, and why."""

from statistics import fmean

from experiments.analysis.timeline import Decision, Timeline
from experiments.studies.schema import AnalysisRules

STOPPED, RUNNING = "stopped by the experimenter", "still running"


def exclusion(trial: Timeline, rules: AnalysisRules) -> str | None:
    end = trial.end
    if end.round == 0:
        return "never started"
    if trial.log.scheduled.practice:
        return "practice"
    if not end.ending or end.ending == "stopped":
        return STOPPED if end.ending else RUNNING
    stood_in = [_is_by_stand_in(d) for d in trial.decisions if d.seat in end.setup.people]
    return "agents played for people" if stood_in and fmean(stood_in) > rules.most_absent else None


def _is_by_stand_in(decision: Decision) -> bool:
    """Whether the trial's agent made the move, for someone who was away, gone or out of time."""
    state, cause = decision.before, decision.moved.cause
    if cause == "deadline":
        return state.setup.pacing.on_deadline == "agent"
    return cause == "absence" or state.is_played_for(decision.seat)
