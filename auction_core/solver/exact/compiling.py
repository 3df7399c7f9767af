"""How the solver's kernels are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.extending import intrinsic

from auction_core.solver.caching import cached

P = ParamSpec("P")
R = TypeVar("R")

_SOURCES = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def entry(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    # Numba checks only the function's own file for changes, though it caches the callees too.
    function.__qualname__ += f"_{_SOURCES:08x}"
    return cached(error_model="numpy")(function)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only compiled code calls, and that allocates nothing.

    With Numba's runtime on, each call would count references to a dozen arrays, atomically.
    """
    return _internal(function, _nrt=False)


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a kernel so short that a call would cost more than its body."""
    return _internal(function, _nrt=False, forceinline=True)


def summing(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a short kernel that may add floats in any order, and so in vectors."""
    return _internal(function, _nrt=False, forceinline=True, fastmath={"reassoc"})


def allocating(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only compiled code calls, and that makes arrays."""
    return _internal(function, _nrt=True)


def instruction(generator: Callable[..., Any]) -> Callable[..., Any]:
    """Declare an operation by the LLVM instructions that it stands for."""
    return cast(Callable[..., Any], intrinsic(generator))


def _internal(function: Callable[P, R], **options: Any) -> Callable[P, R]:
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Callable[P, R], numba.njit(error_model="numpy", **options)(function))
