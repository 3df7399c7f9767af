"""The events with which a session begins. This module does not use Django."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from experiments.eventlog import session_events
from experiments.studies.duties import duties_of
from experiments.studies.schedule import PlannedTrial, Schedule


def opening_events(
    schedule: Schedule, trials: Iterable[PlannedTrial], purpose: session_events.Purpose
) -> Iterator[session_events.SessionLogEvent]:
    study = schedule.study
    yield session_events.SessionOpened(
        study.file.title,
        schedule.seed,
        purpose,
        tuple(study.treatments[0].levels),
        tuple(study.within),
        study.file.pay.purse,
        study.source,
        schedule.teams_before,
    )
    roles: dict[object, int] = {}
    for team, grouped in groupby(trials, key=lambda trial: trial.team):
        own = list(grouped)
        briefings = (
            frozenset(
                (t.treatment.name, duties_of(t.setup.structure, t.seats[member])) for t in own
            )
            for member in range(len(own[0].seats))
        )
        yield session_events.TeamPlanned(
            team, tuple(roles.setdefault(b, len(roles) + 1) for b in briefings)
        )
        for t in own:
            name, levels = t.treatment.name, t.treatment.levels
            yield session_events.TrialScheduled(
                t.serial, team, t.number, name, levels, t.practice, t.seats, t.terms, t.block
            )
