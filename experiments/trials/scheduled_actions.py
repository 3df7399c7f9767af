"""What must happen in a trial when nobody acts: starts, agents' turns, deadlines and limits."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from auction_core.agents.seating import fallback_move
from auction_core.game.commands import (
    Actor,
    Answer,
    BringChange,
    Cause,
    Command,
    Cover,
    Fallback,
    MarkIdle,
    Move,
    Pass,
    Play,
    Start,
    Stop,
)
from auction_core.game.phases.change import can_bring_change
from auction_core.game.state import State
from experiments.trials.clock import Clock, has_own_deadlines, stops_the_clock
from experiments.trials.talking import ModelTalk, next_message

_SLOWEST = 20
"""The longest that an agent thinks, in multiples of its pace."""
MODEL_TIME = timedelta(seconds=30)
"""The longest that a team waits for one move of a language model."""


class ScheduledCommand(NamedTuple):
    at: datetime
    command: Command


class AgentTurn(NamedTuple):
    """The moment at which a seat's agent is asked for a move."""

    at: datetime
    seat: int
    cause: Cause
    is_late: bool = False
    """Whether this is instead the moment at which a model's time for the move runs out."""

    def play(self, state: State, move: Move | Answer) -> Play:
        """Return the command for a move that the agent chose in this state."""
        return Play(self.seat, state.round, move, "agent", self.cause)

    def fallback(self, state: State, failure: Fallback) -> Play:
        """Return the command for an agent that gave no legal move in time."""
        move = fallback_move(state, self.seat)
        return Play(self.seat, state.round, move, "agent", self.cause, fallback=failure)


ScheduledAction = ScheduledCommand | AgentTurn | ModelTalk


def start_time(state: State, clock: Clock) -> datetime | None:
    """Return when a waiting trial starts: once all have come, or the others have waited enough."""
    if state.phase != "waiting" or state.paused:
        return None
    presences = set(state.presence.values())
    if presences == {"agent"}:
        return clock.latest
    if not state.connections:
        return None
    if presences & {"expected", "away"}:
        return _after(clock.first_arrival + clock.phase_extra, state.setup.pacing.wait)
    if state.setup.agents.disclosed:
        return clock.latest
    # People take a while to arrive, so teammates who are there at once would be seen to be agents.
    delay = Random(f"{state.setup.seed}/arrival").uniform(0.5, 2) * state.setup.agents.pace
    return _after(clock.first_arrival, delay)


def deadline(state: State, clock: Clock, seat: int | None = None) -> datetime | None:
    """Return the phase's deadline, or the seat's if seats have their own.

    In that case a seat with nothing to do has none, and without `seat` the earliest is returned.
    """
    if not state.open_lines or state.paused:
        return None
    if state.hurried:
        return clock.latest
    if not has_own_deadlines(state):
        return _after(clock.phase_start + clock.phase_extra, state.setup.pacing.deadline)
    starts = [clock.turn_start[s] for s, _ in state.open_lines if seat in (None, s)]
    return _after(min(starts), state.setup.pacing.deadline) if starts else None


def end_time(state: State, clock: Clock) -> datetime | None:
    if not state.open_lines or state.paused or not state.round or stops_the_clock(state):
        return None
    return _after(clock.trial_start + clock.trial_extra, state.setup.pacing.time_limit)


def scheduled_actions(state: State, clock: Clock) -> Iterator[ScheduledAction]:
    """Yield everything that will happen if nobody acts.

    Of two actions at the same time, the one that is yielded first is done first.
    """
    for seat in state.participation if state.phase != "over" else ():
        if state.seems_idle(seat):
            yield ScheduledCommand(clock.latest, MarkIdle(seat))
    if at := start_time(state, clock):
        yield ScheduledCommand(at, Start())
    if not state.open_lines or state.paused:
        return
    if at := end_time(state, clock):
        yield ScheduledCommand(at, Stop("time_limit"))
    if state.upcoming and can_bring_change(state) and (seconds := state.upcoming[0].after.seconds):
        at = (clock.stage_start or clock.trial_start) + timedelta(seconds=seconds)
        yield ScheduledCommand(at, BringChange(state.stage.number, "seconds"))
    for seat, presence in state.presence.items():
        if presence == "expected":
            yield ScheduledCommand(clock.trial_start, Cover(seat))
        elif presence == "away":
            grace = timedelta(seconds=state.setup.pacing.grace)
            yield ScheduledCommand(clock.departure[seat] + grace, Cover(seat))
    for seat in dict.fromkeys(seat for seat, _ in state.open_lines):
        closes = deadline(state, clock, seat)
        if state.is_played_for(seat):
            cause: Cause = "choice" if state.presence[seat] == "agent" else "absence"
            at = _agent_time(state, clock, seat, closes)
            if state.agent_in(seat).kind == "model":
                yield from _model_turn(clock, seat, at, closes)
            else:
                yield _agent_turn(state, at, seat, cause)
        elif closes and state.setup.pacing.on_deadline == "agent":
            yield _agent_turn(state, closes, seat, "deadline")
        elif closes:
            yield ScheduledCommand(closes, _missed_turn(state, seat))
    for seat in state.presence if state.settings.chat else ():
        if message := next_message(state, clock, seat):
            yield message if isinstance(message, ModelTalk) else ScheduledCommand(*message)


def _model_turn(
    clock: Clock, seat: int, at: datetime, closes: datetime | None
) -> Iterator[AgentTurn]:
    """Yield when a model is asked, and when a fallback move is played if it has not answered."""
    start = clock.turn_start[seat]
    if closes:
        at = min(at, start + (closes - start) / 2)
    yield AgentTurn(at, seat, "choice")
    yield AgentTurn(min(filter(None, [at + MODEL_TIME, closes])), seat, "choice", is_late=True)


def _agent_time(state: State, clock: Clock, seat: int, closes: datetime | None) -> datetime:
    """Return when an agent makes its next move.

    The agent plays one line at a time, and never misses a deadline.
    """
    agents = state.stage.agent_of(seat)
    start = clock.turn_start[seat]
    thinking, time_left = timedelta(seconds=agents.pace), closes - start if closes else None
    if agents.pace_scatter:
        into_trial = round((start - clock.trial_start).total_seconds(), 3)
        rng = Random(f"{state.setup.seed}/{seat}/{into_trial}")
        thinking *= min(rng.lognormvariate(0, agents.pace_scatter), _SLOWEST)
        # Move well before the deadline, so that the timing looks human.
        time_left = time_left and time_left * rng.uniform(0.6, 0.95)
    return start + (thinking if time_left is None else min(thinking, time_left))


def _agent_turn(state: State, at: datetime, seat: int, cause: Cause) -> ScheduledAction:
    if (phase := state.question) and not phase.is_play and cause != "choice":
        # A probe measures the person's own beliefs, so a stand-in gives no answer to it.
        return ScheduledCommand(at, Play(seat, state.round, phase.no_answer(), "agent", cause))
    return AgentTurn(at, seat, cause)


def _missed_turn(state: State, seat: int) -> Play:
    bidder = next(bidder for s, bidder in state.open_lines if s == seat)
    move = state.question.no_answer() if state.question else Pass(bidder)
    actor: Actor = "agent" if state.presence[seat] == "outside" else "human"
    return Play(seat, state.round, move, actor, "deadline")


def _after(moment: datetime, seconds: float | None) -> datetime | None:
    return None if seconds is None else moment + timedelta(seconds=seconds)
