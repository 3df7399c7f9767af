"""The centralized optimum of a game-sized problem, in exact decimals.

Shortest augmenting paths, which share nothing with the auction and so can judge it.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from msgspec import Struct

from auction_core.amounts import SMALLEST, ZERO
from auction_core.errors import InfeasibleError
from auction_core.problem import Pair, Problem

_NUDGE = SMALLEST / 1000
"""So small that a whole assignment of them never outweighs a real difference."""


class Optimum(Struct, frozen=True):
    value: Decimal
    pairs: tuple[Pair, ...]


def find_optimum(
    problem: Problem, without: Pair | None = None, favouring: Iterable[Pair] = ()
) -> Optimum:
    """A best assignment of the shorter side, leaving out the pair `without`.

    Among equally good ones, it has as many as can be of the pairs `favouring`.
    """
    rows = [list(row) for row in problem.benefits]
    for task, asset in favouring:
        rows[task - 1][asset - 1] = (problem.benefit(task, asset) or ZERO) + _NUDGE
    if without:
        rows[without[0] - 1][without[1] - 1] = None
    if len(problem.tasks) <= len(problem.assets):
        pairs = [(row + 1, column + 1) for column, row in _match(rows, "task").items()]
    else:
        columns = list(zip(*rows, strict=True))
        pairs = [(column + 1, row + 1) for column, row in _match(columns, "asset").items()]
    return Optimum(problem.value(pairs), tuple(sorted(pairs)))


def is_unique(problem: Problem, optimum: Optimum) -> bool:
    """Whether no other assignment is as good. Any other lacks one of this one's pairs."""
    for pair in optimum.pairs:
        try:
            if find_optimum(problem, without=pair).value == optimum.value:
                return False
        except InfeasibleError:
            continue
    return True


def _match(rows: Sequence[Sequence[Decimal | None]], side: str) -> dict[int, int]:
    """The row that holds each taken column. Every held column is its row's most profitable."""
    prices = [ZERO] * len(rows[0])
    holder: dict[int, int] = {}
    for newcomer in range(len(rows)):
        # Dijkstra over columns: `loss` is the least profit given up to vacate each one.
        loss: dict[int, Decimal] = {}
        before: dict[int, int | None] = {}
        settled: dict[int, Decimal] = {}
        row, base, column = newcomer, ZERO, None
        while True:
            for j, benefit in enumerate(rows[row]):
                if benefit is not None and j not in settled:
                    through = base - (benefit - prices[j])
                    if j not in loss or through < loss[j]:
                        loss[j], before[j] = through, column
            if not loss:
                raise InfeasibleError(side, [newcomer, *(holder[j] for j in settled)])
            column = min(loss, key=lambda j: (loss[j], j))
            settled[column] = loss.pop(column)
            if column not in holder:
                break
            row = holder[column]
            base = settled[column] + (rows[row][column] or ZERO) - prices[column]
        for j, distance in settled.items():
            prices[j] += settled[column] - distance
        while column is not None:
            previous = before[column]
            holder[column] = newcomer if previous is None else holder[previous]
            column = previous
    return holder
