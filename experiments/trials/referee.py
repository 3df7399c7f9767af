"""The referee, which checks commands against the rules, commits the events, and then shows them."""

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
from experiments.trials import store
from experiments.trials.database import Database
from experiments.trials.heartbeat import Heartbeat
from experiments.trials.hints import Hints
from experiments.trials.snapshot import Advance, TrialSnapshot

logger = logging.getLogger(__name__)
_KEPT_UNUSED = timedelta(seconds=10)
_NOW = partial(datetime.now, UTC)


class Follower(Protocol):
    async def show(self, snapshot: TrialSnapshot) -> None: ...


Decide = Callable[[TrialSnapshot, datetime], Advance]


@dataclass(eq=False)
class Request:
    decide: Decide
    error: Exception | None = None
    snapshot: TrialSnapshot | None = None
    """It is set once the events are committed, or the error is final."""


@dataclass
class CachedTrial:
    """What this process holds of one trial. The snapshot is a cache and may lag behind the log."""

    used_at: datetime
    snapshot: TrialSnapshot | None = None
    followers: set[Follower] = field(default_factory=set)
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    requests: list[Request | None] = field(default_factory=list)
    """One entry for each task that holds the lock or waits for it.

    A task that only reads has None.
    """


class Referee:
    """Runs commands on trials. Each process has one referee, which can serve any trial."""

    def __init__(self, now: Callable[[], datetime] = _NOW) -> None:
        self.name = secrets.token_hex(4)
        self.now = now
        self.database = Database()
        self.heartbeat = Heartbeat(self.name, self.database, now)
        self.hints = Hints()
        self.trials: dict[int, CachedTrial] = {}
        self.departures: set[tuple[int, Leave]] = set()
        """The departures that are not in the log yet."""

    async def submit(self, trial: int, command: Command) -> TrialSnapshot:
        """Commit a command, and return the new snapshot. Raises `RefusalError` if it is illegal."""
        return await self.advance(trial, lambda snapshot, now: snapshot.take(command, now))

    async def depart(self, trial: int, leave: Leave) -> None:
        """Log that a socket has closed. If that fails, the scheduler tries again."""
        self.departures.add((trial, leave))
        await self.submit(trial, leave)
        self.departures.discard((trial, leave))

    async def run_due_actions(self, trial: int) -> TrialSnapshot:
        """Do what is due. If another process gets there first, nothing is left to do."""
        return await self.advance(trial, TrialSnapshot.run_due_actions)

    async def catch_up(self, trial: int) -> TrialSnapshot:
        """Read what other processes have added to the log, and pass it on."""
        async with self._locked(trial) as cached:
            return await self._reload(trial, cached)

    async def follow(self, trial: int, follower: Follower) -> None:
        """Show the follower the snapshot now, and after every change."""
        async with self._locked(trial) as cached:
            cached.followers.add(follower)
            await self._reload(trial, cached)

    def unfollow(self, trial: int, follower: Follower) -> None:
        if cached := self.trials.get(trial):
            cached.followers.discard(follower)

    def cached(self, trial: int) -> TrialSnapshot | None:
        """Return the latest snapshot that this process has. It may lag behind the log."""
        cached = self.trials.get(trial)
        return cached.snapshot if cached else None

    def lags(self, trial: int, seq: int) -> bool:
        """Whether someone here follows the trial and has not been shown `seq`."""
        cached = self.trials.get(trial)
        return bool(cached and cached.followers and cached.snapshot and cached.snapshot.seq < seq)

    def forget_unused(self) -> None:
        now = self.now()
        self.trials = {
            trial: cached
            for trial, cached in self.trials.items()
            if cached.followers or cached.requests or abs(now - cached.used_at) < _KEPT_UNUSED
        }

    async def advance(self, trial: int, decide: Decide) -> TrialSnapshot:
        """Commit the events that `decide` returns.

        `decide` is called again if the log has grown since.
        """
        request = Request(decide)
        async with self._locked(trial, request) as cached:
            while request.snapshot is None:
                await self._serve(trial, cached)
        if request.error:
            raise request.error
        return request.snapshot

    async def _serve(self, trial: int, cached: CachedTrial) -> None:
        """Try all waiting requests in order. They share one commit and one update of the views."""
        before = cached.snapshot or await self._reload(trial, cached)
        checked_at = await self.heartbeat.now()
        requests = [request for request in cached.requests if request and request.snapshot is None]
        decide = partial(self._decide, trial, requests, checked_at)
        if (change := decide(before)).events:
            if not await self.database.append(change):
                change = await self.database.retry(store.Retry(trial, before, decide))
            self.hints.announce(trial, change.snapshot.seq)
            await self._show(cached, change.snapshot)
        # No events resulted. That answer is final only if the cached snapshot was up to date.
        elif (await self._reload(trial, cached)).seq != before.seq:
            return
        for request in requests:
            request.snapshot = change.snapshot

    def _decide(
        self, trial: int, requests: list[Request], checked_at: datetime, snapshot: TrialSnapshot
    ) -> store.Commit:
        # The clock may have jumped since it was checked, and the log may or may not say so yet.
        # In each of these cases, this is a time that fits the log.
        now, events = max(min(checked_at, self.now()), snapshot.clock.latest), list[Event]()
        for request in requests:
            try:
                snapshot, more = request.decide(snapshot, now)
                request.error, events = None, events + more
            except Exception as error:
                request.error = error
        return store.Commit(trial, events, snapshot)

    async def _reload(self, trial: int, cached: CachedTrial) -> TrialSnapshot:
        news = await self.database.events_after(
            (trial, cached.snapshot.seq if cached.snapshot else 0)
        )
        return await self._show(cached, TrialSnapshot.of(news, cached.snapshot))

    async def _show(self, cached: CachedTrial, snapshot: TrialSnapshot) -> TrialSnapshot:
        cached.snapshot = snapshot
        for follower in list(cached.followers):
            try:
                await follower.show(snapshot)
            except Exception:
                # One broken socket must not keep a committed move from the rest of the team.
                logger.exception("A view could not be sent.")
        return snapshot

    @asynccontextmanager
    async def _locked(
        self, trial: int, request: Request | None = None
    ) -> AsyncIterator[CachedTrial]:
        cached = self.trials.get(trial) or self.trials.setdefault(trial, CachedTrial(self.now()))
        cached.requests.append(request)
        try:
            async with cached.lock:
                yield cached
        finally:
            cached.requests.remove(request)
            cached.used_at = self.now()
