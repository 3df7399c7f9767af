"""What must happen in a trial when nobody acts: starts, agents' turns, deadlines and limits."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from auction_core.agents.seating import agent_moves
from auction_core.game.commands import Cause, Command, Cover, Pass, Play, Start, Stop
from auction_core.game.state import State
from experiments.live.clock import Clock


class Duty(NamedTuple):
    at: datetime
    command: Callable[[], Command]
    """Not worked out until it is due, since an agent has to think."""


def next_duty(state: State, clock: Clock) -> Duty | None:
    return min(_duties(state, clock), key=lambda duty: duty.at, default=None)


def start_time(state: State, clock: Clock) -> datetime | None:
    """When a waiting trial starts: once all are there, or once those there have waited enough."""
    if state.phase != "waiting":
        return None
    if all(seat in state.connections for seat in state.setup.people):
        return clock.latest
    return _after(clock.first_arrival, state.setup.pacing.wait) if state.connections else None


def deadline(state: State, clock: Clock) -> datetime | None:
    return _after(clock.phase_start, state.setup.pacing.deadline) if state.open_lines else None


def end_time(state: State, clock: Clock) -> datetime | None:
    return _after(clock.trial_start, state.setup.pacing.time_limit) if state.open_lines else None


def _duties(state: State, clock: Clock) -> Iterator[Duty]:
    if at := start_time(state, clock):
        yield Duty(at, Start)
    if not state.open_lines:
        return
    if at := end_time(state, clock):
        yield Duty(at, partial(Stop, "time_limit"))
    for seat, presence in state.presence.items():
        if presence == "expected":
            yield Duty(clock.trial_start, partial(Cover, seat))
        elif presence == "away":
            grace = timedelta(seconds=state.setup.pacing.grace)
            yield Duty(clock.departure[seat] + grace, partial(Cover, seat))
    closes, pace = deadline(state, clock), timedelta(seconds=state.setup.agents.pace)
    for seat in dict.fromkeys(seat for seat, _ in state.open_lines):
        if state.presence[seat] in ("agent", "covered"):
            # An agent takes one line at a time, but never misses a deadline.
            at = max(clock.phase_start, clock.last_move.get(seat, clock.phase_start)) + pace
            cause: Cause = "choice" if state.presence[seat] == "agent" else "absence"
            yield Duty(min(at, closes or at), partial(_agent_plays, state, seat, cause))
        elif closes:
            yield Duty(closes, partial(_time_is_up, state, seat))


def _agent_plays(state: State, seat: int, cause: Cause) -> Play:
    return Play(seat, state.round, next(agent_moves(state, seat)), "agent", cause)


def _time_is_up(state: State, seat: int) -> Play:
    if state.setup.pacing.on_deadline == "agent":
        return _agent_plays(state, seat, "deadline")
    bidder = next(bidder for s, bidder in state.open_lines if s == seat)
    return Play(seat, state.round, Pass(bidder), "human", "deadline")


def _after(moment: datetime, seconds: float | None) -> datetime | None:
    return None if seconds is None else moment + timedelta(seconds=seconds)
