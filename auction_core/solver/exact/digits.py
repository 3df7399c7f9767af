"""Solve whole numbers too large for float64 exactly, a few leading bits at a time.

Once the leading bits are solved, the bits below them can change the total by less than one unit
per row. So a pair whose slack exceeds the number of rows is never chosen, a column whose price
does is never left spare, and both can be capped there. What remains is a matrix of small numbers,
with room for more bits.
"""

import numpy as np

from auction_core.solver.exact.matching import CostMatrix, Mask, Matching, match


def match_by_digits(matrix: CostMatrix, maximize: bool, forbidden: Mask | None) -> Matching:
    """Like `match` for 64-bit integers of any size. The prices are Python ints."""
    rows, columns = matrix.shape
    cap = rows + 1
    room = 49 - cap.bit_length()  # bits that stay below `whole_limit`
    work = np.zeros((rows, columns), np.int64)
    banked = np.zeros(columns, object)  # the part of each price that capping took out of `work`

    def digits(row: int, shift: int) -> CostMatrix:
        # Inverting the bits reverses the order and, unlike negation, cannot overflow.
        cells: CostMatrix = (~matrix[row] if maximize else matrix[row]) >> shift
        return cells.astype(np.int64)

    shift = max(8 * matrix.itemsize - room, 0)
    for row in range(rows):
        work[row] = digits(row, shift)
    while True:
        matching = match(work, 1.0, forbidden)
        assert matching is not None
        prices = matching.prices.astype(np.int64)
        if shift == 0:
            return Matching(matching.columns, banked + prices.astype(object))

        bits = min(shift, room - cap.bit_length())
        shift -= bits
        capped = np.minimum(prices, cap)
        banked = (banked + (prices - capped).astype(object)) << bits
        for row, column in enumerate(matching.columns):
            outlays = work[row] + prices
            slack = np.minimum(np.maximum(outlays - outlays[column], 0), cap)
            work[row] = (slack - capped << bits) + (digits(row, shift) & (1 << bits) - 1)
