"""The event loop's way to the database: one thread, one kept connection, and shared commits."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import ParamSpec, TypeVar

from django.db import Error, connection

from experiments.live import store

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Database:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "bidboard-database")
        self._waiting: list[tuple[store.Change, asyncio.Future[bool]]] = []
        self._writer: asyncio.Task[None] | None = None

    async def run(self, work: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        call = partial(work, *args, **kwargs)
        return await asyncio.get_running_loop().run_in_executor(self._thread, _recovering, call)

    async def append(self, change: store.Change) -> bool:
        """Whether the change was committed. False if another had taken its place in the log.

        Changes that arrive during one commit share the next, so a busy server waits for the disk
        no more often than an idle one.
        """
        outcome: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
        self._waiting.append((change, outcome))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._write())
        return await asyncio.shield(outcome)

    async def _write(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting, []
            try:
                won = await self.run(store.append, [change for change, _ in batch])
            except Exception as error:
                for _, outcome in batch:
                    outcome.set_exception(error)
            else:
                for (_, outcome), counts in zip(batch, won, strict=True):
                    outcome.set_result(counts)


def _recovering(call: Callable[[], _T]) -> _T:
    try:
        return call()
    except Error:
        connection.close()  # The next call connects afresh, in case the database has restarted.
        raise
