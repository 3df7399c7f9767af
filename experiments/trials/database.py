"""The event loop's way to the database: one thread, one kept connection, and shared statements."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Generic, ParamSpec, TypeVar

from django.db import Error, connection

from experiments.trials import store

_P = ParamSpec("_P")
_T = TypeVar("_T")
_Item = TypeVar("_Item")
_BUSY_SECONDS = 0.035
"""From one batch to the next while trials share them. More often, they eat all spare time."""


class Database:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "bidboard-database")
        self.append = _Batches(self, store.append)
        """Whether a change was committed. False if another had taken its place in the log."""
        self.retry = _Batches(self, store.retry)
        """The change that was committed in the end, which may have no events."""
        self.news = _Batches(self, store.news)
        """A trial's events past a seq."""

    async def run(self, work: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        call = partial(work, *args, **kwargs)
        return await asyncio.get_running_loop().run_in_executor(self._thread, _recovering, call)


class _Batches(Generic[_Item, _T]):
    """Items that arrive during one call share the next, so a busy server makes no more calls."""

    def __init__(self, database: Database, work: Callable[[Sequence[_Item]], list[_T]]) -> None:
        self._database, self._work = database, work
        self._waiting: list[tuple[_Item, asyncio.Future[_T]]] = []
        self._task: asyncio.Task[None] | None = None

    async def __call__(self, item: _Item) -> _T:
        outcome: asyncio.Future[_T] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, outcome))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._work_off())
        return await asyncio.shield(outcome)

    async def _work_off(self) -> None:
        now = asyncio.get_running_loop().time
        while self._waiting:
            batch, self._waiting, rested = self._waiting, [], now() + _BUSY_SECONDS
            try:
                results = await self._database.run(self._work, [item for item, _ in batch])
            except Exception as error:
                for _, outcome in batch:
                    outcome.set_exception(error)
            else:
                for (_, outcome), result in zip(batch, results, strict=True):
                    outcome.set_result(result)
            if len(batch) > 2 and self._waiting:
                await asyncio.sleep(rested - now())


def _recovering(call: Callable[[], _T]) -> _T:
    try:
        return call()
    except Error:
        connection.close()  # The next call connects afresh, in case the database has restarted.
        raise
