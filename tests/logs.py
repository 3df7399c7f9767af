"""Logs for the measures' tests: written move by move, or simulated."""

from datetime import UTC, datetime, timedelta

from auction_core.game.events import TrialOpened
from experiments.analysis.timeline import Timeline
from experiments.eventlog.entries import Entry
from experiments.eventlog.logs import TrialLog
from experiments.eventlog.session_events import TrialScheduled
from experiments.simulation import simulate
from experiments.studies.pay import PayTerms
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study
from experiments.trials.snapshot import TrialSnapshot

NOON = datetime(2030, 1, 1, 12, tzinfo=UTC)


def scripted(setup, *steps):
    """Each step is the seconds since noon, and a command. Agents play the seats that are theirs."""
    table = TrialSnapshot.opened(NOON, opened := TrialOpened(setup))
    entries = [Entry(1, "test", 1, 1, NOON, opened)]
    for seconds, command in steps:
        at = NOON + timedelta(seconds=seconds)
        table, events = table.take(command, at)
        entries += [Entry(1, "test", 1, len(entries) + n, at, e) for n, e in enumerate(events, 1)]
    return Timeline(
        TrialLog(TrialScheduled(1, 1, 1, "default", {}, False, (), PayTerms()), entries)
    )


def simulated(text, teams, seed=1, **files):
    study = load_study(Source("study.toml", f'title = "Test"\n{text}', files))
    return simulate(Schedule(study, seed), teams)
