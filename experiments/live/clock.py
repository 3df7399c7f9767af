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
    paused_at: datetime | None = None
    phase_extra: timedelta = timedelta()
    """Added by the experimenter to the open phase, or to the wait for the start."""
    trial_extra: timedelta = timedelta()


def start_clock(at: datetime) -> Clock:
    return Clock(at, at, at, at)


def tick(clock: Clock, before: State, event: events.Event, at: datetime) -> Clock:
    """The clock after an event that met the state `before`."""
    match event:
        case events.Moved(post=post):
            return replace(clock, latest=at, last_move={**clock.last_move, post.seat: at})
        case events.RoundOpened(1):
            return Clock(at, clock.first_arrival, at, at, departure=clock.departure)
        case events.RoundOpened() | events.RevisionOpened() | events.ProbeOpened():
            return replace(clock, latest=at, phase_start=at, phase_extra=timedelta())
        case events.Joined() if not before.connections:
            return replace(clock, latest=at, first_arrival=clock.paused_at or at)
        case events.Left(seat):
            departure = {**clock.departure, seat: clock.paused_at or at}
            return replace(clock, latest=at, departure=departure)
        case events.Paused():
            return replace(clock, latest=at, paused_at=at)
        case events.Resumed():
            return replace(_shifted(clock, at - (clock.paused_at or at)), latest=at, paused_at=None)
        case events.TimeAdded(seconds):
            more = timedelta(seconds=seconds)
            phase, trial = clock.phase_extra + more, clock.trial_extra + more
            return replace(clock, latest=at, phase_extra=phase, trial_extra=trial)
        case events.Interrupted(seconds) if not clock.paused_at:
            return replace(_shifted(clock, timedelta(seconds=seconds)), latest=at)
    return replace(clock, latest=at)


def _shifted(clock: Clock, lost: timedelta) -> Clock:
    return replace(
        clock,
        first_arrival=clock.first_arrival + lost,
        trial_start=clock.trial_start + lost,
        phase_start=clock.phase_start + lost,
        last_move={seat: moment + lost for seat, moment in clock.last_move.items()},
        departure={seat: moment + lost for seat, moment in clock.departure.items()},
    )
