"""Compiling a function once, and keeping it on disk where that is possible."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba

P = ParamSpec("P")
R = TypeVar("R")


def cached(**options: Any) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Numba's `njit` with these options. The function releases the GIL."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        try:
            compiled = numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
            compiled = numba.njit(nogil=True, **options)(function)
        return cast(Callable[P, R], compiled)

    return decorate
