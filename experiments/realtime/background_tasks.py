"""Putting together what runs in each web process, beside its sockets."""

from functools import cache

from experiments.agent_runner.runner import AgentRunner
from experiments.realtime.attendance import Attendance
from experiments.realtime.rate_limit import RateLimits
from experiments.sessions import lobby_service
from experiments.sessions.model_use import prompter_of
from experiments.trials.referee import Referee
from experiments.trials.scheduler import Scheduler

LOBBY_SECONDS = 0.5
ABSENTEE_SECONDS = 2.0


class BackgroundTasks:
    def __init__(self, referee: Referee) -> None:
        self.referee, self.attendance = referee, Attendance(referee)
        self.rate_limits = RateLimits()
        self._scheduler = Scheduler(referee, AgentRunner(referee, prompter_of).start_turns)

    def start(self) -> None:
        self._scheduler.start()
        self._scheduler.tasks.repeat(self._run_lobbies, LOBBY_SECONDS)
        self._scheduler.tasks.repeat(self._cover_absent_members, ABSENTEE_SECONDS)

    async def _run_lobbies(self) -> None:
        self.rate_limits.forget_full()
        await self.attendance.tick(await self._scheduler.now())
        await self.referee.database.run(lobby_service.run_lobbies, await self._scheduler.now())

    async def _cover_absent_members(self) -> None:
        await self.referee.database.run(
            lobby_service.cover_absent_members, await self._scheduler.now()
        )


@cache
def background_tasks() -> BackgroundTasks:
    """Return this process's tasks, which start on first use. Call it from the event loop."""
    running = BackgroundTasks(Referee())
    running.start()
    return running
