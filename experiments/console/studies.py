"""What can be done with a whole study: launching, copying, downloading or deleting it."""

from contextlib import suppress
from functools import partial
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe
from msgspec.structs import replace

from auction_core.errors import InputError
from experiments.builder.rewriting import rewritten
from experiments.console.access import experimenters
from experiments.console.drafts import save
from experiments.downloads import download
from experiments.instructions.wording import seat_name
from experiments.jobs import ledger
from experiments.jobs.studies import Launch, store_study
from experiments.jobs.tasks import submit
from experiments.models import Draft, Job, Room
from experiments.models.tokens import new_code
from experiments.sessions.opening import check_size, teams_so_far
from experiments.studies.limits import MOST_TEAMS
from experiments.studies.study import Study, load_study


class LaunchForm(forms.Form):
    purpose = forms.ChoiceField(choices=[(p, p) for p in ("study", "rehearsal", "preview")])
    teams = forms.IntegerField(min_value=1, required=False)
    teams_before = forms.IntegerField(min_value=0, max_value=MOST_TEAMS, required=False)
    room = forms.ModelChoiceField(Room.objects.all(), to_field_name="name", required=False)
    seat = forms.ChoiceField(required=False)

    def work(self, study: Study) -> Launch:
        """Return the launch that the form asks for. Raises `InputError` if the study forbids it."""
        self.fields["seat"] = forms.ChoiceField(choices=seat_choices(study), required=False)
        if not self.is_valid():
            name, errors = next(iter(self.errors.items()))
            raise InputError(f"{name.capitalize().replace('_', ' ')}: {errors[0]}")
        data = self.cleaned_data
        teams, room = data["teams"] or study.balanced_teams, data["room"]
        check_size(study, 1 if data["purpose"] == "preview" else teams)
        treatment, seat = map(int, (data["seat"] or "0/1").split("/"))
        opened = room.name if room and data["purpose"] == "study" else None
        before = data["teams_before"]
        if before is None:
            before = teams_so_far(study) if study.is_by_block else 0
        return Launch(new_code(), data["purpose"], teams, opened, treatment, seat, before)


@experimenters
@require_POST
def launch(request: HttpRequest, key: int) -> HttpResponse:
    source = get_object_or_404(Draft, pk=key).source
    try:
        loaded = load_study(source)
        work = LaunchForm(request.POST).work(loaded)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("study", key)
    job = submit(work, Job(title=f"Opening {loaded.file.title}"), partial(store_study, source))
    return redirect("job", job.token)


@experimenters
@require_safe
def files(request: HttpRequest, key: int) -> FileResponse:
    source = get_object_or_404(Draft, pk=key).source
    with ZipFile(content := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, each in {**source.files, source.name: source.text.encode()}.items():
            archive.writestr(name, each)
    content.seek(0)
    return download(content, "study.zip")


@experimenters
@require_POST
def copy(request: HttpRequest, key: int) -> HttpResponse:
    draft = get_object_or_404(Draft, pk=key)
    source, title = draft.source, f"{draft.title[:190]} (copy)"
    # Sessions with one title count as one study, so the copy needs a title of its own.
    with suppress(InputError):
        source = replace(source, text=rewritten(source.text, source.parsed() | {"title": title}))
    return redirect("study", save(Draft(title=title), source).pk)


@experimenters
@require_POST
def delete(request: HttpRequest, key: int) -> HttpResponse:
    draft = get_object_or_404(Draft, pk=key)
    if draft.checking:
        ledger.delete(draft.checking)
    draft.delete()
    return redirect("console")


def seat_choices(study: Study) -> list[tuple[str, list[tuple[str, str]]]]:
    return [
        (t.name, [(f"{index}/{seat}", seat_name(t.structure, seat)) for seat in t.structure.seats])
        for index, t in enumerate(study.treatments)
    ]
