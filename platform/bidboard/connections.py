"""Keeping the number of open HTTP connections within what the server can hold.

A browser opens up to six connections for one page, and leaves them open. When there are many, the
server closes the idle ones, and a browser opens another when it needs one. At the limit, new
connections wait in the system's queue until there is room. WebSockets are never closed for room.
"""

import socket
import time
from typing import Any

from twisted.internet.task import LoopingCall
from twisted.web import http

_MOST_KEPT = 200
"""While no more than this many connections are open, idle ones are left alone."""
_IDLE_SECONDS = 1.0
_FIRST_REQUEST_SECONDS = 5.0
"""A new connection gets longer, because a browser does not try again if that one is closed."""
_POLL_SECONDS = 0.1
_HTTPChannel: Any = http.HTTPChannel  # Its methods have no type annotations.


class ConnectionLimit:
    def __init__(self, most: int) -> None:
        self._most = most
        self._open: set[_Channel] = set()

    def apply(self, port: Any) -> None:
        """Take over accepting connections on a Twisted port that has just begun to listen."""
        self._port, self._accept_one = port, port.doRead
        port.factory.protocol = lambda: _Channel(self._open)
        port.doRead = self._accept
        LoopingCall(self._make_room).start(_POLL_SECONDS)

    def _accept(self) -> None:
        """Accept all waiting connections. Twisted takes only one, and Windows has a short queue."""
        while (before := len(self._open)) < self._most:
            self._port.numberAccepts = 1
            self._accept_one()
            if len(self._open) == before:
                return
        self._port.stopReading()

    def _make_room(self) -> None:
        if len(self._open) > min(_MOST_KEPT, self._most // 2):
            now = time.monotonic()
            for channel in [channel for channel in self._open if channel.is_idle(now)]:
                channel.loseConnection()
        if len(self._open) < self._most and self._port.connected and not self._port.disconnecting:
            self._port.startReading()


class _Channel(_HTTPChannel):  # type: ignore[misc]
    """One HTTP connection, which is a member of a set for as long as it is open."""

    def __init__(self, open_channels: set["_Channel"]) -> None:
        super().__init__()
        self._open = open_channels
        self._needed_until = time.monotonic() + _FIRST_REQUEST_SECONDS

    def connectionMade(self) -> None:
        super().connectionMade()
        self._open.add(self)

    def connectionLost(self, reason: Any = None) -> None:
        self._open.discard(self)
        super().connectionLost(reason)

    def allContentReceived(self) -> None:
        super().allContentReceived()
        if self.transport.protocol is not self:  # daphne has made it a WebSocket.
            self._open.discard(self)

    def requestDone(self, request: Any) -> None:
        self._needed_until = time.monotonic() + _IDLE_SECONDS
        super().requestDone(request)

    def is_idle(self, now: float) -> bool:
        """Whether the connection is unused.

        One with a request that has not been read yet is in use.
        """
        if self.requests or now < self._needed_until or self.transport.disconnecting:
            return False
        try:
            return not self.transport.socket.recv(1, socket.MSG_PEEK)
        except OSError:
            return True
