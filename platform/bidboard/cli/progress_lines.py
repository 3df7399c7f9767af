"""Progress as plain lines, for a log file or a notebook, where no bar can be drawn."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

from bidboard.cli.output import counted, remark

EVERY_SECONDS = 4.0


@contextmanager
def progress_lines() -> Iterator[Callable[[str, int, int | None], None]]:
    """Yield a function like that of `progress_bar`. Work that ends soon prints nothing."""
    has_ended, began = Event(), time.monotonic()
    latest: tuple[str, int, int | None] = "Working", 0, None

    def show(label: str, done: int, total: int | None) -> None:
        nonlocal latest, began
        if label != latest[0]:
            began = time.monotonic()
        latest = label, done, total

    def report() -> None:
        while not has_ended.wait(EVERY_SECONDS):
            remark([progress_line(*latest, time.monotonic() - began)])

    reporter = Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield show
    finally:
        has_ended.set()
        reporter.join()


def progress_line(label: str, done: int, total: int | None, seconds: float) -> str:
    """Describe work that has taken `seconds` so far."""
    if not (done and total):
        return f"{label}: {counted(round(seconds), 'second')} so far."
    left = max(round(seconds * (total - done) / done), 1)
    wait = counted(left, "second") if left < 120 else counted(round(left / 60), "minute")
    return f"{label}: {done:,} of {total:,}, about {wait} left."
