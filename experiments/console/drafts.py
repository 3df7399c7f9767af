"""Keeping a study that is being written. It is saved as it is, mistakes and all."""

from contextlib import suppress
from functools import partial

import msgspec
from django.http import HttpRequest

from auction_core.errors import InputError
from auction_core.text import storable
from experiments.jobs import ledger
from experiments.jobs.studies import Check, read_design, store_study
from experiments.jobs.tasks import submit
from experiments.models import Draft, Job
from experiments.studies.design import Design
from experiments.studies.source import LARGEST_FILE, MOST_FILES, Source


def save(draft: Draft, source: Source) -> Draft:
    """Save the draft, and start a job that checks every treatment of its design."""
    if len(source.text.encode()) > LARGEST_FILE or len(source.files) > MOST_FILES:
        raise InputError(
            f"A study may have {LARGEST_FILE:,} bytes of text, and {MOST_FILES} files."
        )
    for name, content in source.files.items():
        _check_size(name, len(content))
    # Of two saves at the same moment, only one gets the next revision.
    unchanged = Draft.objects.filter(pk=draft.pk, revision=draft.revision)
    body = msgspec.json.encode(source).decode()
    if draft.pk and not unchanged.update(body=body, revision=draft.revision + 1):
        raise InputError("Another window saved this study at the same moment. Save again.")
    title = draft.title or source.name
    with suppress(InputError):
        title = str(source.parsed().get("title") or title)
    draft.title, draft.body, draft.revision = title, body, draft.revision + 1
    check_anew(draft)
    return draft


def check_anew(draft: Draft) -> None:
    earlier = draft.checking
    draft.checking = submit(Check(), Job(title=draft.title), partial(store_study, draft.source))
    draft.save(update_fields=["title", "checking", "saved_at"] if draft.pk else None)
    if earlier:
        ledger.delete(earlier)


def checked_design(draft: Draft) -> Design | None:
    """Return what the check of the saved study found, once it has ended well."""
    check = draft.checking
    is_done = check and check.status == Job.Status.DONE and not check.lacks_files
    return read_design(check.folder) if check and is_done else None


def uploaded(request: HttpRequest, field: str = "files") -> dict[str, bytes]:
    files = request.FILES.getlist(field)
    for file in files:
        _check_size(str(file.name), file.size or 0)
    return {storable(file.name or "file"): file.read() for file in files}


def _check_size(name: str, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{name} is over {LARGEST_FILE:,} bytes, the limit for a study's files.")
