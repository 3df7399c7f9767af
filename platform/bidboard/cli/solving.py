"""The command that solves one matrix."""

from pathlib import Path
from typing import Annotated

import typer

from bidboard.cli.output import print_json, remark


def solve(
    file: Annotated[Path, typer.Argument(help="A matrix: tasks in rows, assets in columns.")],
    minimize: Annotated[bool, typer.Option("--minimize", help="The cells are costs.")] = False,
    structure: Annotated[
        str | None,
        typer.Option(
            metavar="S",
            help="Run the paper's auction: centralized, horizontal, vertical, block-diagonal or "
            "checkerboard.",
        ),
    ] = None,
    dms: Annotated[str | None, typer.Option(metavar="M|MxL", help="Decision makers.")] = None,
    direction: Annotated[str | None, typer.Option(metavar="D", help="forward or reverse.")] = None,
    epsilon: Annotated[
        str | None,
        typer.Option(metavar="E", help="The minimum raise. Default: small enough to be exact."),
    ] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Show every bid.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Find the best assignment of tasks to assets."""
    from auction_core.matrix_files import read_matrix
    from bidboard.cli.solution import auction_options, describe, solve_problem
    from experiments.studies.matrices import as_problem

    options = auction_options(structure, dms, direction, epsilon, trace)
    problem, notes = as_problem(read_matrix(file, max_side=200), file.name)
    remark(notes)
    solution = solve_problem(problem, minimize, options)
    if as_json:
        print_json(solution)
    else:
        print(describe(solution, problem))
