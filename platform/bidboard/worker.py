"""A worker process. Run as a module, it is an embedded one, which ends when its parent does."""

import os
import signal
import sys
import threading
import warnings

from bidboard.startup import start_django


def run_worker(embedded: bool) -> None:
    if hasattr(os, "nice"):
        os.nice(19)  # Live play comes first.
    stopping = threading.Event()

    def await_parent() -> None:
        # The pipe closes however the parent ends, even by SIGKILL.
        sys.stdin.buffer.read()
        stopping.set()

    if embedded:
        threading.Thread(target=await_parent, daemon=True).start()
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


if __name__ == "__main__":
    run_worker(embedded=True)
