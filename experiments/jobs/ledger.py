"""Jobs in the database, which decides who does each part and that it counts once."""

import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from experiments.jobs.work import Work, encode_work, kind_of
from experiments.models import Job, Part

LEASE = timedelta(seconds=8)
"""A part whose worker has been silent for this long is done again."""
MOST_ATTEMPTS = 3


class JobProgress(NamedTuple):
    done: int
    total: int
    has_worker: bool


def create(work: Work, job: Job, fill: Callable[[Path], object] | None) -> None:
    """Store a new job. `fill` puts its input files in its folder."""
    job.work = encode_work(work)
    job.kind = kind_of(job.work)
    job.folder.mkdir(parents=True)
    try:
        if fill:
            fill(job.folder)
        with transaction.atomic():
            job.save()
            _create_parts(work, job)
    except BaseException:
        shutil.rmtree(job.folder)
        raise


@transaction.atomic
def restart(work: Work, job: Job) -> None:
    """Give a job that has ended other work on the same files. Of two such calls, one counts."""
    stored, ended = encode_work(work), (Job.Status.DONE, Job.Status.FAILED)
    unchanged = Job.objects.filter(pk=job.pk, work=job.work, status__in=ended)
    if unchanged.update(work=stored, kind=kind_of(stored), status=Job.Status.RUNNING, error=""):
        job.parts.all().delete()
        _create_parts(work, job)


def _create_parts(work: Work, job: Job) -> None:
    # Work without parts has only its finishing part.
    Part.objects.bulk_create(Part(job=job, index=i) for i in range(work.part_count() or 1))


def unattended() -> QuerySet[Part]:
    """Return the parts that are still to do, and that no living worker has."""
    now = timezone.now()
    # A lease that ends far ahead was written before the clock was set back.
    free = Q(leased_until=None) | Q(leased_until__lt=now) | Q(leased_until__gt=now + 2 * LEASE)
    return Part.objects.filter(free, job__status=Job.Status.RUNNING, result=None)


def claim(job: int) -> Part | None:
    """Lease the job's next part. It is the caller's for as long as the caller renews the lease."""
    while part := unattended().filter(job=job).select_related("job").order_by("index").first():
        if part.attempts >= MOST_ATTEMPTS:
            fail(
                part.job,
                f"The same part of this job was begun {MOST_ATTEMPTS} times, and never finished. "
                "The worker may be short of memory or disk space: see its log, or try a smaller "
                "size.",
            )
        elif Part.objects.filter(pk=part.pk, attempts=part.attempts, result=None).update(
            attempts=part.attempts + 1, leased_until=timezone.now() + LEASE
        ):
            return part
    return None


def renew(part: Part) -> None:
    Part.objects.filter(pk=part.pk).update(leased_until=timezone.now() + LEASE)


def release(part: Part) -> None:
    """Give up a part's lease when a worker is asked to stop. The attempt is not counted."""
    Part.objects.filter(pk=part.pk).update(leased_until=None, attempts=part.attempts)


@transaction.atomic
def record(part: Part, result: bytes, parts: int) -> None:
    """Store a part's first result. After the last of the `parts`, add the finishing part."""
    # The lock makes sure that one of two workers who end together sees the other's result.
    if not Job.objects.select_for_update().filter(pk=part.job_id).first():
        return
    Part.objects.filter(pk=part.pk, result=None).update(result=result)
    if not part.job.parts.filter(result=None).exists():
        Part.objects.get_or_create(job=part.job, index=parts)


def results(job: Job) -> list[bytes]:
    done = job.parts.exclude(result=None).order_by("index").values_list("result", flat=True)
    return [bytes(result or b"") for result in done]


def progress(job: Job) -> JobProgress:
    counts = job.parts.aggregate(
        done=Count("result"),
        total=Count("pk"),
        leased=Count("pk", filter=Q(leased_until__gte=timezone.now())),
    )
    return JobProgress(counts["done"], counts["total"], counts["leased"] > 0)


def succeed(job: Job, files: list[str]) -> None:
    _end(job, status=Job.Status.DONE, files=files)


def fail(job: Job, error: str) -> None:
    _end(job, status=Job.Status.FAILED, error=error)


def cancel(job: Job) -> None:
    _end(job, status=Job.Status.CANCELLED)


def delete(job: Job) -> None:
    folder = job.folder
    job.delete()
    _remove(folder)


def clear_if_deleted(job: Job) -> None:
    """Remove any files that a running part has written since its job was deleted."""
    if not Job.objects.filter(pk=job.pk).exists():
        _remove(job.folder)


def _remove(folder: Path) -> None:
    """Delete a folder. A file that Windows cannot delete during a download is emptied instead."""
    shutil.rmtree(folder, ignore_errors=True)
    for path in folder.rglob("*"):
        with suppress(OSError):
            os.truncate(path, 0)


def _end(job: Job, **outcome: object) -> None:
    Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING).update(**outcome)
