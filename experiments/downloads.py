"""Sending a file of any size without holding it in memory."""

import asyncio
from collections.abc import AsyncIterator
from pathlib import PurePosixPath
from typing import IO

from django.http import FileResponse

_CHUNK = 2**18
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
"""For a report or a chart that is shown in the browser: its own styles, and no script."""
_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}
"""Django would ask the system, and on Windows any installed program can change its answers."""


def download(file: IO[bytes], name: str, attach: bool = True) -> FileResponse:
    """The response closes the file."""

    async def chunks() -> AsyncIterator[bytes]:
        while chunk := await asyncio.to_thread(file.read, _CHUNK):
            yield chunk

    path = PurePosixPath(name)
    kind = _TYPES.get(path.suffix, "application/octet-stream")
    response = FileResponse(file, as_attachment=attach, filename=path.name, content_type=kind)
    # Under ASGI, Django would read a plain file whole before sending any of it.
    response.streaming_content = chunks()
    response["Content-Security-Policy"] = _POLICY
    return response
