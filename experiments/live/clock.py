"""The moments that a trial's waits are counted from, as a fold of its log."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from msgspec import Struct
from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.state import State


class Clock(Struct, frozen=True):
    latest: datetime
    """The time of the latest event."""
    first_arrival: datetime
    trial_start: datetime
    phase_start: datetime
    last_move: Mapping[int, datetime] = {}
    departure: Mapping[int, datetime] = {}


def start_clock(at: datetime) -> Clock:
    return Clock(at, at, at, at)


def tick(clock: Clock, before: State, event: events.Event, at: datetime) -> Clock:
    """The clock after an event that met the state `before`."""
    match event:
        case events.Moved(post=post):
            return replace(clock, latest=at, last_move={**clock.last_move, post.seat: at})
        case events.RoundOpened(1):
            return replace(clock, latest=at, trial_start=at, phase_start=at)
        case events.RoundOpened() | events.RevisionOpened():
            return replace(clock, latest=at, phase_start=at)
        case events.Joined() if not before.connections:
            return replace(clock, latest=at, first_arrival=at)
        case events.Left(seat):
            return replace(clock, latest=at, departure={**clock.departure, seat: at})
        case events.Interrupted(seconds):
            lost = timedelta(seconds=seconds)
            return Clock(
                at,
                clock.first_arrival + lost,
                clock.trial_start + lost,
                clock.phase_start + lost,
                {seat: moment + lost for seat, moment in clock.last_move.items()},
                {seat: moment + lost for seat, moment in clock.departure.items()},
            )
    return replace(clock, latest=at)
