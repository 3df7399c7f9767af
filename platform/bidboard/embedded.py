"""Workers that run as children of this process, and are started again if they die."""

import logging
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

logger = logging.getLogger(__name__)
_STOP_TIMEOUT_SECONDS = 3
_POLL_SECONDS = 1
# A worker is in a process group of its own, so that Ctrl+C reaches the parent alone.
if sys.platform == "win32":
    _OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _OWN_GROUP: dict[str, Any] = {"process_group": 0}


@contextmanager
def embedded_workers(count: int) -> Iterator[None]:
    workers, stopping = [_start() for _ in range(count)], threading.Event()

    def revive() -> None:
        while not stopping.wait(_POLL_SECONDS):
            for index, worker in enumerate(workers):
                if worker.poll() is not None:
                    logger.warning(
                        "A worker ended with status %s. Starting another.", worker.poll()
                    )
                    _ask_to_stop(worker)
                    workers[index] = _start()

    reviver = threading.Thread(target=revive, daemon=True)
    reviver.start()
    try:
        yield
    finally:
        stopping.set()
        reviver.join()
        for worker in workers:
            _ask_to_stop(worker)
        for worker in workers:
            try:
                worker.wait(_STOP_TIMEOUT_SECONDS)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        # -P: a user's own celery.py or random.py in the current folder must not be imported.
        [sys.executable, "-P", "-m", "bidboard.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        **_OWN_GROUP,
    )


def _ask_to_stop(worker: subprocess.Popen[bytes]) -> None:
    if worker.stdin:
        worker.stdin.close()
