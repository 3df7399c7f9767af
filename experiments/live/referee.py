"""The referee: it puts commands to the rules, commits the events, and only then tells anyone."""

import asyncio
import logging
import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Protocol

from auction_core.game.commands import Command, Leave
from auction_core.game.events import Event
from experiments.live import store
from experiments.live.database import Database
from experiments.live.heartbeat import Heartbeat
from experiments.live.hints import Hints
from experiments.live.table import Table

logger = logging.getLogger(__name__)
_KEPT_UNUSED = timedelta(seconds=10)
_NOW = partial(datetime.now, UTC)


class Follower(Protocol):
    async def show(self, table: Table) -> None: ...


Step = Callable[[Table, datetime], tuple[Table, list[Event]]]


@dataclass(eq=False)
class Request:
    step: Step
    error: Exception | None = None
    table: Table | None = None
    """Set once the step is committed, or its error is final."""


@dataclass
class Room:
    """What this process holds of one trial. The table is a cache and may lag behind the log."""

    used_at: datetime
    table: Table | None = None
    followers: set[Follower] = field(default_factory=set)
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    requests: list[Request | None] = field(default_factory=list)
    """One for each task that holds the lock or waits for it. None if it only reads."""


class Referee:
    """Each process has one. Any of them can serve any trial."""

    def __init__(self, now: Callable[[], datetime] = _NOW) -> None:
        self.name = secrets.token_hex(4)
        self.now = now
        self.database = Database()
        self.heartbeat = Heartbeat(self.name, self.database, now)
        self.hints = Hints()
        self.rooms: dict[int, Room] = {}
        self.departures: set[tuple[int, Leave]] = set()
        """Those that are not in the log yet."""

    async def submit(self, trial: int, command: Command) -> Table:
        """Returns once the command is committed. Raises `RefusalError` if it is illegal."""
        return await self._advance(trial, lambda table, now: table.take(command, now))

    async def depart(self, trial: int, leave: Leave) -> None:
        """A socket that has gone cannot try again, so a failure here is left for the keeper."""
        self.departures.add((trial, leave))
        await self.submit(trial, leave)
        self.departures.discard((trial, leave))

    async def attend(self, trial: int) -> None:
        """Do what is due. If another process gets there first, nothing is left to do."""
        await self._advance(trial, Table.attend)

    async def catch_up(self, trial: int) -> Table:
        """Read what other processes have added to the log, and pass it on."""
        async with self._room(trial) as room:
            return await self._reload(trial, room)

    async def follow(self, trial: int, follower: Follower) -> None:
        """Show the follower the table now, and after every change."""
        async with self._room(trial) as room:
            room.followers.add(follower)
            await self._reload(trial, room)

    def unfollow(self, trial: int, follower: Follower) -> None:
        if room := self.rooms.get(trial):
            room.followers.discard(follower)

    def lags(self, trial: int, seq: int) -> bool:
        """Whether someone here follows the trial and has not been shown `seq`."""
        room = self.rooms.get(trial)
        return bool(room and room.followers and room.table and room.table.seq < seq)

    def forget_unused(self) -> None:
        now = self.now()
        self.rooms = {
            trial: room
            for trial, room in self.rooms.items()
            if room.followers or room.requests or abs(now - room.used_at) < _KEPT_UNUSED
        }

    async def _advance(self, trial: int, step: Step) -> Table:
        request = Request(step)
        async with self._room(trial, request) as room:
            while request.table is None:
                await self._serve(trial, room)
        if request.error:
            raise request.error
        return request.table

    async def _serve(self, trial: int, room: Room) -> None:
        """Try all requests that wait, in their order. They share one commit and one view."""
        before = room.table or await self._reload(trial, room)
        checked_at = await self.heartbeat.now()
        requests = [request for request in room.requests if request and request.table is None]
        decide = partial(self._decide, trial, requests, checked_at)
        if (change := decide(before)).events:
            if not await self.database.append(change):
                change = await self.database.retry(store.Retry(trial, before, decide))
            self.hints.announce(trial, change.table.seq)
            await self._show(room, change.table)
        # That the commands are refused, or have nothing to do, is only sure on a current cache.
        elif (await self._reload(trial, room)).seq != before.seq:
            return
        for request in requests:
            request.table = change.table

    def _decide(
        self, trial: int, requests: list[Request], checked_at: datetime, table: Table
    ) -> store.Change:
        # The clock may have jumped since it was checked, and the log may or may not say so yet.
        # In each of these cases, this is a time that fits the log.
        now, events = max(min(checked_at, self.now()), table.clock.latest), list[Event]()
        for request in requests:
            try:
                table, more = request.step(table, now)
                request.error, events = None, events + more
            except Exception as error:
                request.error = error
        return store.Change(trial, events, table)

    async def _reload(self, trial: int, room: Room) -> Table:
        news = await self.database.news((trial, room.table.seq if room.table else 0))
        return await self._show(room, Table.of(news, room.table))

    async def _show(self, room: Room, table: Table) -> Table:
        room.table = table
        for follower in list(room.followers):
            try:
                await follower.show(table)
            except Exception:
                # One broken socket must not keep a committed move from the rest of the team.
                logger.exception("A view could not be sent.")
        return table

    @asynccontextmanager
    async def _room(self, trial: int, request: Request | None = None) -> AsyncIterator[Room]:
        room = self.rooms.get(trial) or self.rooms.setdefault(trial, Room(self.now()))
        room.requests.append(request)
        try:
            async with room.lock:
                yield room
        finally:
            room.requests.remove(request)
            room.used_at = self.now()
