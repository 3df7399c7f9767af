"""The logs' format: the entry that carries any event, and its line in a file."""

import zlib
from datetime import datetime

import msgspec
from msgspec import Struct

from auction_core.game.events import Event
from experiments.sessions.events import SessionEvent

FORMAT = 1


class Entry(Struct, frozen=True):
    """One line of `events.jsonl`. The session's own log has no `trial`."""

    format: int
    session: str
    trial: int | None
    seq: int
    at: datetime
    event: Event | SessionEvent


# Amounts are JSON numbers, written and read digit for digit without passing through a float.
encode = msgspec.json.Encoder(decimal_format="number").encode
decode_trial_event = msgspec.json.Decoder(Event).decode
decode_session_event = msgspec.json.Decoder(SessionEvent).decode
_decode_entry = msgspec.json.Decoder(Entry).decode
_CHECK = b',"crc":"%08x"}'


class _Version(Struct):
    format: int


def to_line(entry: Entry) -> bytes:
    """The entry as JSON. Its last field is a checksum of the bytes before it."""
    return _sealed(encode(entry)[:-1]) + b"\n"


def from_line(line: bytes) -> Entry:
    """Raises `ValueError`, with a reason, if the line is not as it was written."""
    line = line.strip()
    try:
        entry = _decode_entry(line)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        _refuse_newer(line)
        raise ValueError(f"is cut short or is not an event ({error})") from None
    if entry.format != FORMAT:
        _refuse_newer(line)
        raise ValueError(f"has format {entry.format}, which bidboard has never written")
    if line != _sealed(line[: -len(_CHECK % 0)]):
        raise ValueError("has been altered: its checksum does not match")
    return entry


def _sealed(start: bytes) -> bytes:
    return start + _CHECK % zlib.crc32(start)


def _refuse_newer(line: bytes) -> None:
    try:
        version = msgspec.json.decode(line, type=_Version).format
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        return
    if version > FORMAT:
        raise ValueError(f"has format {version}, from a newer bidboard. Upgrade to read it")
