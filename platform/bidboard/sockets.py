"""How daphne treats a WebSocket: what it may be sent, how it is written to, and when it is dead."""

import struct
from typing import Any

from daphne.ws_protocol import WebSocketProtocol

from bidboard.occupancy import occupancy

LONGEST_FRAME = 2**17
_WHOLE_TEXT = 0x81


class DirectProtocol(WebSocketProtocol):  # type: ignore[misc]
    _token: str | None = None

    def onOpen(self) -> None:
        """Count the participant as present. The last part of the accepted link is their token."""
        super().onOpen()
        self._token = token = self.request.path.rstrip("/").rpartition("/")[2]
        occupancy.enter(token)

    def connectionLost(self, reason: Any) -> None:
        if token := self._token:
            self._token = None
            occupancy.leave(token, comes_back_as=token)
        super().connectionLost(reason)

    def serverSend(self, content: Any, binary: bool = False) -> None:
        """Write text frames directly. Autobahn would format unused debugging lines for each one."""
        if binary or self.state != self.STATE_OPEN or self.send_queue:
            super().serverSend(content, binary)
        else:
            self.transport.write(text_frame(content))


def text_frame(text: str) -> bytes:
    """Return an unmasked text frame, as a server sends it (RFC 6455, section 5.2)."""
    data = text.encode()
    if len(data) < 126:
        return struct.pack("!BB", _WHOLE_TEXT, len(data)) + data
    if len(data) < 2**16:
        return struct.pack("!BBH", _WHOLE_TEXT, 126, len(data)) + data
    return struct.pack("!BBQ", _WHOLE_TEXT, 127, len(data)) + data


def configure(factory: Any) -> None:
    factory.protocol = DirectProtocol
    factory.maxMessagePayloadSize = factory.maxFramePayloadSize = LONGEST_FRAME
    factory.openHandshakeTimeout = 20
    # daphne pings only a silent client, so one that writes and never reads would have its
    # messages pile up for good. This way, any stalled client is dropped within 20 s.
    factory.autoPingInterval = factory.autoPingTimeout = 10
    factory.autoPingRestartOnAnyTraffic = False
