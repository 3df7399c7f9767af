"""How long a page has gone without answering. A frozen tab keeps its socket, but says nothing."""

import time
from collections.abc import Callable

LOOK_SECONDS = 2.5


class Silence:
    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now = now
        self.end()

    def end(self) -> None:
        """Reset the count, because the page has sent something."""
        self._seconds, self._counted_until = 0.0, self._now()
        self.is_suspended = False

    def seconds(self) -> float:
        """Return how long the page has been silent. Call this every `LOOK_SECONDS`.

        A longer gap means that the server slept or stalled, and is not held against the page.
        """
        now = self._now()
        if not self.is_suspended:
            self._seconds += min(now - self._counted_until, LOOK_SECONDS)
        self._counted_until = now
        return self._seconds
