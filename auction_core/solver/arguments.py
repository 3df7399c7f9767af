"""Checking the matrix and the mask that a caller gives either solver."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from auction_core.errors import InputError


def as_matrix(values: ArrayLike) -> NDArray[Any]:
    matrix = np.asarray(values)
    if not np.can_cast(matrix.dtype, float):
        if isinstance(values, np.ndarray):
            raise TypeError(
                f"Cannot cast array data from {matrix.dtype} to float64. Convert the matrix with "
                "astype(float)."
            )
        matrix = np.asarray(values, float)
    if matrix.ndim != 2:
        raise InputError(f"The solver expected a matrix (2-D array), got a {matrix.ndim}-D array.")
    return matrix


def as_mask(forbidden: ArrayLike, matrix: NDArray[Any]) -> NDArray[np.bool_]:
    mask = np.asarray(forbidden, np.bool_)
    if mask.shape != matrix.shape:
        raise InputError(
            f"forbidden has shape {mask.shape}, but the matrix has shape {matrix.shape}. "
            "Give one flag for each cell."
        )
    return mask
