"""The events with which a session begins. No Django."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Literal

from auction_core.structures import Structure
from experiments.sessions import events
from experiments.studies.schedule import PlannedTrial, Schedule

Job = Literal["bid", "offer", "coordinate"]


def jobs_of(structure: Structure, seat: int) -> frozenset[Job]:
    """What a seat is asked to do, which is all that its instructions depend on."""
    if seat == structure.coordinator:
        return frozenset({"coordinate"})
    lines = (bidder for bidder in structure.bidders if seat in structure.seats_on[bidder])
    return frozenset("offer" if structure.is_split(bidder) else "bid" for bidder in lines)


def opening_events(
    schedule: Schedule, trials: Iterable[PlannedTrial], purpose: events.Purpose
) -> Iterator[events.SessionEvent]:
    study = schedule.study
    yield events.SessionOpened(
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
            frozenset((t.treatment.name, jobs_of(t.setup.structure, t.seats[member])) for t in own)
            for member in range(len(own[0].seats))
        )
        yield events.TeamPlanned(
            team, tuple(roles.setdefault(b, len(roles) + 1) for b in briefings)
        )
        for t in own:
            name, levels = t.treatment.name, t.treatment.levels
            yield events.TrialScheduled(
                t.serial, team, t.number, name, levels, t.practice, t.seats, t.terms, t.block
            )
