"""The background work of a web process: keeping time, and mending what was missed."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from datetime import datetime
from functools import cache
from typing import Any

from auction_core.game.commands import Leave
from experiments.live import heartbeat, store
from experiments.live.allowance import Allowances
from experiments.live.attendance import Attendance
from experiments.live.connections import Connection
from experiments.live.referee import Referee
from experiments.sessions import gathering

logger = logging.getLogger(__name__)
TICK_SECONDS = 0.1
SWEEP_SECONDS = 0.5
LOBBY_SECONDS = 0.5
ABSENTEE_SECONDS = 2.0


class Keeper:
    def __init__(self, referee: Referee) -> None:
        self.referee, self.attendance = referee, Attendance(referee)
        self.allowances = Allowances()
        self._tasks: dict[object, asyncio.Task[None]] = {}
        self._heard: dict[int, int] = {}

    def start(self) -> None:
        self._spawn("time", _forever(self.keep_time, TICK_SECONDS))
        self._spawn("sweep", _forever(self.sweep, SWEEP_SECONDS))
        self._spawn("lobby", _forever(self.keep_lobbies, LOBBY_SECONDS))
        self._spawn("absentees", _forever(self.excuse_absentees, ABSENTEE_SECONDS))
        self._spawn("send", _forever(self.referee.hints.send, 0))
        self._spawn("receive", _forever(self._take_hints, 0))

    async def keep_time(self) -> None:
        referee = self.referee
        for trial in await referee.database.run(store.due, await self._now()):
            if ("attend", trial) not in self._tasks:
                self._spawn(("attend", trial), referee.attend(trial))

    async def keep_lobbies(self) -> None:
        await self.attendance.tick(await self._now())
        await self.referee.database.run(gathering.run_lobbies, await self._now())

    async def excuse_absentees(self) -> None:
        await self.referee.database.run(gathering.excuse_absentees, await self._now())

    async def _now(self) -> datetime:
        """The time. Asking for it is also what keeps this process's heartbeat going."""
        now = await self.referee.heartbeat.now(heartbeat.INTERVAL)
        if (dead := self.referee.heartbeat.dead_servers) and "bury" not in self._tasks:
            self._spawn("bury", self._bury(dead))
        return now

    async def sweep(self) -> None:
        """Catch up on hints that never came, and on departures that could not be written."""
        referee = self.referee
        referee.forget_unused()
        self.allowances.forget_full()
        for trial, leave in list(referee.departures):
            await referee.depart(trial, leave)
        if not referee.rooms:
            return
        for trial, seq in (await referee.database.run(store.positions, [*referee.rooms])).items():
            self._hear_of(trial, seq)

    async def _take_hints(self) -> None:
        async for trial, seq in self.referee.hints.receive():
            self._hear_of(trial, seq)

    def _hear_of(self, trial: int, seq: int) -> None:
        """Trials catch up side by side, so that a busy one holds no other up."""
        if self.referee.lags(trial, seq):
            self._heard[trial] = max(seq, self._heard.get(trial, 0))
            if ("catch up", trial) not in self._tasks:
                self._spawn(("catch up", trial), self._catch_up(trial))

    async def _catch_up(self, trial: int) -> None:
        while self.referee.lags(trial, self._heard.pop(trial, 0)):
            await self.referee.catch_up(trial)

    async def _bury(self, dead: list[str]) -> None:
        """A killed process cannot say that its people left, so another says it."""
        referee = self.referee
        for trial in await referee.database.run(store.visited):
            table = await referee.catch_up(trial)
            for seat, connection in table.state.connections.items():
                if Connection.parse(connection).server in dead:
                    await referee.submit(trial, Leave(seat, connection))
        await referee.database.run(heartbeat.bury, dead, referee.now())
        referee.heartbeat.dead_servers = []

    def _spawn(self, key: object, work: Coroutine[Any, Any, None]) -> None:
        def finished(task: asyncio.Task[None]) -> None:
            del self._tasks[key]
            if not task.cancelled() and (error := task.exception()):
                logger.error("Background work failed, and will be tried again.", exc_info=error)

        self._tasks[key] = asyncio.create_task(work)
        self._tasks[key].add_done_callback(finished)


async def _forever(work: Callable[[], Awaitable[None]], pause: float) -> None:
    failing = False
    while True:
        try:
            await work()
            failing = False
        except Exception:
            if not failing:
                logger.exception("Background work failed, and will be tried again.")
            failing = True
        await asyncio.sleep(max(pause, 0.5 * failing))


@cache
def keeper() -> Keeper:
    """This process's keeper, started on first use. Call it from the event loop."""
    running = Keeper(Referee())
    running.start()
    return running
