"""The moments from which a trial's deadlines and waits are counted, computed from its log."""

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
    turn_start: Mapping[int, datetime] = {}
    """When each seat last got something to do, or did one thing of several."""
    departure: Mapping[int, datetime] = {}
    paused_at: datetime | None = None
    phase_extra: timedelta = timedelta()
    """The time that the experimenter has added to the open phase, or to the wait for the start."""
    trial_extra: timedelta = timedelta()
    said_at: tuple[datetime, ...] = ()
    """When each message of the chat was written."""
    stage_start: datetime | None = None
    """When play began after the latest change."""


def start_clock(at: datetime) -> Clock:
    return Clock(at, at, at, at)


def clock_after(
    clock: Clock, before: State, event: events.Event, after: State, at: datetime
) -> Clock:
    clock = replace(clock, latest=at)
    if starting := starting_seats(before, event, after):
        clock = replace(
            clock, turn_start={**clock.turn_start, **dict.fromkeys(starting, clock.paused_at or at)}
        )
    if stops_the_clock(before) and isinstance(event, events.RoundOpened | events.StageOpened):
        read = at - clock.phase_start
        clock = replace(clock, trial_extra=clock.trial_extra + read, stage_start=at, phase_start=at)
    match event:
        case events.StageOpened() if after.notice is before.notice:  # It is unannounced.
            return replace(clock, stage_start=clock.paused_at or at)
        case events.StageOpened():
            return replace(clock, phase_start=clock.paused_at or at, phase_extra=timedelta())
        case events.RoundOpened(1) | events.OpeningProbesOpened():
            started = Clock(at, clock.first_arrival, at, at, clock.turn_start, clock.departure)
            return replace(started, said_at=clock.said_at)
        case (
            events.RoundOpened()
            | events.RevisionOpened()
            | events.ProbeOpened()
            | events.ReviewOpened()
        ):
            return replace(clock, phase_start=at, phase_extra=timedelta())
        case events.Joined() if not before.connections:
            return replace(clock, first_arrival=clock.paused_at or at)
        case events.Left(seat):
            return replace(clock, departure={**clock.departure, seat: clock.paused_at or at})
        case events.Said():
            return replace(clock, said_at=(*clock.said_at, at))
        case events.Paused():
            return replace(clock, paused_at=at)
        case events.Resumed():
            return replace(_shifted(clock, at - (clock.paused_at or at)), paused_at=None)
        case events.TimeAdded(seconds):
            return _extended(clock, before, timedelta(seconds=seconds))
        case events.Interrupted(seconds) if not clock.paused_at:
            return _shifted(clock, timedelta(seconds=seconds))
    return clock


def starting_seats(before: State, event: events.Event, after: State) -> set[int]:
    """Return the seats whose turn starts with this event. Another seat's bid restarts no turn."""
    if after.open_lines is before.open_lines:
        return set()
    if isinstance(event, events.Moved) and not after.parts.timing.has_own_deadlines:
        return {event.post.seat}
    busy = {seat for seat, _ in before.open_lines if before.phase == after.phase}
    moved = {event.post.seat} if isinstance(event, events.Moved) else set()
    if isinstance(event, events.Guessed):
        busy.discard(event.seat)  # It may have another question to answer.
    return {seat for seat, _ in after.open_lines} - busy | moved


def stops_the_clock(state: State) -> bool:
    return state.question is not None and state.question.stops_the_clock


def has_own_deadlines(state: State) -> bool:
    """Whether each seat's time runs from the start of its own turn, and not of the phase."""
    return state.phase == "offers" and state.parts.timing.has_own_deadlines


def _extended(clock: Clock, state: State, more: timedelta) -> Clock:
    clock = replace(clock, trial_extra=clock.trial_extra + more)
    if not has_own_deadlines(state):
        return replace(clock, phase_extra=clock.phase_extra + more)
    timed = {s: t + more for s, t in clock.turn_start.items() if not state.is_played_for(s)}
    return replace(clock, turn_start={**clock.turn_start, **timed})


def _shifted(clock: Clock, lost: timedelta) -> Clock:
    return replace(
        clock,
        first_arrival=clock.first_arrival + lost,
        trial_start=clock.trial_start + lost,
        phase_start=clock.phase_start + lost,
        stage_start=clock.stage_start and clock.stage_start + lost,
        turn_start={seat: moment + lost for seat, moment in clock.turn_start.items()},
        said_at=tuple(moment + lost for moment in clock.said_at),
        departure={seat: moment + lost for seat, moment in clock.departure.items()},
    )
