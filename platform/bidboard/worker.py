"""A worker process. Run as a module, it is an embedded one, which ends when its parent does."""

import os
import signal
import sys
import threading
import warnings

import psutil

from bidboard.startup import start_django
from bidboard.streams import use_utf8


def run_worker(embedded: bool) -> None:
    _lower_priority()
    stopping = threading.Event()
    if embedded:
        _stop_with_parent(stopping)
    start_django(migrate=not embedded)
    from celery.exceptions import SecurityWarning
    from celery.signals import worker_ready

    from bidboard.celery import app
    from experiments.jobs.tasks import watch

    def watch_then_exit() -> None:
        try:
            watch(stopping)
        finally:
            # Celery would first wait for the part under way, which another worker can redo.
            os._exit(0 if stopping.is_set() else 1)

    def take_signals(**_: object) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stopping.set())

    # Celery warns against running as root because of pickles, and we accept none.
    warnings.simplefilter("ignore", SecurityWarning)
    worker_ready.connect(take_signals, weak=False)
    threading.Thread(target=watch_then_exit, daemon=True).start()
    app.Worker(
        pool_cls="solo",
        quiet=True,
        loglevel="WARNING",
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _lower_priority() -> None:
    """Lower this process's priority, so that live play comes first."""
    if sys.platform == "win32":
        psutil.Process().nice(psutil.IDLE_PRIORITY_CLASS)
    else:
        os.nice(19)


def _stop_with_parent(stopping: threading.Event) -> None:
    """Set `stopping` when the parent ends, which closes the pipe on standard input.

    On Windows, a library that looks at standard input while it loads, as NumPy's BLAS does, waits
    for any read that is under way. So the pipe is moved to another descriptor, and read there.
    """
    pipe = os.dup(0)
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)

    def wait() -> None:
        os.read(pipe, 1)
        stopping.set()

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    use_utf8()
    run_worker(embedded=True)
