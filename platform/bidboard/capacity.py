"""How many participants and connections one server process can hold on this system."""

import sys
from typing import NamedTuple

_MOST_FILES = 10_240
"""The highest limit on open files that every version of macOS allows."""
_OWN_FILES = 64
"""The files that a server needs when nobody is connected."""


class Capacity(NamedTuple):
    participants: int
    connections: int
    """The connections for pages. Each participant's WebSocket comes on top of these."""


WINDOWS = Capacity(participants=400, connections=2000)
"""Windows has no limit on sockets, but select() takes longer with each one."""


def claim_capacity() -> Capacity:
    """Ask the system for more open files. macOS allows 256 by default, and Linux 1,024."""
    if sys.platform == "win32":
        return WINDOWS
    import resource

    now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_FILES if most == resource.RLIM_INFINITY else min(most, _MOST_FILES)
    if 0 <= now < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
    # A participant's WebSocket is one file. A page under way is up to four: its socket, the
    # database, the database's log, and a file that is being sent. Pages get two thirds of all.
    files = max(now, wanted) - _OWN_FILES
    return Capacity(participants=max(files // 3, 1), connections=max(files // 6, 8))
