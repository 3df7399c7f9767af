"""Collecting garbage while no game is running, and returning the memory to the system."""

import asyncio
import ctypes
import gc
import sys
from collections.abc import Callable

_POLL_SECONDS = 2


async def tidy_memory(is_busy: Callable[[], bool]) -> None:
    """Collect garbage whenever the server becomes idle. Call it once all modules are imported."""
    gc.freeze()  # Modules are never freed, and scanning them stops a busy server for 0.1 s.
    gc.set_threshold(20_000)
    was_busy = False
    while True:
        await asyncio.sleep(_POLL_SECONDS)
        if was_busy and not is_busy():
            gc.collect()
            # glibc keeps freed memory for reuse. Other C libraries have no such function.
            if sys.platform == "linux" and (
                trim := getattr(ctypes.CDLL(None), "malloc_trim", None)
            ):
                trim(0)
        was_busy = is_busy()
