"""The command that compares organisations on full-size matrices."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from auction_core.errors import InputError, SettingError
from bidboard.cli import matrix_options
from bidboard.cli.output import remark
from bidboard.cli.solving import Minimize


def sweep(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the table and charts.")],
    file: Annotated[
        Path | None, typer.Argument(help="A matrix. Without one, matrices are drawn.")
    ] = None,
    structures: Annotated[
        str, typer.Option(metavar="S,S…")
    ] = "horizontal,vertical,block-diagonal,checkerboard",
    dms: Annotated[str, typer.Option(metavar="M,M…", help="Numbers of DMs.")] = "2,3,5,8,10",
    size: Annotated[str, typer.Option(metavar="N|NxM", help="Of drawn matrices.")] = "800",
    runs: Annotated[int, typer.Option(help="How many matrices to draw.")] = 10,
    seed: Annotated[int, typer.Option(help="For drawn matrices.")] = 1,
    minimize: Minimize = False,
    direction: Annotated[
        str | None, typer.Option(metavar="D", help="forward, reverse or alternating.")
    ] = None,
    epsilon: Annotated[str | None, typer.Option(metavar="E", help="Default: ε-scaling.")] = None,
    profile: Annotated[
        str,
        typer.Option(
            metavar="NAME|FILE", help="Unit costs: calibrated, lan, radio, people, or a TOML file."
        ),
    ] = "calibrated",
    decimal: matrix_options.DecimalOption = None,
    header: matrix_options.HeaderOption = None,
    row_names: matrix_options.RowNamesOption = None,
    layout: matrix_options.LayoutOption = None,
    size_line: matrix_options.SizeLineOption = None,
    totals: matrix_options.TotalsOption = None,
    blanks: matrix_options.BlanksOption = None,
    hidden: matrix_options.HiddenOption = None,
    sheet: matrix_options.SheetOption = None,
) -> None:
    """Find which structure, with how many DMs, reaches the optimum soonest."""
    import msgspec

    from auction_core.matrix_files import read_matrix
    from bidboard.cli.options import sweep_options
    from bidboard.cli.working import busy, run_work
    from experiments.sweeps.profiles import load_profile
    from experiments.sweeps.stored_matrices import save_matrix
    from experiments.sweeps.summary import Summary
    from experiments.sweeps.sweep import Sweep

    options = sweep_options(structures, dms, size, direction, epsilon)
    reading = matrix_options.reading_options(
        decimal=decimal,
        header=header,
        row_names=row_names,
        layout=layout,
        size_line=size_line,
        totals=totals,
        blanks=blanks,
        hidden=hidden,
        sheet=sheet,
    )
    with busy("Reading"):
        matrix = read_matrix(file, options=reading) if file else None
    if file and matrix:
        remark([f"Read {matrix.describe()}.", *matrix.notes], f"{file.name}: ")
    work = Sweep(
        structures=options.structures,
        dms=options.dms,
        direction=options.direction,
        epsilon=options.epsilon,
        maximize=not minimize,
        costs=load_profile(profile),
        seed=seed,
        shape=None if matrix else options.shape,
        runs=runs,
    )
    try:
        work.check((len(matrix.values), len(matrix.values.T)) if matrix else None)
    except SettingError as error:
        raise InputError(f"--{error.setting.replace('shape', 'size')} {error.complaint}") from None
    names = run_work(work, out, "Sweeping", partial(save_matrix, matrix) if matrix else None)
    summary = msgspec.json.decode((out / "summary.json").read_bytes(), type=Summary)
    remark(summary.basis)
    print(summary.best)
    print(f"Wrote {', '.join(names)} to {out}.")
