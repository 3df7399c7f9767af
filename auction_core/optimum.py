"""The centralized optimum of a game-sized problem, in exact decimals.

It is found by shortest augmenting paths. That method shares nothing with the auction, so it can be
used to check the auction.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from msgspec import Struct

from auction_core.amounts import SMALLEST, ZERO
from auction_core.errors import InfeasibleError
from auction_core.problem import Pair, Problem

_NUDGE = SMALLEST / 1000
"""A bonus that breaks ties. Even summed over an assignment, it is below any real difference."""


class Optimum(Struct, frozen=True):
    value: Decimal
    pairs: tuple[Pair, ...]


def find_optimum(
    problem: Problem, without: Pair | None = None, favouring: Iterable[Pair] = ()
) -> Optimum:
    """Return a best assignment of the shorter side that does not use the pair `without`.

    Among equally good assignments, it is one with the most pairs from `favouring`.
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


cached_optimum = lru_cache(maxsize=512)(find_optimum)
"""Teams share matrices, so the same few come up again and again."""


def is_unique(problem: Problem, optimum: Optimum) -> bool:
    """Whether no other assignment is as good. Any other one must lack one of `optimum`'s pairs."""
    for pair in optimum.pairs:
        try:
            if find_optimum(problem, without=pair).value == optimum.value:
                return False
        except InfeasibleError:
            continue
    return True


def _match(rows: Sequence[Sequence[Decimal | None]], side: str) -> dict[int, int]:
    """Assign every row to a column, and return the row that holds each assigned column.

    Invariant: at the current prices, every row holds its most profitable column.
    """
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
