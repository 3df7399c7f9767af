"""The pictures of a study's pages, whether they are files or are embedded in the Markdown."""

import base64
import re
from pathlib import PurePath

from auction_core.errors import InputError

EMBEDDED = re.compile(
    r"data:(?:image/[\w.+-]{1,30}|application/octet-stream)(?:;[\w=-]{1,30}){0,3}?"
    r"(?:;base64,(?P<base64>[A-Za-z0-9+/=]*(?:\n[A-Za-z0-9+/=]+(?![^\n)>]))*)|,)",
    re.IGNORECASE,
)
"""A picture's bytes in a `data:` address, as Google Docs and Jupyter write them."""
_SUFFIXES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".svg": "svg+xml"}
_SIGNATURES = {
    "png": rb"\x89PNG\r\n\x1a\n",
    "jpeg": rb"\xff\xd8\xff",
    "gif": rb"GIF8[79]a",
    "webp": rb"(?s)RIFF....WEBP",
}
_SCRIPT = re.compile(rb"<(\w{1,30}:)?script\b|\son[a-z]{3,30}\s*=\s*[\"']|javascript:", re.I)


def kind_of_file(name: str) -> str | None:
    return _SUFFIXES.get(PurePath(name).suffix.lower())


def data_address(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def embedded_address(written: str) -> str | None:
    """Return a clean address for an embedded picture, or None if it is not one that is allowed.

    The bytes decide the kind, whatever the address claims. No allowed kind can hold a script.
    """
    found = EMBEDDED.fullmatch(written)
    digits = re.sub(r"[\n=]", "", found["base64"] or "") if found else ""
    try:
        content = base64.b64decode(digits + "==")
    except ValueError:
        return None
    kind = next((kind for kind, start in _SIGNATURES.items() if re.match(start, content)), None)
    return kind and data_address(kind, content)


def check_picture_file(name: str, content: bytes) -> None:
    """Refuse an SVG file with a script. This is a second guard: an <img> never runs a script."""
    if kind_of_file(name) == "svg+xml" and _SCRIPT.search(content.replace(b"\0", b"")):
        raise InputError(f"The picture {name[:100]} has a script. Save it as plain SVG, or as PNG.")
