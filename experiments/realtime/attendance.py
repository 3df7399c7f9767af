"""This process's participants: keeping their presence current, and telling them their status."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

from experiments.eventlog.session_state import SessionState
from experiments.models import Session
from experiments.realtime.protocol import StatusMessage
from experiments.sessions import presence, store
from experiments.trials.referee import Referee


class ConnectedParticipant(NamedTuple):
    session: Session
    participant: int
    """The primary key of the participant's row."""
    number: int
    patience: timedelta
    """How long their page may be silent before they count as absent."""


class Listener(Protocol):
    async def hear(self, status: StatusMessage) -> None: ...

    async def hang_up(self) -> None: ...


class Attendance:
    def __init__(self, referee: Referee) -> None:
        self._referee = referee
        self._guests: dict[Listener, ConnectedParticipant] = {}
        self._told: dict[Listener, tuple[int, StatusMessage]] = {}
        self._marked: set[int] = set()
        self._silent_for: dict[int, timedelta] = {}
        self._renewed_at = referee.now()

    def add(self, listener: Listener, guest: ConnectedParticipant) -> None:
        self._guests[listener] = guest

    def remove(self, listener: Listener) -> None:
        self._guests.pop(listener, None)
        self._told.pop(listener, None)

    def mark_silent(self, listener: Listener) -> None:
        """Record that the listener's page has been silent, so its person left a while ago."""
        if guest := self._guests.get(listener):
            self._silent_for[guest.participant] = guest.patience

    async def tick(self, now: datetime) -> None:
        """Store who is present, and send each listener its status if that has changed.

        All of a process's sockets share these few queries, however many sockets there are.
        """
        here = {guest.participant for guest in self._guests.values()}
        renewing = abs(now - self._renewed_at) > presence.LEASE / 3
        came = here if renewing else here - self._marked
        silent_for, self._silent_for = self._silent_for, {}
        went = {key: now - silent_for.get(key, timedelta()) for key in self._marked - here}
        sessions = {guest.session for guest in self._guests.values()}
        if not sessions and not went:
            return
        states = await self._referee.database.run(
            _store_presence_and_read_states, came, went, sessions, now
        )
        self._marked, self._renewed_at = here, now if renewing else self._renewed_at
        for listener, guest in list(self._guests.items()):
            if listener not in self._guests or guest.session not in sessions:
                continue
            if state := states.get(guest.session.pk):
                await self._tell(listener, state, guest.number)
            else:  # The session has been deleted.
                await listener.hang_up()

    async def _tell(self, listener: Listener, state: SessionState, number: int) -> None:
        seq, told = self._told.get(listener, (0, None))
        if seq < state.seq and (person := state.people.get(number)):
            status = StatusMessage(person.status, state.messages_for(person))
            self._told[listener] = state.seq, status
            if status != told:
                await listener.hear(status)


def _store_presence_and_read_states(
    came: Collection[int],
    went: Mapping[int, datetime],
    sessions: Collection[Session],
    now: datetime,
) -> dict[int, SessionState]:
    for moment in set(went.values()):
        presence.mark_absent([key for key, at in went.items() if at == moment], moment)
    presence.mark_present(came, now)
    existing = Session.objects.filter(pk__in=[session.pk for session in sessions])
    return {session.pk: store.current(session) for session in existing}
