"""Saving what the study's page sends: a tab's form, or the whole text of the file."""

from contextlib import suppress

from django.contrib import messages
from django.http import HttpRequest

from auction_core.errors import InputError
from experiments.builder.editing import FilledForm, edited
from experiments.builder.layout import Layout
from experiments.builder.merging import Merge
from experiments.builder.rewriting import comments, rewritten
from experiments.console.drafts import save, uploaded
from experiments.models import Draft
from experiments.studies.source import Source
from experiments.studies.validation_errors import spelled


class StaleTextError(InputError):
    """Another window changed the study in a way that cannot be combined with this one's."""


def sent_texts(request: HttpRequest) -> dict[str, str]:
    return {
        name: "\n".join(filter(None, values)).replace("\r\n", "\n").strip()
        for name, values in request.POST.lists()
    }


def sent_file(request: HttpRequest, draft: Draft, field: str) -> Source:
    """Return the study with the text of a field. The field "base" has what the page began with."""
    text = request.POST.get(field, "").replace("\r\n", "\n")
    return Source(draft.source.name, text, draft.source.files)


def save_form(request: HttpRequest, draft: Draft, place: str) -> str:
    """Save a tab's form, and return the place to show next."""
    base = sent_file(request, draft, "base")
    layout = Layout(base.parsed(), dict(base.files), place)
    uploads = {name: uploaded(request, name) for name in request.FILES}
    ours, place = edited(layout, FilledForm(sent_texts(request), uploads))
    merge, text = Merge(), draft.source.text
    try:
        merged = merge.merged(layout.parsed, ours, draft.source.parsed())
    except InputError:
        if _is_stale(request, draft):
            raise _stale_error() from None
        text, merged = base.text, ours
    _save_if_changed(draft, Source(base.name, rewritten(text, merged), layout.files))
    for key, value in merge.replaced.items():
        messages.warning(request, f"Your {key} replaced this from another window: {spelled(value)}")
    return place


def save_text(request: HttpRequest, draft: Draft) -> None:
    ours, dropped = sent_file(request, draft, "text"), request.POST.getlist("drop")
    text = _combined(request, draft, ours) if _is_stale(request, draft) else ours.text
    kept = {name: content for name, content in ours.files.items() if name not in dropped}
    _save_if_changed(draft, Source(ours.name, text, kept | uploaded(request)))


def _combined(request: HttpRequest, draft: Draft, ours: Source) -> str:
    """Add the other window's changes to our text, if nothing of either is lost by that."""
    base, theirs, merge = sent_file(request, draft, "base"), draft.source, Merge()
    if ours.text == base.text:
        return theirs.text
    with suppress(InputError):
        merged = merge.merged(base.parsed(), ours.parsed(), theirs.parsed())
        known = {*comments(base.text), *comments(ours.text)}
        if base.text and not merge.replaced and known.issuperset(comments(theirs.text)):
            return rewritten(ours.text, merged)
    raise _stale_error()


def _is_stale(request: HttpRequest, draft: Draft) -> bool:
    return request.POST.get("revision") != str(draft.revision)


def _stale_error() -> StaleTextError:
    return StaleTextError(
        "This study was changed in another window meanwhile, and the two versions cannot be "
        "combined. Save again to replace that version with yours."
    )


def _save_if_changed(draft: Draft, source: Source) -> None:
    has_no_result = not draft.checking or draft.checking.status in ("failed", "cancelled")
    if source != draft.source or has_no_result:
        save(draft, source)
