"""A matrix as a page shows it, so that its owner can check how the file was read."""

from msgspec import Struct

from auction_core.matrix_files import Matrix
from experiments.sweeps.solutions import asset_name, task_name

_FIRST, _LAST = 8, 4
_GAP = "…"


class MatrixPreview(Struct, frozen=True):
    notes: list[str]
    assets: list[str]
    rows: list[tuple[str, list[str | None]]]
    """Each task's name and cells. None marks a forbidden pair."""


def preview_of(matrix: Matrix) -> MatrixPreview:
    """Show a small matrix whole. Of a large one, show the edges, where ids and totals would be."""
    tasks, assets = map(_shown, matrix.values.shape)
    return MatrixPreview(
        [f"Read {matrix.describe()}.", *matrix.notes],
        [_GAP if j is None else asset_name(matrix, j) for j in assets],
        [
            (_GAP if i is None else task_name(matrix, i), [_cell(matrix, i, j) for j in assets])
            for i in tasks
        ],
    )


def _shown(count: int) -> list[int | None]:
    """Return the indices of the rows or columns to show. None stands for those left out."""
    if count <= _FIRST + _LAST + 1:
        return list(range(count))
    return [*range(_FIRST), None, *range(count - _LAST, count)]


def _cell(matrix: Matrix, task: int | None, asset: int | None) -> str | None:
    if task is None or asset is None:
        return _GAP
    if matrix.forbidden is not None and matrix.forbidden[task, asset]:
        return None
    return str(matrix.values[task, asset]).removesuffix(".0")
