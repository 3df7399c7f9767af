"""Counting the participants whom this server process is holding."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable

KEPT_SECONDS = 20.0
"""How long a place is kept for someone without a socket, who is probably between two pages."""


class Occupancy:
    """A thread-safe count of participants, each known by the token in their link."""

    def __init__(self, most: float = math.inf, now: Callable[[], float] = time.monotonic) -> None:
        self.most, self._now = most, now
        self._sockets = Counter[str]()
        self._kept_until: dict[str, float] = {}
        """The tokens that have no socket, with the earliest time first."""
        self._lock = threading.RLock()

    def enter(self, token: str) -> None:
        """Count someone as present until `leave`, whether or not there is room."""
        with self._lock:
            self._kept_until.pop(token, None)
            self._sockets[token] += 1

    def try_to_enter(self, token: str) -> bool:
        """Like `enter`, but only if there is room. Two people never get the same last place."""
        with self._lock:
            if has_room := self.has_room():
                self.enter(token)
            return has_room

    def leave(self, token: str, comes_back_as: str | None) -> None:
        """Undo one `enter`, and keep the place for a short time under the second token, if any."""
        with self._lock:
            self._sockets[token] -= 1
            if self._sockets[token] <= 0:
                del self._sockets[token]
            if comes_back_as and comes_back_as not in self._sockets:
                self._kept_until.pop(comes_back_as, None)
                self._kept_until[comes_back_as] = self._now() + KEPT_SECONDS
            self._forget_expired()

    def has_room(self) -> bool:
        with self._lock:
            self._forget_expired()
            return len(self._sockets) + len(self._kept_until) < self.most

    def _forget_expired(self) -> None:
        kept, now = self._kept_until, self._now()
        while kept and kept[oldest := next(iter(kept))] <= now:
            del kept[oldest]


occupancy = Occupancy()
"""This process's count. It has no limit until `bidboard serve` or `bidboard demo` sets one."""
