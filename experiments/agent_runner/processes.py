"""The processes in which slow agents think. In a thread, they would hold the interpreter's lock."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import TypeVar, TypeVarTuple

_Arguments = TypeVarTuple("_Arguments")
_T = TypeVar("_T")
_MOST_PROCESSES = 4
_NICENESS = 10


class AgentProcesses:
    """The processes start when they are first needed, so most studies never pay for them."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None

    async def run(self, work: Callable[[*_Arguments], _T], *arguments: *_Arguments) -> _T:
        """If a process dies, the work is tried once more in a new one."""
        try:
            return await self._run_once(work, *arguments)
        except BrokenExecutor:
            return await self._run_once(work, *arguments)

    async def _run_once(self, work: Callable[[*_Arguments], _T], *arguments: *_Arguments) -> _T:
        pool = self._pool = self._pool or ProcessPoolExecutor(
            min(max((os.cpu_count() or 1) - 1, 1), _MOST_PROCESSES),  # One core is left for people.
            multiprocessing.get_context("spawn"),
            initializer=prepare_child,
        )
        job = None
        try:
            job = pool.submit(work, *arguments)
            return await asyncio.wrap_future(job)
        except (BrokenExecutor, asyncio.CancelledError):
            # Work that has begun cannot be cancelled, and may never end.
            if not (job and job.cancel()) and self._pool is pool:
                self.close()
            raise

    def close(self) -> None:
        if pool := self._pool:
            self._pool = None
            # From Python 3.14 on, this is `pool.kill_workers()`.
            for process in list(pool._processes.values()):
                process.kill()
            pool.shutdown(wait=False)


def prepare_child() -> None:
    """Make this process give way to the server, and end with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is meant for the server.
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    threading.Thread(target=_exit_with_server, daemon=True).start()


def _exit_with_server() -> None:
    """A server that is killed cannot stop its processes, so they watch it."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
