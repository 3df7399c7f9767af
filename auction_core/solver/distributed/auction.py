"""Running the paper's auction on a matrix, and what comes of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import MAX_PREC, Decimal, localcontext
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from auction_core.amounts import ZERO, tidy
from auction_core.errors import InputError
from auction_core.solver.arguments import as_mask, as_matrix
from auction_core.solver.distributed.counts import Counts
from auction_core.solver.distributed.limits import ROUND_LIMIT, TRACE_LIMIT
from auction_core.solver.distributed.phases import Batch, opening_sides, play_phases
from auction_core.solver.distributed.rounds import RoundLog
from auction_core.solver.distributed.seating import Integers, Seating
from auction_core.solver.distributed.units import Scaled, scaled
from auction_core.structures import Direction, Organisation

TracedBid = tuple[int, int, Decimal]
"""A task and an asset, counted from 0, and the amount."""


@dataclass(frozen=True, eq=False)
class Auction:
    """A finished auction. Task `tasks[k]` gets asset `assets[k]`, both counted from 0."""

    tasks: Integers
    assets: Integers
    value: Decimal
    prices: list[Decimal]
    """Of the prizes: the assets if `direction` is forward, and the tasks if it is reverse."""
    rounds: int
    direction: Direction
    """Of the first round, if the auction alternates."""
    epsilon: Decimal
    """Of the last phase."""
    exact: bool
    """Whether the assignment is sure to be optimal."""
    notes: tuple[str, ...]
    trace: list[list[TracedBid]] | None
    counts: Counts


def run_auction(
    values: ArrayLike,
    organisation: Organisation,
    *,
    maximize: bool = True,
    forbidden: ArrayLike | None = None,
    epsilon: Decimal | float | None = None,
    alternating: bool = False,
    trace: bool = False,
    round_limit: int = ROUND_LIMIT,
) -> Auction:
    """Assign the shorter side by auction, with each seat scanning only its own cells.

    A given `epsilon` makes the bids of ideal agents in the game. Without one, ε is scaled down
    until the result is optimal. Raises `InfeasibleError` if the forbidden pairs leave no full
    assignment, and `InputError` at `round_limit`.
    """
    values = as_matrix(values)
    if values.dtype.kind == "b":
        values = values.astype(np.int64)
    forbidden = None if forbidden is None else as_mask(forbidden, values)
    if not values.size:
        raise InputError("The matrix is empty. It needs at least one task and one asset.")
    seating = Seating.of(organisation, (values.shape[0], values.shape[1]), alternating)
    if forbidden is not None and forbidden.any():
        _check_feasible(forbidden)
    else:
        forbidden = None
    matrix = scaled(values, forbidden, maximize, None if epsilon is None else Decimal(str(epsilon)))
    bidders, prizes = sides = opening_sides(matrix, seating)

    traced: list[list[TracedBid]] = []
    rounds, who, made = [], [], 0
    for batch in play_phases(sides, matrix, alternating, round_limit):
        rounds.append(np.array(batch.rounds))
        who.append(batch.bids.bidders.copy())
        if trace:
            room = int(np.count_nonzero(made + batch.rounds.bids.cumsum() <= TRACE_LIMIT))
            traced += islice(_traced(batch, matrix, seating.direction), room)
            made += len(batch.bids.bidders)
    counts = Counts(seating, RoundLog(*np.hstack(rounds)), np.concatenate(who))

    of_tasks = (bidders if seating.direction == "forward" else prizes).partners
    tasks = np.flatnonzero(of_tasks >= 0)
    assets = of_tasks[tasks]
    notes = matrix.notes
    if made > TRACE_LIMIT:
        notes += (
            f"The trace ends at round {len(traced):,}: it holds {TRACE_LIMIT:,} bids at most.",
        )
    with localcontext(prec=MAX_PREC):
        value = tidy(sum((Decimal(str(cell)) for cell in values[tasks, assets].tolist()), ZERO))
    return Auction(
        tasks=tasks,
        assets=assets,
        value=value,
        prices=[matrix.amount(price) for price in prizes.prices.tolist()],
        rounds=len(counts.rounds.bids),
        direction=seating.direction,
        epsilon=matrix.amount(matrix.epsilons[-1]),
        exact=matrix.exact,
        notes=notes,
        trace=traced if trace else None,
        counts=counts,
    )


def _check_feasible(forbidden: NDArray[np.bool_]) -> None:
    """An auction cannot tell an infeasible matrix from a long price war, so ask beforehand."""
    from auction_core.solver.exact import solve_exact

    solve_exact(np.zeros(forbidden.shape, np.int64), maximize=False, forbidden=forbidden)


def _traced(batch: Batch, matrix: Scaled, direction: Direction) -> Iterator[list[TracedBid]]:
    bids = zip(*(column.tolist() for column in batch.bids), strict=True)
    for count, side in zip(batch.rounds.bids.tolist(), batch.rounds.sides.tolist(), strict=True):
        tasks_bid = (direction == "forward") == (side == 0)
        # The second side bids up the first side's profits, which move with the benefits.
        offset = matrix.offset * side
        yield [
            (bidder, prize, matrix.amount(units + offset))
            if tasks_bid
            else (prize, bidder, matrix.amount(units + offset))
            for bidder, prize, units in islice(bids, count)
        ]
