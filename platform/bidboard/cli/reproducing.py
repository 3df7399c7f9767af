"""The command that runs the paper's experiments again."""

from pathlib import Path
from typing import Annotated

import typer

from bidboard.cli.output import counted, remark


def reproduce(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the report, figures and tables.")
    ] = Path("reproduction"),
    quick: Annotated[bool, typer.Option("--quick", help="6 runs in place of 100.")] = False,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, help="For the matrices.")] = 1,
    profile: Annotated[
        str,
        typer.Option(
            metavar="NAME|FILE", help="Unit costs: calibrated, lan, radio, people, or a TOML file."
        ),
    ] = "calibrated",
) -> None:
    """Run the paper's Cases 1, 2 and 3, and set the results beside the published ones."""
    from bidboard.cli.working import run_work
    from experiments.sweeps.profiles import load_profile
    from experiments.sweeps.reproduction import Reproduction, paper
    from experiments.sweeps.reproduction.work import QUICK_RUNS

    work = Reproduction(
        costs=load_profile(profile), seed=seed, runs=QUICK_RUNS if quick else paper.RUNS
    )
    remark(work.costs.basis())
    names = run_work(work, out, "Reproducing the paper")
    print(f"Wrote {counted(len(names), 'file')} from {counted(work.runs, 'run')} with seed {seed}.")
    print(f"Open {out / 'report.html'}")
