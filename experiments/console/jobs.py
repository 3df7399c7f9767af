"""A job's page: its progress, its results, and stopping it."""

import msgspec
from django.contrib import messages
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from experiments.analysis.power import CAVEAT, read_power
from experiments.console.access import experimenters_and_demo_visitors
from experiments.downloads import download
from experiments.jobs import ledger
from experiments.jobs.comparison import read_results
from experiments.jobs.exports import FitAgents
from experiments.jobs.reading import ReadMatrix, read_preview
from experiments.jobs.studies import Launch, launch_warnings
from experiments.matrix_forms import ReadingForm
from experiments.models import Job, Session
from experiments.studies.validation_errors import spelled

SOLVER_KINDS = ("reading", "comparison")


def visible_jobs(request: HttpRequest) -> QuerySet[Job]:
    """Return the jobs that the user may see. A visitor to the demo never sees an experimenter's."""
    jobs = Job.objects.order_by("-pk")
    return jobs if request.user.is_authenticated else jobs.filter(demo=True)


@experimenters_and_demo_visitors
@require_safe
def job(request: HttpRequest, token: str) -> HttpResponse:
    found = get_object_or_404(visible_jobs(request), token=token)
    context: dict[str, object] = {"title": found.title, "job": found, "back": _home_of(found)}
    if found.is_running:
        context["progress"] = ledger.progress(found)
    elif found.status == Job.Status.DONE and found.kind == "launch":
        for warning in launch_warnings(found.folder):
            messages.error(request, warning)
        return redirect(_opened_by(found))
    elif found.status == Job.Status.DONE and found.kind == "comparison" and not found.lacks_files:
        context["results"] = read_results(found.folder)
    elif found.status == Job.Status.DONE and found.kind == "power" and not found.lacks_files:
        context |= {"power": read_power(found.folder), "caveat": CAVEAT}
    elif found.kind == "reading" and found.status != Job.Status.CANCELLED:
        context |= _about_reading(found)
    elif found.kind == "fit":
        context["draft"] = msgspec.json.decode(found.work, type=FitAgents).draft
    return render(request, "console/job.html", context)


@experimenters_and_demo_visitors
@require_POST
def cancel(request: HttpRequest, token: str) -> HttpResponse:
    ledger.cancel(get_object_or_404(visible_jobs(request), token=token))
    return redirect("job", token)


@experimenters_and_demo_visitors
@require_POST
def delete(request: HttpRequest, token: str) -> HttpResponse:
    ledger.delete(found := get_object_or_404(visible_jobs(request), token=token))
    return redirect(_home_of(found))


@experimenters_and_demo_visitors
@require_safe
def file(request: HttpRequest, token: str, name: str) -> FileResponse:
    found = get_object_or_404(visible_jobs(request), token=token)
    if name not in found.files or not (found.folder / name).is_file():
        raise Http404
    return download((found.folder / name).open("rb"), name, attach="show" not in request.GET)


def _about_reading(job: Job) -> dict[str, object]:
    if job.lacks_files:
        return {}
    options = msgspec.json.decode(job.work, type=ReadMatrix).options
    return {
        "form": ReadingForm(initial={key: spelled(value) for key, value in options.items()}),
        "preview": read_preview(job.folder) if job.status == Job.Status.DONE else None,
    }


def _home_of(job: Job) -> str:
    if job.session:
        return reverse("data", args=[job.session.code])
    return reverse("solver" if job.kind in SOLVER_KINDS else "console")


def _opened_by(job: Job) -> str:
    session = Session.objects.get(code=msgspec.json.decode(job.work, type=Launch).code)
    if session.purpose == "preview":
        return reverse("play", args=[session.participants.get().token])
    return reverse("links" if session.purpose == "study" else "monitor", args=[session.code])
