"""This module reads NumPy's .npy format, which holds only benefits and so needs no steps."""

import io
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from auction_core.errors import InputError
from auction_core.matrix_files.cells import EXACT_IN_FLOAT
from auction_core.matrix_files.grid import Grid
from auction_core.matrix_files.limits import check_bytes, check_shape
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import ROUNDED, mistake_at


def is_npy(data: bytes) -> bool:
    return data.startswith(npy.MAGIC_PREFIX)


def parse_npy(data: bytes, grid: Grid) -> Matrix:
    name, options = grid.name, grid.options
    check_bytes(len(data), name, grid.max_side)
    has_more = options.header or options.row_names or options.size_line or options.blanks
    if has_more or options.layout == "pairs" or options.totals not in (None, "none"):
        raise InputError(
            f"{name} is a .npy file, in which every cell is read as a benefit. Leave out the "
            "options for names, pairs, totals and blanks, or save the table as CSV."
        )
    array = _view(data, name, grid.max_side)
    if array.dtype.kind == "c":
        _refuse_any(array.imag != 0, name, "the number is complex. Save real numbers.")
        array = array.real
    if array.dtype.kind == "f":
        return _from_floats(array, name)
    if int(array.max()) >= 2**63:
        return Matrix(array.astype(np.float64, order="C"), notes=(ROUNDED,))
    return Matrix(array.astype(np.int64, order="C"))


def _view(data: bytes, name: str, max_side: int) -> NDArray[Any]:
    """Check the header, then look at the bytes after it. Nothing here can unpickle."""
    file = io.BytesIO(data)
    damaged = InputError(f"{name} is a damaged or incomplete .npy file. Save it again.")
    try:
        with warnings.catch_warnings(action="ignore"):
            short = npy.read_magic(file) == (1, 0)
            read_header = npy.read_array_header_1_0 if short else npy.read_array_header_2_0
            shape, by_columns, dtype = read_header(file)
    except Exception:  # The header is Python source, and can fail in as many ways.
        raise damaged from None
    if dtype.kind not in "biufc":
        raise InputError(
            f"{name} holds text, dates, records or Python objects, not numbers. "
            "Save array.astype(float), with -inf for a forbidden pair."
        )
    if len(shape) != 2:
        raise InputError(
            f"{name} has the shape {shape}. Reshape it to two dimensions: (tasks, assets)."
        )
    tasks, assets = map(int, shape)
    check_shape((tasks, assets), name, max_side)
    size = tasks * assets * dtype.itemsize
    if len(data) - file.tell() != size:
        if data.startswith(npy.MAGIC_PREFIX, file.tell() + size):
            raise InputError(f"{name} holds several arrays. Save the matrix in a file of its own.")
        raise damaged
    cells = np.frombuffer(data, dtype, offset=file.tell())
    return cells.reshape((tasks, assets), order="F" if by_columns else "C")


def _from_floats(array: NDArray[Any], name: str) -> Matrix:
    way_out = "Store a number, or -inf if this task cannot have this asset."
    with np.errstate(all="ignore"):
        _refuse_any(np.isnan(array), name, f"the cell is NaN. {way_out}")
        values = array.astype(np.float64, order="C")
    forbidden = np.isinf(values)
    notes = []
    if forbidden.any():
        _refuse_any(forbidden & np.isfinite(array), name, f"the limit is 1.8e308. {way_out}")
        # The reader is not told whether the cells are benefits or costs, so either sign will do.
        infinity = values.flat[forbidden.argmax()]
        problem = f"{-infinity:+} follows {infinity:+}. Mark all forbidden pairs with one of them."
        _refuse_any(values == -infinity, name, problem)
        aim = "minimising costs" if infinity > 0 else "maximising benefits"
        notes.append(f"Took {infinity:+} to mark a forbidden pair, as is usual when {aim}.")
        values[forbidden] = 0
    mask = forbidden if notes else None
    if array.itemsize > values.itemsize and np.abs(values).max() >= EXACT_IN_FLOAT:
        notes.append(ROUNDED)
    fits = values.min() >= -(2.0**63) and values.max() < 2.0**63
    if fits and all((row == np.rint(row)).all() for row in values):
        return Matrix(values.astype(np.int64), mask, notes=tuple(notes))
    return Matrix(values, mask, notes=tuple(notes))


def _refuse_any(wrong: NDArray[np.bool_], name: str, problem: str) -> None:
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), wrong.shape[1])
        raise mistake_at(name, row + 1, column + 1, f"at index [{row}, {column}], {problem}")
