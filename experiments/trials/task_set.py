"""Running a process's background work, so that a failure in one part stops no other."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Hashable

logger = logging.getLogger(__name__)
_PAUSE_AFTER_FAILURE = 0.5
_FAILED = "Background work failed, and will be tried again."


class TaskSet:
    """Tasks on the event loop, with at most one for each key."""

    def __init__(self) -> None:
        self._tasks: dict[Hashable, asyncio.Task[None]] = {}

    def start(self, key: Hashable, work: Callable[[], Awaitable[object]]) -> None:
        """Start the work, unless a task with this key is still running."""

        async def run() -> None:
            try:
                await work()
            except Exception:
                logger.exception(_FAILED)
            finally:
                del self._tasks[key]

        if key not in self._tasks:
            self._tasks[key] = asyncio.create_task(run())

    def repeat(self, work: Callable[[], Awaitable[object]], pause: float) -> None:
        """Do the work again and again. A run of failures is logged once."""

        async def forever() -> None:
            is_failing = False
            while True:
                try:
                    await work()
                    is_failing = False
                except Exception:
                    if not is_failing:
                        logger.exception(_FAILED)
                    is_failing = True
                await asyncio.sleep(max(pause, _PAUSE_AFTER_FAILURE * is_failing))

        self.start(work, forever)

    async def finished(self) -> None:
        """Wait until no task is running."""
        while self._tasks:
            await asyncio.wait(list(self._tasks.values()))
