"""Hand a NumPy matrix to the compiled solver."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auction_core.solver.exact.costs import DTYPES, FIRST_INTEGER, Indices
from auction_core.solver.exact.market import INFEASIBLE, OUT_OF_RANGE, SOLVED
from auction_core.solver.exact.small import assign_small
from auction_core.solver.exact.strategy import assign

CostMatrix = NDArray[Any]
Mask = NDArray[np.bool_]

# Up to this many columns, reading a whole row costs less than keeping its shortlist.
SMALL = 128

_CODES = {dtype: code for code, dtype in enumerate(DTYPES)}
_BYTE = np.dtype(np.uint8)
_NONE_FORBIDDEN = np.zeros((0, 0), np.bool_)
_NONE_FORBIDDEN.setflags(write=False)


class Matching(NamedTuple):
    """Each row's column, and prices at which none has less cost plus price. Spare ones cost 0."""

    columns: Indices
    prices: NDArray[Any]


class StuckError(Exception):
    """Some rows have one allowed column too few between them."""

    def __init__(self, rows: Indices) -> None:
        self.rows = rows


def match_directly(matrix: CostMatrix, maximize: bool) -> Indices | None:
    """Return each row's column if the matrix is small and plain, and nothing is unusual.

    On such a matrix, the general checks and conversions would take longer than solving does.
    """
    code = _CODES.get(matrix.dtype)
    if code is None or matrix.ndim != 2 or not matrix.flags.c_contiguous:
        return None
    rows, columns = matrix.shape
    if not 0 < rows <= columns <= SMALL:
        return None
    cells = matrix.view(_BYTE)
    cells.setflags(write=False)
    outcome, indices, _ = assign_small(
        cells, code, _NONE_FORBIDDEN, -1.0 if maximize else 1.0, columns, code >= FIRST_INTEGER
    )
    return indices if outcome == SOLVED else None


def match(matrix: CostMatrix, scale: float, forbidden: Mask | None) -> Matching | None:
    """Minimise `scale * matrix`, or return None if some cost is out of the solver's range.

    The matrix is no taller than it is wide. Any copy of it lasts only as long as this call.
    """
    dtype = np.dtype("u1") if matrix.dtype.kind == "b" else matrix.dtype.newbyteorder("=")
    # To Numba a read-only array is another type. Pass only those, and one compilation serves.
    cells = np.ascontiguousarray(matrix, dtype).view(np.uint8)
    cells.setflags(write=False)
    if forbidden is None:
        forbidden = _NONE_FORBIDDEN
    else:
        forbidden = np.ascontiguousarray(forbidden).view()
        forbidden.setflags(write=False)
    columns = matrix.shape[1]
    outcome, indices, prices = (assign_small if columns <= SMALL else assign)(
        cells, _CODES[dtype], forbidden, scale, columns, dtype.kind != "f"
    )
    if outcome == INFEASIBLE:
        raise StuckError(indices)
    return None if outcome == OUT_OF_RANGE else Matching(indices, prices)
