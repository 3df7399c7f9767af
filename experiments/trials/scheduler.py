"""The scheduler, which finds the trials in which something is due and retries missed work."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from auction_core.game.commands import Leave
from experiments.trials import heartbeat, store
from experiments.trials.connections import Connection
from experiments.trials.referee import Referee
from experiments.trials.snapshot import TrialSnapshot
from experiments.trials.task_set import TaskSet

TICK_SECONDS = 0.1
SWEEP_SECONDS = 0.5

SlowTurnHandler = Callable[[int, TrialSnapshot, datetime], None]
"""It gets a trial's key, its snapshot and the time, and starts the slow agents that are due."""


class Scheduler:
    def __init__(self, referee: Referee, start_slow_turns: SlowTurnHandler) -> None:
        self._referee, self._start_slow_turns = referee, start_slow_turns
        self.tasks = TaskSet()
        self._hinted_seqs: dict[int, int] = {}
        """For each trial that lags here, the number of events that another process has reached."""

    def start(self) -> None:
        self.tasks.repeat(self.tick, TICK_SECONDS)
        self.tasks.repeat(self.sweep, SWEEP_SECONDS)
        self.tasks.repeat(self._referee.hints.send, 0)
        self.tasks.repeat(self._take_hints, 0)

    async def now(self) -> datetime:
        """Return the time. Asking for it is also what keeps this process's heartbeat going."""
        now = await self._referee.heartbeat.now(heartbeat.INTERVAL)
        if dead := self._referee.heartbeat.dead_servers:
            self.tasks.start("dead servers", partial(self._clear_up_after, dead))
        return now

    async def tick(self) -> None:
        now = await self.now()
        for trial, seq in (await self._referee.database.run(store.due, now)).items():
            self.tasks.start(("attend", trial), partial(self._attend, trial, seq, now))

    async def sweep(self) -> None:
        """Catch up on hints that never came, and on departures that could not be written."""
        referee = self._referee
        referee.forget_unused()
        for trial, leave in list(referee.departures):
            await referee.depart(trial, leave)
        if not referee.trials:
            return
        for trial, seq in (await referee.database.run(store.positions, [*referee.trials])).items():
            self._catch_up_if_behind(trial, seq)

    async def _attend(self, trial: int, seq: int, now: datetime) -> None:
        snapshot = self._referee.cached(trial)
        # A trial stays due while its slow agents think. Then there is nothing to read or to write.
        if not snapshot or snapshot.seq < seq or snapshot.next_due(now):
            snapshot = await self._referee.run_due_actions(trial)
        self._start_slow_turns(trial, snapshot, now)

    async def _take_hints(self) -> None:
        async for trial, seq in self._referee.hints.receive():
            self._catch_up_if_behind(trial, seq)

    def _catch_up_if_behind(self, trial: int, seq: int) -> None:
        """Start catching up on a trial in its own task, so that a busy trial delays no other."""
        if self._referee.lags(trial, seq):
            self._hinted_seqs[trial] = max(seq, self._hinted_seqs.get(trial, 0))
            self.tasks.start(("catch up", trial), partial(self._catch_up, trial))

    async def _catch_up(self, trial: int) -> None:
        while self._referee.lags(trial, self._hinted_seqs.pop(trial, 0)):
            await self._referee.catch_up(trial)

    async def _clear_up_after(self, dead: list[str]) -> None:
        """Log the departures from killed servers, which cannot log these themselves."""
        referee = self._referee
        for trial in await referee.database.run(store.active_trials):
            snapshot = await referee.catch_up(trial)
            for seat, connection in snapshot.state.connections.items():
                if Connection.parse(connection).server in dead:
                    await referee.submit(trial, Leave(seat, connection))
        await referee.database.run(heartbeat.forget, dead, referee.now())
        referee.heartbeat.dead_servers = []
