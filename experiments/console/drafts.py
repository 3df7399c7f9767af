"""Keeping a study that is being written. It is saved as it is, mistakes and all."""

from contextlib import suppress
from functools import partial

import msgspec
from django.http import HttpRequest

from auction_core.errors import InputError
from experiments.jobs import ledger
from experiments.jobs.studies import Check, store_study
from experiments.jobs.tasks import submit
from experiments.models import Draft, Job
from experiments.studies.source import LARGEST_FILE, MOST_FILES, Source


def save(draft: Draft, source: Source) -> Draft:
    """Save the draft, and start a job that checks every treatment of its design."""
    if len(source.text.encode()) > LARGEST_FILE or len(source.files) > MOST_FILES:
        raise InputError(
            f"A study may have {LARGEST_FILE:,} bytes of text, and {MOST_FILES} files."
        )
    title = draft.title or source.name
    with suppress(InputError):
        title = str(source.parsed().get("title") or title)
    draft.title = title
    draft.body, draft.revision = msgspec.json.encode(source).decode(), draft.revision + 1
    check_anew(draft)
    return draft


def check_anew(draft: Draft) -> None:
    earlier = draft.checking
    draft.checking = submit(Check(), Job(title=draft.title), partial(store_study, draft.source))
    draft.save()
    if earlier:
        ledger.delete(earlier)


def uploaded(request: HttpRequest) -> dict[str, bytes]:
    files = request.FILES.getlist("files")
    if large := next((file for file in files if (file.size or 0) > LARGEST_FILE), None):
        raise InputError(
            f"{large.name} is over {LARGEST_FILE:,} bytes, the limit for a study's files."
        )
    return {file.name or "file": file.read() for file in files}
