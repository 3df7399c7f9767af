"""A trial in play: its state and its clock at one point of its log. Time is passed in."""

import logging
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import cached_property
from typing import Self

from msgspec import Struct

from auction_core.game.commands import Command, RefusalError
from auction_core.game.events import Event, TrialOpened
from auction_core.game.rules import decide
from auction_core.game.state import State
from auction_core.game.transitions import apply, initial
from auction_core.game.view import blind_to
from experiments.live.clock import Clock, start_clock, tick
from experiments.live.duties import Duty, next_duty

logger = logging.getLogger(__name__)
# Agents with no pace could otherwise play a whole trial while every other trial waits.
_MOST_EVENTS_AT_ONCE = 100


class Table(Struct, frozen=True, dict=True):
    seq: int
    state: State
    clock: Clock
    unseen: Mapping[int, int] = {}

    @classmethod
    def opened(cls, at: datetime, event: Event) -> Self:
        """The table after a log's first event."""
        if not isinstance(event, TrialOpened):
            raise TypeError(f"A trial cannot begin with {event}.")
        return cls(1, initial(event.setup), start_clock(at))

    @classmethod
    def of(cls, log: Iterable[tuple[datetime, Event]], known: "Table | None") -> "Table":
        """From a whole log, or from the part of it that `known` lacks."""
        log = iter(log)
        return (known or cls.opened(*next(log))).after(log)

    @property
    def due_at(self) -> datetime | None:
        """When `attend` next has something to do."""
        return self._duty.at if self._duty else None

    def seq_for(self, seat: int | None) -> int:
        """The count of the events that a seat may know of."""
        return self.seq - self.unseen.get(seat or 0, 0)

    def after(self, log: Iterable[tuple[datetime, Event]]) -> "Table":
        seq, state, clock, unseen = self.seq, self.state, self.clock, self.unseen
        for at, event in log:
            before, state = state, apply(state, event)
            seq, clock = seq + 1, tick(clock, before, event, state, at)
            if blind := blind_to(state, event):
                unseen = {**unseen, **{seat: unseen.get(seat, 0) + 1 for seat in blind}}
        return self if seq == self.seq else Table(seq, state, clock, unseen)

    def take(self, command: Command, now: datetime) -> tuple["Table", list[Event]]:
        """The table after a command, and the events between. May raise `RefusalError`."""
        events = decide(self.state, command)
        return self.after((now, event) for event in events), events

    def attend(self, now: datetime) -> tuple["Table", list[Event]]:
        """The table after what is due by `now`, and the events between."""
        table, events = self, list[Event]()
        while (duty := table._duty) and duty.at <= now and len(events) < _MOST_EVENTS_AT_ONCE:
            table, more = table._do(duty, now)
            events += more
        return table, events

    def _do(self, duty: Duty, now: datetime) -> tuple["Table", list[Event]]:
        try:
            return self.take(duty.command(), now)
        except Exception as error:
            if duty.fallback is None:
                raise
            logger.exception("An agent failed, so a fallback move is played for it.")
            failure = duty.fallback("illegal" if isinstance(error, RefusalError) else "error")
            return self.take(failure, now)

    @cached_property
    def _duty(self) -> Duty | None:
        return next_duty(self.state, self.clock)
