"""The page on which a full-size matrix is given to the workers."""

import re
import shutil
from pathlib import Path
from typing import Any

import msgspec
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST
from msgspec.structs import replace

from auction_core.delays import Cost
from auction_core.errors import SettingError
from experiments.console.access import experimenters_and_demo_visitors
from experiments.console.fields import DecimalField, LimitedFileField, choices
from experiments.console.jobs import SOLVER_KINDS, visible_jobs
from experiments.jobs.comparison import Comparison
from experiments.jobs.reading import ReadMatrix
from experiments.jobs.tasks import resubmit, submit
from experiments.matrix_forms import ReadingForm
from experiments.models import Job
from experiments.sweeps.profiles import load_profile
from experiments.sweeps.stored_matrices import upload_path
from experiments.sweeps.sweep import LONGEST_SIDE, MOST_RUNS, Sweep

LARGEST_UPLOAD = 100_000_000
_STRUCTURES = ("horizontal", "vertical", "block-diagonal", "checkerboard")


def _whole(label: str, initial: int, least: int, most: int) -> forms.IntegerField:
    return forms.IntegerField(label=label, initial=initial, min_value=least, max_value=most)


class SolverForm(forms.Form):
    matrix = forms.ChoiceField(choices=[("random", ""), ("file", "")], initial="random")
    tasks = _whole("Tasks", 800, 1, LONGEST_SIDE)
    assets = _whole("Assets", 800, 1, LONGEST_SIDE)
    largest = _whole("From 1 to", 1000, 1, 10**9)
    runs = _whole("Matrices to average", 5, 1, MOST_RUNS)
    seed = _whole("Seed", 1, 0, 2**53)
    file = LimitedFileField(
        LARGEST_UPLOAD,
        label="The file",
        required=False,
        help_text="CSV, xlsx, JSON, .npy or OR-Library, up to 100 MB. Tasks are rows and assets "
        "are columns. An x forbids a pair. You will see the matrix before it is solved.",
    )
    minimize = forms.BooleanField(label="The cells are costs: find the least total", required=False)
    structures = forms.MultipleChoiceField(
        choices=choices(*_STRUCTURES),
        initial=_STRUCTURES,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Each is compared with one planner. Tick none to get the assignment alone.",
    )
    dms = forms.CharField(
        label="Numbers of decision makers",
        initial="2, 3, 5, 8, 10",
        max_length=200,
        required=False,
        help_text="On a checkerboard, 5 means 5×5.",
    )
    direction = forms.ChoiceField(
        label="Who bids",
        required=False,
        choices=[
            ("", "Automatic"),
            ("forward", "Tasks (forward)"),
            ("reverse", "Assets (reverse)"),
            ("alternating", "Both in turn"),
        ],
    )
    epsilon = DecimalField(
        label="Minimum raise",
        required=False,
        max_digits=18,
        decimal_places=6,
        widget=forms.TextInput({"inputmode": "decimal", "placeholder": "Automatic"}),
    )
    profile = forms.ChoiceField(
        label="Unit costs",
        choices=[
            ("calibrated", "Measured here"),
            ("lan", "Local network"),
            ("radio", "Slow radio"),
            ("people", "People"),
        ],
    )
    message = DecimalField(
        label="Seconds for a message to cross a link",
        required=False,
        min_value=0,
        max_value=86_400,
        widget=forms.TextInput({"inputmode": "decimal", "placeholder": "As in the unit costs"}),
    )

    def clean_dms(self) -> tuple[int, ...]:
        parts = re.findall(r"[^\s,;]+", self.cleaned_data["dms"])
        if not all(re.fullmatch(r"[0-9]{1,6}", part) for part in parts):
            raise forms.ValidationError("Give whole numbers with commas between them, as in 2, 5.")
        return tuple(map(int, parts))

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        if data["matrix"] == "file" and not data["file"]:
            self.add_error("file", "Choose the file that holds your matrix.")
        elif data["structures"]:
            try:
                self.work().sweep.check(None)
            except SettingError as error:
                known = error.setting if error.setting in self.fields else None
                self.add_error(known, f"This {error.complaint}" if known else str(error))
        return data

    def work(self) -> Comparison:
        data = self.cleaned_data
        calibrate, drawn = data["profile"] == "calibrated", data["matrix"] == "random"
        costs = load_profile("lan" if calibrate else data["profile"])
        if data["message"] is not None:
            costs = replace(costs, message=Cost(float(data["message"]), "given"))
        sweep = Sweep(
            structures=tuple(data["structures"]),
            dms=data["dms"],
            direction=data["direction"] or None,
            epsilon=data["epsilon"],
            maximize=not data["minimize"],
            costs=costs,
            seed=data["seed"],
            shape=(data["tasks"], data["assets"]) if drawn else None,
            benefits=(1, data["largest"]),
            runs=data["runs"] if drawn else 1,
        )
        return Comparison(sweep, calibrate)

    def title(self) -> str:
        data = self.cleaned_data
        if data["matrix"] == "file":
            return str(data["file"].name)
        return f"A random matrix of {data['tasks']:,} tasks × {data['assets']:,} assets"

    def fill(self, folder: Path) -> None:
        if self.cleaned_data["matrix"] == "file":
            upload = self.cleaned_data["file"]
            with upload_path(folder, upload.name).open("wb") as file:
                shutil.copyfileobj(upload, file)


@experimenters_and_demo_visitors
@require_http_methods(["GET", "HEAD", "POST"])
def solver(request: HttpRequest) -> HttpResponse:
    form = SolverForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        job = Job(title=form.title(), demo=not request.user.is_authenticated)
        is_file = form.cleaned_data["matrix"] == "file"
        work = ReadMatrix({}, form.work()) if is_file else form.work()
        return redirect("job", submit(work, job, form.fill).token)
    context = {"form": form, "jobs": visible_jobs(request).filter(kind__in=SOLVER_KINDS)[:20]}
    return render(request, "console/solver.html", context, status=400 if form.errors else 200)


@experimenters_and_demo_visitors
@require_POST
def continue_job(request: HttpRequest, token: str) -> HttpResponse:
    """Solve the matrix that the job's page has shown, or read its file with other options."""
    job = get_object_or_404(visible_jobs(request), token=token)
    if job.kind == "reading" and not job.lacks_files:
        reading, form = msgspec.json.decode(job.work, type=ReadMatrix), ReadingForm(request.POST)
        if "solve" in request.POST and job.status == Job.Status.DONE:
            resubmit(reading.comparison, job)
        elif "read" in request.POST and form.is_valid():
            resubmit(replace(reading, options=form.chosen_options()), job)
    return redirect("job", token)
