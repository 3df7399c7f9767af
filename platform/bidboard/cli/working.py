"""Long work from the command line: on Celery workers, behind a progress bar."""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from auction_core.errors import InputError
from bidboard.cli.progress_lines import progress_lines

if TYPE_CHECKING:
    from experiments.eventlog.logs import SessionLog, TrialLog
    from experiments.jobs.work import Work

_MOST_LOCAL_WORKERS = 8


def run_work(
    work: "Work", folder: Path, label: str, fill: Callable[[Path], object] | None = None
) -> list[str]:
    """Do the work, put its result files in `folder`, and return their names.

    With `REDIS_URL` it goes to the site's workers. Otherwise it gets workers of its own.
    """
    from bidboard.embedded import embedded_workers
    from bidboard.startup import start_django

    _make(folder)
    with ExitStack() as stack:
        shared = bool(os.environ.get("REDIS_URL"))
        if not shared:
            scratch = TemporaryDirectory(prefix="bidboard-", ignore_cleanup_errors=True)
            os.environ["BIDBOARD_DATA"] = stack.enter_context(scratch)
            os.environ.pop("DATABASE_URL", None)
        start_django()
        from django.db import connections

        from experiments.jobs import ledger, tasks
        from experiments.models import Job

        stack.callback(connections.close_all)  # Windows cannot remove a database that is open.
        local = 0 if shared else min(os.cpu_count() or 1, work.part_count(), _MOST_LOCAL_WORKERS)
        stack.enter_context(embedded_workers(local))
        job = tasks.submit(work, Job(title=label), fill)
        stack.callback(ledger.cancel, job)  # After Ctrl+C. A job that has ended stays as it is.
        with progress_bar() as show:
            while job.is_running:
                done, total, has_worker = ledger.progress(job)
                show(label if has_worker else f"{label} (waiting for a worker)", done, total)
                time.sleep(0.2)
                job.refresh_from_db()
        if job.status != job.Status.DONE:
            raise InputError(job.error or "The job was cancelled.")
        for name in job.files:
            _copy(job.folder / name, folder / name)
        return list(job.files)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """Yield a function that takes a label, the steps done and their total, and shows progress.

    Outside a terminal, a plain line every few seconds takes the place of the bar.
    """
    if not sys.stderr.isatty():
        with progress_lines() as show:
            yield show
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda label, done, total: bar.update(
            task, description=label, completed=done, total=total
        )


@contextmanager
def busy(label: str) -> Iterator[None]:
    """Show that work is under way, where its steps cannot be counted."""
    with progress_bar() as show:
        show(label, 0, None)
        yield


@contextmanager
def counting_trials(log: "SessionLog", label: str) -> Iterator["SessionLog"]:
    """Yield the same log, behind a progress bar that advances as its trials are read."""
    total = sum(len(plan.trials) for plan in log.state.teams.values())

    def trials() -> Iterator["TrialLog"]:
        for done, trial in enumerate(log.trials, 1):
            yield trial
            show(label, done, total)

    with progress_bar() as show:
        show(label, 0, total)
        yield replace(log, trials=trials())


def _copy(source: Path, target: Path) -> None:
    try:
        target.parent.mkdir(exist_ok=True)
        shutil.copyfile(source, target)
    except OSError as error:
        raise InputError(
            f"{target}: cannot be written: {error.strerror}. Close it if it is open, or name "
            "another folder."
        ) from None


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written: {error.strerror}. Name another folder."
        ) from None
