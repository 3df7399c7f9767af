"""The state that the auction and the augmenting paths share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auction_core.solver.exact.compiling import inlined
from auction_core.solver.exact.costs import Costs, Floats, Indices

NOBODY = -1

# The ways in which solving can end.
SOLVED, INFEASIBLE, OUT_OF_RANGE = range(3)


class Market(NamedTuple):
    """Who holds what, at which prices. A row's outlay on a column is its cost plus its price.

    Invariant: a row's outlay on any column off its shortlist is at least `bound[row]`. Prices
    only rise, so a bound stays true however old it is.

    A row is *content* if no column would take less outlay than the one that it holds. When all
    rows are, and the columns left over have the lowest price, the assignment is optimal.
    """

    costs: Costs
    row_costs: Floats  # the row last read, padded with inf to pairs of vectors
    price: Floats  # of each column, padded likewise with zeros
    owner: Indices  # of each column
    held: Indices  # by each row, and by any dummy rows that make the matrix square
    outlay: Floats  # of each content row on the column that it holds
    listed: Indices  # the length of each row's shortlist
    listed_columns: NDArray[np.uint32]
    listed_costs: Floats
    bound: Floats


@inlined
def release(market: Market, row: int) -> None:
    if market.held[row] != NOBODY:
        market.owner[market.held[row]] = NOBODY
        market.held[row] = NOBODY
