"""A whole session with agents in every seat, on a clock that never waits."""

from collections.abc import Iterator
from datetime import UTC, datetime

from auction_core.game.events import TrialOpened
from experiments.live.table import Table
from experiments.records.entries import FORMAT, Entry
from experiments.records.logs import SessionLog, TrialLog, scheduled_trials
from experiments.sessions.planning import opening_events
from experiments.studies.schedule import Schedule

START = datetime(2000, 1, 1, tzinfo=UTC)
"""Simulated time begins here, so that a seed gives the same bytes on any day."""


def simulate(schedule: Schedule, teams: int) -> SessionLog:
    """The logs of a simulated session. Each trial is played when it is asked for."""
    code = f"simulated-{schedule.seed}"
    unmanned = (trial.without_people() for trial in schedule.trials(teams))
    opening = opening_events(schedule, unmanned, "simulation")
    own = [Entry(FORMAT, code, None, seq, START, event) for seq, event in enumerate(opening, 1)]

    def play() -> Iterator[TrialLog]:
        now = START
        for planned, scheduled in zip(schedule.trials(teams), scheduled_trials(own), strict=True):
            now = START if planned.number == 1 else now
            opened = TrialOpened(planned.without_people().setup)
            table = Table.opened(now, opened)
            entries = [Entry(FORMAT, code, planned.serial, 1, now, opened)]
            while (due := table.due_at) is not None:
                now, first = due, table.seq + 1
                table, events = table.attend(now)
                entries += (
                    Entry(FORMAT, code, planned.serial, seq, now, event)
                    for seq, event in enumerate(events, first)
                )
            yield TrialLog(scheduled, entries)

    return SessionLog(own, play())
