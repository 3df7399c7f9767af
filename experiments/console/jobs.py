"""A job's page: its progress, its results, and stopping it."""

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from experiments.console.access import experimenters_and_demo_visitors
from experiments.downloads import download
from experiments.jobs import ledger
from experiments.jobs.comparison import read_results
from experiments.models import Job


def visible_jobs(request: HttpRequest) -> QuerySet[Job]:
    """A visitor to the demo never sees an experimenter's."""
    jobs = Job.objects.order_by("-pk")
    return jobs if request.user.is_authenticated else jobs.filter(demo=True)


@experimenters_and_demo_visitors
@require_safe
def job(request: HttpRequest, token: str) -> HttpResponse:
    found = get_object_or_404(visible_jobs(request), token=token)
    context: dict[str, object] = {"title": found.title, "job": found}
    if found.is_running:
        context["progress"] = ledger.progress(found)
    elif found.status == Job.Status.DONE:
        context["results"] = read_results(found.folder)
    return render(request, "console/job.html", context)


@experimenters_and_demo_visitors
@require_POST
def cancel(request: HttpRequest, token: str) -> HttpResponse:
    ledger.cancel(get_object_or_404(visible_jobs(request), token=token))
    return redirect("job", token)


@experimenters_and_demo_visitors
@require_POST
def delete(request: HttpRequest, token: str) -> HttpResponse:
    ledger.delete(get_object_or_404(visible_jobs(request), token=token))
    return redirect("solver")


@experimenters_and_demo_visitors
@require_safe
def file(request: HttpRequest, token: str, name: str) -> FileResponse:
    found = get_object_or_404(visible_jobs(request), token=token)
    if name not in found.files or not (found.folder / name).is_file():
        raise Http404
    return download((found.folder / name).open("rb"), name, attach="show" not in request.GET)
