"""This process's participants: keeping their presence current, and telling them their standing."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple, Protocol

from experiments.live.protocol import Standing
from experiments.live.referee import Referee
from experiments.models import Session
from experiments.sessions import presence, store
from experiments.sessions.state import SessionState


class Guest(NamedTuple):
    session: Session
    participant: int
    """The row's key."""
    number: int


class Listener(Protocol):
    async def hear(self, standing: Standing) -> None: ...


class Attendance:
    def __init__(self, referee: Referee) -> None:
        self._referee = referee
        self._guests: dict[Listener, Guest] = {}
        self._told: dict[Listener, tuple[int, Standing]] = {}
        self._marked: set[int] = set()
        self._renewed_at = referee.now()

    def add(self, listener: Listener, guest: Guest) -> None:
        self._guests[listener] = guest

    def remove(self, listener: Listener) -> None:
        self._guests.pop(listener, None)
        self._told.pop(listener, None)

    async def tick(self) -> None:
        """All of a process's sockets share these few queries, however many there are."""
        now, here = self._referee.now(), {guest.participant for guest in self._guests.values()}
        renewing = abs(now - self._renewed_at) > presence.LEASE / 3
        came, went = here if renewing else here - self._marked, self._marked - here
        sessions = {guest.session for guest in self._guests.values()}
        if not sessions and not went:
            return
        states = await self._referee.database.run(_exchange, came, went, sessions, now)
        self._marked, self._renewed_at = here, now if renewing else self._renewed_at
        for listener, guest in list(self._guests.items()):
            if (state := states.get(guest.session.pk)) and listener in self._guests:
                await self._tell(listener, state, guest.number)

    async def _tell(self, listener: Listener, state: SessionState, number: int) -> None:
        seq, told = self._told.get(listener, (0, None))
        if seq < state.seq and (person := state.people.get(number)):
            standing = Standing(person.status, state.messages_for(person))
            self._told[listener] = state.seq, standing
            if standing != told:
                await listener.hear(standing)


def _exchange(
    came: Collection[int], went: Collection[int], sessions: Collection[Session], now: datetime
) -> dict[int, SessionState]:
    presence.went(went, now)
    presence.came(came, now)
    return {session.pk: store.current(session) for session in sessions}
