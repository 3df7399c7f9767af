"""A session's logs in memory: its own, and one trial's at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from auction_core.game.events import Event
from auction_core.game.replay import replay
from auction_core.game.state import State
from experiments.records.entries import Entry, SessionOpened, TrialScheduled


@dataclass(frozen=True)
class TrialLog:
    scheduled: TrialScheduled
    entries: Sequence[Entry]

    @cached_property
    def states(self) -> list[State]:
        """The state after each entry. Raises `ReplayError` if the rules did not write the log."""
        return list(replay([cast(Event, entry.event) for entry in self.entries]))

    def steps(self) -> Iterator[tuple[Entry, State]]:
        return zip(self.entries, self.states, strict=True)


@dataclass(frozen=True)
class SessionLog:
    entries: Sequence[Entry]
    trials: Iterable[TrialLog]
    """May be read only once, so that a session of any size can stream."""

    @property
    def opened(self) -> SessionOpened:
        return cast(SessionOpened, self.entries[0].event)


def scheduled_trials(entries: Iterable[Entry]) -> list[TrialScheduled]:
    return [entry.event for entry in entries if isinstance(entry.event, TrialScheduled)]
