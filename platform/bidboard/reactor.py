"""daphne's machinery, made cheaper for many small messages. Importing this installs the reactor.

As they come, Twisted and Autobahn take longer to send a move to five people than the rules take to
make it.
"""

import asyncio
import sys
import time
from typing import Any

from twisted.internet.asyncioreactor import AsyncioSelectorReactor
from twisted.internet.main import installReactor

from bidboard.selector import BatchedSelector


def _new_loop() -> asyncio.AbstractEventLoop:
    if sys.platform == "win32":
        return asyncio.SelectorEventLoop(BatchedSelector())
    import uvloop

    return uvloop.new_event_loop()


class EagerReactor(AsyncioSelectorReactor):
    """Tries a write first, and has the system watch a socket only if it turns out to be full."""

    def __init__(self) -> None:
        self._eager: dict[Any, None] = {}
        super().__init__(loop)

    def seconds(self) -> float:
        """Return a monotonic time. Twisted would use the wall clock, which can be set back."""
        return time.monotonic()

    def addWriter(self, writer: Any) -> None:
        if not self._eager:
            loop.call_soon(self._write)
        self._eager[writer] = None

    def removeWriter(self, writer: Any) -> None:
        self._eager.pop(writer, None)
        if writer in self._writers:
            super().removeWriter(writer)  # type: ignore[no-untyped-call]

    def _write(self) -> None:
        while self._eager:
            writer = next(iter(self._eager))
            self._readOrWrite(writer, False)  # type: ignore[no-untyped-call]
            if writer in self._eager:  # A writer that has written everything has removed itself.
                del self._eager[writer]
                super().addWriter(writer)  # type: ignore[no-untyped-call]


loop = _new_loop()
installReactor(EagerReactor())
