"""The commands that turn logs into results."""

import re
from pathlib import Path
from typing import Annotated

import typer

from auction_core.errors import InputError
from bidboard.cli.output import counted, print_table, remark
from bidboard.cli.studies import StudyPath, read_for


def analyze(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR…", help="An export folder, or several to pool.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the report and tables.")],
    tables_only: Annotated[
        bool,
        typer.Option("--tables-only", help="Write no figures, replays or report. It is quick."),
    ] = False,
) -> None:
    """Measure and compare the teams of an export, and write a report."""
    from bidboard.cli.working import progress_bar
    from experiments.analysis import writing
    from experiments.analysis.analysing import analyse
    from experiments.analysis.report import checks, findings
    from experiments.export.reading import read_export

    writing.check_destination(out)
    with progress_bar() as show:
        logs = [read_export(folder) for folder in folders]
        analysis = analyse(
            logs, lambda done, total: show("Measuring", done, total), not tables_only
        )
        show("Comparing" if tables_only else "Comparing and drawing", 0, None)
        names = (writing.write_tables if tables_only else writing.write_analysis)(analysis, out)
    if tables_only:
        remark(checks.caveats(analysis))
    else:
        from experiments.analysis.report.page import warnings

        remark(warnings(analysis))
    if len(analysis.included):
        print(findings.sample(analysis))
    print(*findings.answer(analysis), sep="\n")
    print(f"Wrote {counted(len(names), 'file')}. Open {out / names[0]}")


def power(
    study: StudyPath,
    measure: Annotated[
        str | None, typer.Option(help="Default: the study's first primary measure.")
    ] = None,
    teams: Annotated[
        str | None,
        typer.Option(metavar="N,N…", help="Totals to try. Default: 4, 8 and 16 for each arm."),
    ] = None,
    runs: Annotated[int, typer.Option(min=1, max=10_000, help="Simulated sessions.")] = 100,
    seed: Annotated[int, typer.Option(min=0, max=10**12)] = 1,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the table and plot.")] = Path(
        "power"
    ),
) -> None:
    """Simulate a study at several sizes, to find the chance of finding each effect."""
    from bidboard.cli.working import run_work
    from experiments.analysis.power import CAVEAT, Power, read_power, usual_sizes, warnings

    design, _ = read_for(study, None)
    if teams is not None and not re.fullmatch(r"[0-9]{1,6}(,[0-9]{1,6})*", teams.replace(" ", "")):
        raise InputError(f"--teams is {teams}. Give whole numbers with commas, as in 8,16,32.")
    sizes = map(int, teams.replace(" ", "").split(",")) if teams else usual_sizes(design)
    chosen = measure or design.primary[0]
    work = Power(design.source, chosen, tuple(sorted(set(sizes))), runs, seed)
    work.check(design)
    remark(warnings(design), "Warning: ")
    run_work(work, out, "Simulating sessions")
    print(f"The chance of detecting an effect on {chosen}, from {counted(runs, 'run')}:\n")
    print_table(("Factor", "Teams", "Chance", "95% from", "to"), read_power(out))
    print(f"\n{CAVEAT}\nThe plot is {out / 'power.svg'}")


def xlsx(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An export folder.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The workbook to make.")],
) -> None:
    """Write an export's tables as one Excel workbook."""
    from bidboard.cli.working import counting_trials
    from experiments.export.reading import read_export
    from experiments.export.workbook import write_workbook

    if out.exists() or not out.parent.is_dir():
        raise InputError(f"{out}: exists already, or its folder does not. Name a new file.")
    try:
        with counting_trials(read_export(folder), "Writing trials") as log:
            write_workbook(log, out)
    except OSError as error:
        raise InputError(
            f"{out}: cannot be written: {error.strerror}. Name another file."
        ) from None
    print(f"Wrote {out}.")
