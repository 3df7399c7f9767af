"""An event with its place in a log, and its line in `events.jsonl`."""

import zlib
from datetime import datetime

import msgspec
from msgspec import Struct

from auction_core.game.events import Event
from experiments.eventlog.codec import decode_session_event, decode_trial_event, encode
from experiments.eventlog.session_events import SessionLogEvent

_CHECK = b',"crc":"%08x"}'


class Entry(Struct, frozen=True):
    """One line of `events.jsonl`. An entry of the session's own log has no `trial`."""

    format: int
    session: str
    trial: int | None
    seq: int
    at: datetime
    event: Event | SessionLogEvent


class _Envelope(Struct):
    """An entry whose event has not been read yet, because its format decides how to read it."""

    format: int
    session: str
    trial: int | None
    seq: int
    at: datetime
    event: msgspec.Raw


_decode_envelope = msgspec.json.Decoder(_Envelope).decode


def to_line(entry: Entry) -> bytes:
    """Return the entry as JSON. Its last field is a checksum of the bytes before it."""
    return _with_checksum(encode(entry)[:-1]) + b"\n"


def from_line(line: bytes) -> Entry:
    """Parse a line. Raises `ValueError`, with a reason, if it has changed since it was written."""
    line = line.strip()
    try:
        found = _decode_envelope(line)
        decode = decode_session_event if found.trial is None else decode_trial_event
        event = decode(found.event, found.format)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise ValueError(f"is cut short or is not an event ({error})") from None
    if line != _with_checksum(line[: -len(_CHECK % 0)]):
        raise ValueError("has been altered: its checksum does not match")
    return Entry(found.format, found.session, found.trial, found.seq, found.at, event)


def _with_checksum(start: bytes) -> bytes:
    return start + _CHECK % zlib.crc32(start)
