"""Seat rows by moving others between columns that are equally good for them.

No price changes, so a plain breadth-first search does. On a matrix with few different costs, it
seats nearly every row, at a fraction of the cost of Dijkstra's search.
"""

from auction_core.solver.exact.compiling import inlined, kernel
from auction_core.solver.exact.market import NOBODY, Market
from auction_core.solver.exact.paths import Search, move_along_path
from auction_core.solver.exact.shortlists import least_outlay


@kernel
def seat_by_ties(market: Market, search: Search) -> None:
    """Seat the rows that can reach a free column through listed ties. All prices must be zero."""
    for column in range(market.costs.columns):
        search.via[column] = NOBODY
    for root in range(market.costs.rows):
        if market.held[root] != NOBODY:
            continue
        market.outlay[root] = least_outlay(market, root)
        free, count = _find_free_column(market, search, root)
        # A search that fails leaves its marks, because its columns lead to no free one.
        if free != NOBODY:
            move_along_path(market, search, free)
            for place in range(count):
                search.via[search.reached[place]] = NOBODY
            search.via[free] = NOBODY


@inlined
def _find_free_column(market: Market, search: Search, root: int) -> tuple[int, int]:
    """Returns the column or NOBODY, and how many owned columns it has put in `reached`."""
    row, scanned, count = root, 0, 0
    while True:
        for place in range(market.listed[row]):
            column = market.listed_columns[row, place]
            is_tie = market.listed_costs[row, place] == market.outlay[row]
            is_new = is_tie & (search.via[column] == NOBODY)
            # This loop avoids branches that the processor could not predict.
            search.via[column] += is_new * (row - NOBODY)
            if is_new & (market.owner[column] == NOBODY):
                return column, count
            search.reached[count] = column
            count += is_new
        if scanned == count:
            return NOBODY, count
        row = market.owner[search.reached[scanned]]
        scanned += 1
