"""Gives a server the select() of python.org's Windows build, if this folder is on its PYTHONPATH.

That select() raises an error when it is given more than 512 sockets. On other systems the server
also gets the event loop and the capacity that it has on Windows.
"""

import select
import sys

_native = select.select


def _by_poll(readers, writers, _, timeout):
    """Unix's own select() cannot take a descriptor above 1,023, however few there are."""
    readers, writers, poll = set(readers), set(writers), select.poll()
    for each in readers | writers:
        poll.register(each, select.POLLIN * (each in readers) | select.POLLOUT * (each in writers))
    ready = poll.poll(None if timeout is None else 1000 * timeout)
    return (
        [each for each, events in ready if each in readers and events & ~select.POLLOUT],
        [each for each, events in ready if each in writers and events & ~select.POLLIN],
        [],
    )


def _limited(readers, writers, failing, timeout=None):
    if max(len(readers), len(writers), len(failing)) > 512:
        raise ValueError("too many file descriptors in select()")
    return (_native if sys.platform == "win32" else _by_poll)(readers, writers, failing, timeout)


select.select = _limited

if sys.platform != "win32":
    import asyncio
    import selectors

    import uvloop

    from bidboard import capacity, selector

    def _windows_capacity(claim=capacity.claim_capacity):
        claim()
        return capacity.WINDOWS

    selectors.SelectSelector._select = staticmethod(_limited)
    uvloop.new_event_loop = lambda: asyncio.SelectorEventLoop(selector.BatchedSelector())
    capacity.claim_capacity = _windows_capacity
