"""Events as JSON. This is the only place where a stored event is read, whatever its version.

Format 1 is the only one so far. Later releases have added events, and fields with defaults, so an
older event is read as it stands. If a field ever has to change, raise `FORMAT`, and convert the
older events in `_as_current`.
"""

import msgspec

from auction_core.game.events import Event
from experiments.eventlog.session_events import SessionLogEvent

FORMAT = 1

# Amounts are JSON numbers, written and read digit for digit without passing through a float.
encode = msgspec.json.Encoder(decimal_format="number").encode
_decode_trial_event = msgspec.json.Decoder(Event).decode
_decode_session_event = msgspec.json.Decoder(SessionLogEvent).decode


class FormatError(ValueError):
    """An event has a format that this release cannot read."""


def decode_trial_event(body: str | msgspec.Raw, format: int) -> Event:
    event: Event = _decode_trial_event(_as_current(body, format))
    return event


def decode_session_event(body: str | msgspec.Raw, format: int) -> SessionLogEvent:
    event: SessionLogEvent = _decode_session_event(_as_current(body, format))
    return event


def _as_current(body: str | msgspec.Raw, format: int) -> str | msgspec.Raw:
    if format > FORMAT:
        raise FormatError(f"has format {format}, from a newer bidboard. Upgrade to read it")
    if format < 1:
        raise FormatError(f"has format {format}, which bidboard has never written")
    return body
