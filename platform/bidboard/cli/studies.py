"""The commands that read a study file without running it."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bidboard.cli.output import counted, print_table, remark
from experiments.studies.limits import MOST_TEAMS

if TYPE_CHECKING:
    from experiments.studies.study import Study

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, in TOML.")]
Teams = Annotated[
    int | None,
    typer.Option(
        min=1,
        max=MOST_TEAMS,
        help="In total, spread over the treatments. Default: the fewest that balance the design.",
    ),
]


def check(study: StudyPath) -> None:
    """Try every cell of a study's design, and print its treatments, people and pay."""
    from bidboard.cli.working import progress_bar
    from experiments.studies.design import check_design

    loaded = _read(study)
    with progress_bar() as show:
        show("Playing trials", 0, None)
        design = check_design(loaded, lambda done, total: show("Playing trials", done, total))
    remark(design.warnings, "Warning: ")
    warn_about_models(loaded)
    print(f"{design.title}: {counted(len(design.cells), 'treatment')}\n")
    print_table(
        ("Treatment", "Matrix", "People", "Agents", "Trials", "Ideal rounds"),
        [(c.treatment, c.matrix, c.people, c.agents, c.trials, c.rounds) for c in design.cells],
    )
    print("", *design.sentences(), sep="\n")


def schema() -> None:
    """Print the study file's JSON Schema, with which an editor can complete and check keys."""
    from experiments.studies.json_schema import study_schema

    print(json.dumps(study_schema(), indent=2))


def warn_about_models(study: "Study") -> None:
    from experiments.language_models.checks import model_warnings

    remark(model_warnings(study), "Warning: ")


def read_for(path: Path, teams: int | None) -> tuple["Study", int]:
    """Load a study and print its notes and warnings. Return it with its number of teams."""
    from bidboard.cli.working import busy

    study = _read(path)
    with busy("Checking the study"):
        warnings = study.warnings(teams)
    remark(warnings, "Warning: ")
    return study, teams or study.balanced_teams


def _read(path: Path) -> "Study":
    from bidboard.cli.working import busy
    from experiments.studies.study import read_study

    with busy("Reading the study"):
        study = read_study(path)
    remark(study.notes)
    return study
