"""How much one link may ask of this process, so that a flood from it slows nobody else."""

import time
from collections.abc import Callable

BURST = 100
PER_SECOND = 5
MESSAGE, CONNECTION, CHAT = 1, 2, 5
"""The cost of each kind of request. An accepted move is free, because the rules limit moves."""


class RateLimits:
    """A token bucket for each link. A bucket may be overdrawn, and a full one is not stored."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now = now
        self._full_at: dict[str, float] = {}

    def left(self, link: str) -> float:
        return BURST - max(self._full_at.get(link, 0) - self._now(), 0) * PER_SECOND

    def charge(self, link: str, cost: int) -> None:
        self._full_at[link] = self._now() + (BURST - self.left(link) + cost) / PER_SECOND

    def forget_full(self) -> None:
        now = self._now()
        self._full_at = {link: at for link, at in self._full_at.items() if at > now}
