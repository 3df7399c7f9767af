"""Computing and formatting the output of `bidboard solve`."""

from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import Struct

from auction_core.errors import InputError, SettingError
from auction_core.matrix_files import Matrix
from auction_core.problem import Pair
from auction_core.solver.by_scipy import suits_scipy
from auction_core.structures import Organisation
from experiments.sweeps.solutions import (
    Solution,
    asset_name,
    best_solution,
    solution_of,
    task_name,
)

if TYPE_CHECKING:
    from bidboard.cli.options import AuctionOptions

_BY_SCIPY = "Solved with SciPy, which answers sooner than our own solver can be loaded."


class PrintedBid(Struct):
    task: int
    asset: int
    bid: Decimal


class Printed(Struct, omit_defaults=True):
    """What `--json` prints."""

    value: Decimal
    assignment: list[Pair]
    rounds: int | None = None
    prices: list[Decimal] | None = None
    trace: list[list[PrintedBid]] | None = None


class SolveOutput(Struct):
    solution: Solution
    printed: Printed
    notes: tuple[str, ...] = ()


def solve_matrix(matrix: Matrix, maximize: bool, options: "AuctionOptions | None") -> SolveOutput:
    if options is None:
        solution = best_solution(matrix, maximize)
        notes = (_BY_SCIPY,) if suits_scipy(matrix.values) else ()
        return SolveOutput(solution, Printed(solution.value, _pairs(solution)), notes)
    from auction_core.solver.distributed import run_auction

    direction = None if options.direction == "alternating" else options.direction
    try:
        auction = run_auction(
            matrix.values,
            Organisation(options.structure, options.dms, direction),
            maximize=maximize,
            forbidden=matrix.forbidden,
            epsilon=options.epsilon,
            alternating=options.direction == "alternating",
            trace=options.trace,
        )
    except SettingError as error:
        raise InputError(f"--{error}") from None
    solution = solution_of(matrix, auction.tasks, auction.assets)
    trace = None
    if auction.trace is not None:
        trace = [[PrintedBid(i + 1, j + 1, bid) for i, j, bid in bids] for bids in auction.trace]
    printed = Printed(solution.value, _pairs(solution), auction.rounds, auction.prices, trace)
    return SolveOutput(solution, printed, auction.notes)


def describe(outcome: SolveOutput, matrix: Matrix) -> str:
    printed, lines = outcome.printed, []
    for number, bids in enumerate(printed.trace or [], 1):
        lines.append(f"Round {number}")
        lines += (
            f"  {task_name(matrix, b.task - 1)} - {asset_name(matrix, b.asset - 1)}: bid {b.bid}"
            for b in bids
        )
    lines += [f"{p.task_name} - {p.asset_name}: {p.cell}" for p in outcome.solution.pairings]
    if printed.prices:
        lines += [f"Prices: {', '.join(map(str, printed.prices))}", f"Rounds: {printed.rounds}"]
    return "\n".join([*lines, f"Value: {printed.value}"])


def _pairs(solution: Solution) -> list[Pair]:
    return [(pairing.task, pairing.asset) for pairing in solution.pairings]
