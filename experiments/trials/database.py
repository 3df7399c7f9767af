"""Database access for the event loop, through one thread, one connection and batched statements."""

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
"""The least time between two large batches. More frequent ones would use up all spare CPU time."""


class Database:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "bidboard-database")
        self.append = _Batches(self, store.append)
        """Commits a change. It returns False if another change took its place in the log first."""
        self.retry = _Batches(self, store.retry)
        """Decides a change again under the lock.

        It returns the change, which may have no events.
        """
        self.events_after = _Batches(self, store.events_after)
        """Returns a trial's events after a given seq."""

    async def run(self, work: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        call = partial(work, *args, **kwargs)
        return await asyncio.get_running_loop().run_in_executor(self._thread, _close_on_error, call)


class _Batches(Generic[_Item, _T]):
    """Runs work in batches. Items that arrive during one database call share the next call."""

    def __init__(self, database: Database, work: Callable[[Sequence[_Item]], list[_T]]) -> None:
        self._database, self._work = database, work
        self._waiting: list[tuple[_Item, asyncio.Future[_T]]] = []
        self._task: asyncio.Task[None] | None = None

    async def __call__(self, item: _Item) -> _T:
        outcome: asyncio.Future[_T] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, outcome))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._run_batches())
        return await asyncio.shield(outcome)

    async def _run_batches(self) -> None:
        now = asyncio.get_running_loop().time
        while self._waiting:
            batch, self._waiting, next_batch_at = self._waiting, [], now() + _BUSY_SECONDS
            try:
                results = await self._database.run(self._work, [item for item, _ in batch])
            except Exception as error:
                for _, outcome in batch:
                    outcome.set_exception(error)
            else:
                for (_, outcome), result in zip(batch, results, strict=True):
                    outcome.set_result(result)
            if len(batch) > 2 and self._waiting:
                await asyncio.sleep(next_batch_at - now())


def _close_on_error(call: Callable[[], _T]) -> _T:
    try:
        return call()
    except Error:
        connection.close()  # The next call connects afresh, in case the database has restarted.
        raise
