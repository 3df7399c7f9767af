"""The command that solves one matrix."""

from pathlib import Path
from typing import Annotated

import typer

from bidboard.cli import matrix_options
from bidboard.cli.output import print_json, remark

Minimize = Annotated[bool, typer.Option("--minimize", help="The cells are costs.")]


def solve(
    file: Annotated[Path, typer.Argument(help="A matrix: tasks in rows, assets in columns.")],
    minimize: Minimize = False,
    structure: Annotated[
        str | None,
        typer.Option(
            metavar="S",
            help="Run the paper's auction: centralized, horizontal, vertical, block-diagonal or "
            "checkerboard.",
        ),
    ] = None,
    dms: Annotated[str | None, typer.Option(metavar="M|MxL", help="Decision makers.")] = None,
    direction: Annotated[
        str | None, typer.Option(metavar="D", help="forward, reverse or alternating.")
    ] = None,
    epsilon: Annotated[
        str | None,
        typer.Option(metavar="E", help="The minimum raise. Default: ε-scaling, down to exact."),
    ] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Show every bid.")] = False,
    decimal: matrix_options.DecimalOption = None,
    header: matrix_options.HeaderOption = None,
    row_names: matrix_options.RowNamesOption = None,
    layout: matrix_options.LayoutOption = None,
    size_line: matrix_options.SizeLineOption = None,
    totals: matrix_options.TotalsOption = None,
    blanks: matrix_options.BlanksOption = None,
    hidden: matrix_options.HiddenOption = None,
    sheet: matrix_options.SheetOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Find the best assignment of tasks to assets."""
    from auction_core.matrix_files import read_matrix
    from bidboard.cli.solution import describe, solve_matrix
    from bidboard.cli.working import progress_bar

    options = None
    if (structure, dms, direction, epsilon, trace) != (None, None, None, None, False):
        from bidboard.cli.options import auction_options  # pydantic is slow to import.

        options = auction_options(structure, dms, direction, epsilon, trace)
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
    with progress_bar() as show:
        show("Reading", 0, None)
        matrix = read_matrix(file, options=reading)
    remark([f"Read {matrix.describe()}.", *matrix.notes], f"{file.name}: ")
    with progress_bar() as show:
        show("Solving (a solver may have to be compiled first)", 0, None)
        outcome = solve_matrix(matrix, not minimize, options)
    remark(outcome.notes)
    if as_json:
        print_json(outcome.printed)
    else:
        print(describe(outcome, matrix))
