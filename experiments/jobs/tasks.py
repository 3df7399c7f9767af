"""The Celery task that runs jobs. A message only names a job, so losing one loses no work."""

import logging
import threading
import time
from collections.abc import Callable
from pathlib import Path

from celery import shared_task
from django.db import Error as DatabaseError
from django.db import connection
from kombu.exceptions import KombuError

from auction_core.errors import InputError
from experiments.jobs import ledger
from experiments.jobs.work import Work, decode_work
from experiments.models import Job, Part

logger = logging.getLogger(__name__)
FIRST_MESSAGES = 8
"""The number of workers that a new job calls at once. Other idle ones join within seconds."""
WATCH_SECONDS = 1.0


class WorkerState:
    """What this worker process is doing, for the thread that watches over it."""

    part: Part | None = None
    idle_since = 0.0


def submit(work: Work, job: Job, fill: Callable[[Path], object] | None = None) -> Job:
    ledger.create(work, job, fill)
    _call_first_workers(work, job)
    return job


def resubmit(work: Work, job: Job) -> None:
    ledger.restart(work, job)
    _call_first_workers(work, job)


@shared_task(name="bidboard.work_on")  # type: ignore[untyped-decorator]
def work_on(job: int) -> None:
    """Do one part, and go to the back of the queue, so that jobs take turns."""
    try:
        if part := ledger.claim(job):
            WorkerState.part = part
            _do(part)
            _call_worker(job)
    except DatabaseError as error:
        logger.error("The database failed, so a part will be done again: %s", error)
        connection.close()
    finally:
        WorkerState.part, WorkerState.idle_since = None, time.monotonic()


def watch(stopping: threading.Event) -> None:
    """Keep the lease on this worker's part. When idle, ask for work that others have dropped."""
    while not stopping.wait(WATCH_SECONDS):
        try:
            if part := WorkerState.part:
                ledger.renew(part)
            elif time.monotonic() - WorkerState.idle_since > WATCH_SECONDS:
                for job in set(ledger.unattended().values_list("job", flat=True)):
                    _call_worker(job)
        except DatabaseError:
            connection.close()  # The next try connects afresh.
    if part := WorkerState.part:
        ledger.release(part)


def _do(part: Part) -> None:
    job = part.job
    try:
        work = decode_work(job.work)
        if part.index < work.part_count():
            ledger.record(part, work.run_part(part.index, job.folder), work.part_count())
        else:
            ledger.succeed(job, work.finish(ledger.results(job), job.folder))
    except DatabaseError:
        raise
    except InputError as error:
        ledger.fail(job, str(error))
    except Exception as error:
        if job.folder.exists():  # Without its folder, the job failed because it was deleted.
            logger.exception("A job failed.")
        ledger.fail(job, f"The job failed with {error!r}. The worker's log has the details.")
    ledger.clear_if_deleted(job)


def _call_first_workers(work: Work, job: Job) -> None:
    for _ in range(min(work.part_count() or 1, FIRST_MESSAGES)):
        if not _call_worker(job.pk):
            break


def _call_worker(job: int) -> bool:
    try:
        work_on.apply_async([job], retry=False)
    except (KombuError, OSError) as error:
        logger.warning("The broker cannot be reached. Jobs go on when it is back: %s", error)
        return False
    return True
