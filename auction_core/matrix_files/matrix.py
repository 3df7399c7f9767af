"""A file of any format is read into a `Matrix`."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from auction_core.matrix_files.messages import counted


@dataclass(frozen=True)
class Matrix:
    """A matrix holds benefits, with a row per task and a column per asset.

    `values` is int64 when every cell is a whole number that fits, and holds 0 where `forbidden`
    is set. `notes` are the reader's decisions that the user should be shown.
    """

    values: NDArray[np.int64] | NDArray[np.float64]
    forbidden: NDArray[np.bool_] | None = None
    tasks: tuple[str, ...] | None = None
    assets: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()

    def after(self, *notes: str) -> "Matrix":
        """Return the same matrix, with the notes of earlier decisions before its own."""
        return replace(self, notes=(*notes, *self.notes))

    def describe(self) -> str:
        """Say what was read, such as "5 tasks × 6 assets, with task and asset names"."""
        tasks, assets = self.values.shape
        parts = [f"{counted(tasks, 'task')} × {counted(assets, 'asset')}"]
        named = [kind for kind, names in (("task", self.tasks), ("asset", self.assets)) if names]
        if named:
            parts.append(f"with {' and '.join(named)} names")
        if self.forbidden is not None:
            parts.append(counted(int(self.forbidden.sum()), "forbidden pair"))
        return ", ".join(parts)
