"""A trial in play: its state and its clock at one point of its log. The time is passed in."""

import logging
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from typing import Self

from msgspec import Struct

from auction_core.agents.seating import AgentRequest, is_slow
from auction_core.game.commands import Command, KeepSilent, RefusalError, Say
from auction_core.game.events import Event, TrialOpened
from auction_core.game.rules import decide
from auction_core.game.state import State
from auction_core.game.transitions import apply, initial
from auction_core.game.view import blind_to
from experiments.trials.clock import Clock, clock_after, start_clock, stops_the_clock
from experiments.trials.scheduled_actions import (
    AgentTurn,
    ScheduledAction,
    ScheduledCommand,
    scheduled_actions,
)
from experiments.trials.talking import ModelTalk

logger = logging.getLogger(__name__)
_MOST_EVENTS_AT_ONCE = 100
"""Without this limit, agents with a pace of 0 could play a whole trial while all others wait."""

TimedEvent = tuple[datetime, Event]
Advance = tuple["TrialSnapshot", list[Event]]
"""A later snapshot, and the events that lead to it."""


class TrialSnapshot(Struct, frozen=True, dict=True):
    seq: int
    """The number of events so far."""
    state: State
    clock: Clock
    unseen: Mapping[int, int] = {}
    """For each seat, the number of events that it must not know of."""

    @classmethod
    def opened(cls, at: datetime, event: Event) -> Self:
        """Return the snapshot after a log's first event."""
        if not isinstance(event, TrialOpened):
            raise TypeError(f"A trial cannot begin with {event}.")
        return cls(1, initial(event.setup), start_clock(at))

    @classmethod
    def of(cls, log: Iterable[TimedEvent], known: "TrialSnapshot | None") -> "TrialSnapshot":
        """Return the snapshot after a whole log, or after the part of it that `known` lacks."""
        log = iter(log)
        return (known or cls.opened(*next(log))).after(log)

    @cached_property
    def actions(self) -> list[ScheduledAction]:
        """What is going to happen if nobody acts, with the earliest first."""
        return sorted(scheduled_actions(self.state, self.clock), key=attrgetter("at"))

    @property
    def due_at(self) -> datetime | None:
        return self.actions[0].at if self.actions else None

    def seq_for(self, seat: int | None) -> int:
        """Return the number of events that a seat may know of."""
        return self.seq - self.unseen.get(seat or 0, 0)

    def after(self, log: Iterable[TimedEvent]) -> "TrialSnapshot":
        seq, state, clock, unseen = self.seq, self.state, self.clock, self.unseen
        for at, event in log:
            before, state = state, apply(state, event)
            seq, clock = seq + 1, clock_after(clock, before, event, state, at)
            if blind := blind_to(state, event):
                unseen = {**unseen, **{seat: unseen.get(seat, 0) + 1 for seat in blind}}
        return self if seq == self.seq else TrialSnapshot(seq, state, clock, unseen)

    def take(self, command: Command, now: datetime) -> Advance:
        """Carry out a command. Raises `RefusalError` if it is illegal."""
        events = decide(self.state, command)
        return self.after((now, event) for event in events), events

    def run_due_actions(self, now: datetime, with_slow_agents: bool = False) -> Advance:
        """Do what is due by `now`, except ask a model. In live play, slow agents wait too."""
        snapshot, events = self, list[Event]()
        while len(events) < _MOST_EVENTS_AT_ONCE:
            if not (action := snapshot.next_due(now, with_slow_agents)):
                break
            if isinstance(action, AgentTurn) and action.is_late:
                snapshot, more = snapshot.take(action.fallback(snapshot.state, "late"), now)
            elif isinstance(action, AgentTurn):
                snapshot, more = snapshot._let_agent_move(action, now)
            else:
                snapshot, more = snapshot.take(action.command, now)
            events += more
        return snapshot, events

    def next_due(
        self, now: datetime, with_slow_agents: bool = False
    ) -> ScheduledCommand | AgentTurn | None:
        for action in self.actions:
            if action.at > now:
                break
            if isinstance(action, ModelTalk) or self._needs_model(action):
                continue
            if with_slow_agents or not self._is_slow(action):
                return action
        return None

    def slow_turns(self, now: datetime) -> list[AgentTurn]:
        """Return the turns of slow agents that are due by `now`."""
        turns = (action for action in self.actions if isinstance(action, AgentTurn))
        return [turn for turn in turns if turn.at <= now and self._is_slow(turn)]

    def model_actions(self, now: datetime) -> list[AgentTurn | ModelTalk]:
        """Return the moves and the messages that language models are to be asked for by `now`."""
        agents = (action for action in self.actions if not isinstance(action, ScheduledCommand))
        return [action for action in agents if action.at <= now and self._needs_model(action)]

    def _is_slow(self, action: ScheduledAction) -> bool:
        if not isinstance(action, AgentTurn) or action.is_late:
            return False
        return is_slow(self.state, action.seat)

    def _needs_model(self, action: ScheduledAction) -> bool:
        if not isinstance(action, AgentTurn):
            return isinstance(action, ModelTalk)
        # Reading the notice of a change needs no thought.
        is_asked = not (action.is_late or stops_the_clock(self.state))
        return is_asked and self.state.agent_in(action.seat).kind == "model"

    def _let_agent_move(self, turn: AgentTurn, now: datetime) -> Advance:
        state = self.state
        try:
            return self.take(turn.play(state, AgentRequest.of(state, turn.seat).first_move()), now)
        except Exception as error:
            logger.exception("An agent failed, so a fallback move is played for it.")
            is_illegal = isinstance(error, RefusalError)
            return self.take(turn.fallback(state, "illegal" if is_illegal else "error"), now)


def said_or_silent(
    talk: ModelTalk, text: str | None, current: TrialSnapshot, now: datetime
) -> Advance:
    """Send a model's message. If it has none, or the chat no longer takes it, log the silence."""
    if text and current.state.presence[talk.seat] == "agent" and not current.state.question:
        with suppress(RefusalError):
            return current.take(Say(talk.seat, text, talk.cue.id), now)
    return current.take(KeepSilent(talk.seat, talk.cue.id), now)
