"""This is the fast path, which converts a whole row of ordinary numbers at once."""

from contextlib import suppress

import msgspec
import numpy as np
from numpy.typing import NDArray

from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.grid import SEPARATOR


def _to_json(mark: DecimalMark) -> bytes:
    """Make the table that respells cells as JSON, and spoils any others, such as nan or 1_0."""
    kept = b"0123456789+-eE x"
    table = dict(zip(kept + f"X{SEPARATOR}{mark}".encode(), kept + b"x,.", strict=True))
    return bytes(table.get(byte, ord("?")) for byte in range(256))


_TO_JSON = {".": _to_json("."), ",": _to_json(",")}
# msgspec rounds exactly as `float` does, several times as fast.
_FLOATS = msgspec.json.Decoder(list[float | None])
_INTEGERS = msgspec.json.Decoder(list[int])


def plain_floats(cells: str, mark: DecimalMark) -> NDArray[np.float64] | None:
    """Convert a row, with NaN for x. Return None if some cell needs a closer look."""
    text = _respell(cells, mark)
    with suppress(msgspec.DecodeError):
        return np.fromiter(_FLOATS.decode(b"[%b]" % text.replace(b"x", b"null")), np.float64)
    with suppress(ValueError):  # JSON has no +5, .5 or 05.
        numbers = (None if cell == b"x" else float(cell) for cell in text.split(b","))
        return np.fromiter(numbers, np.float64)
    return None


def plain_integers(cells: str) -> NDArray[np.int64] | None:
    """Convert a row of whole numbers exactly, with 0 for x. Return None unless all of them fit."""
    with suppress(msgspec.DecodeError, OverflowError):
        text = _respell(cells, ".").replace(b"x", b"0")
        return np.array(_INTEGERS.decode(b"[%b]" % text), np.int64)
    return None


def _respell(cells: str, mark: DecimalMark) -> bytes:
    return cells.encode(errors="replace").translate(_TO_JSON[mark])
