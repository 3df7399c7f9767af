"""A selector for Windows, where Python's select() takes at most 512 sockets in one call."""

import select
import selectors
import time
from selectors import EVENT_READ, EVENT_WRITE, SelectorKey

BATCH = 512
_LONGEST_WAIT_SECONDS = 0.005


class BatchedSelector(selectors.SelectSelector):
    """Watches any number of sockets, by asking about them in batches.

    Only one batch can be waited for. With more, the selector looks at every batch, and then waits
    briefly for the first. That batch has the oldest sockets, among them the one through which other
    threads wake the event loop.
    """

    def select(self, timeout: float | None = None) -> list[tuple[SelectorKey, int]]:
        if len(self.get_map()) <= BATCH:
            return super().select(timeout)
        keys = list(self.get_map().values())
        batches = [keys[start : start + BATCH] for start in range(0, len(keys), BATCH)]
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            ready = [each for batch in batches for each in _ready(batch, 0)]
            left = deadline - time.monotonic()
            if ready or left <= 0:
                return ready
            _ready(batches[0], min(left, _LONGEST_WAIT_SECONDS))


def _ready(keys: list[SelectorKey], timeout: float) -> list[tuple[SelectorKey, int]]:
    readers = [key.fd for key in keys if key.events & EVENT_READ]
    writers = [key.fd for key in keys if key.events & EVENT_WRITE]
    # Windows reports a connection that has failed in the third list.
    readable, writable, failed = select.select(readers, writers, writers, timeout)
    events = dict.fromkeys(readable, EVENT_READ)
    for descriptor in (*writable, *failed):
        events[descriptor] = events.get(descriptor, 0) | EVENT_WRITE
    return [(key, events[key.fd]) for key in keys if key.fd in events] if events else []
