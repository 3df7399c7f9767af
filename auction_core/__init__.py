"""The mathematics of bidboard. It uses no Django, no clock and no network."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from auction_core.solver.exact import linear_sum_assignment

__all__ = ["linear_sum_assignment"]


def __getattr__(name: str) -> object:
    # NumPy and Numba are slow to import, and most commands need neither.
    if name == "linear_sum_assignment":
        from auction_core.solver.exact import linear_sum_assignment

        return linear_sum_assignment
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
