"""The embedded broker: a kombu transport that keeps each message as a file in one folder.

kombu's own folder transport stops its worker when it reads an empty file, which a power cut can
leave behind. This one throws a damaged message away, and keeps nothing but messages on disk. No
work is lost by that, because idle workers also look for unfinished jobs in the database.
"""

import json
import logging
import secrets
import time
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual

logger = logging.getLogger(__name__)


class Channel(virtual.Channel):
    @property
    def _folder(self) -> Path:
        return Path(self.connection.client.transport_options["folder"])

    def _put(self, queue: str, message: dict[str, Any], **_: object) -> None:
        """Write the message under another name first, so that no worker reads half of it."""
        self._folder.mkdir(parents=True, exist_ok=True)
        draft = self._folder / f"{time.time_ns()}_{secrets.token_hex(4)}.draft"
        try:
            draft.write_text(json.dumps(message), encoding="utf-8")
            draft.replace(draft.with_suffix(f".{queue}.msg"))
        finally:
            draft.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """Take the oldest whole message. It belongs to the worker that deletes its file."""
        for path in self._files(queue):
            try:
                content = path.read_bytes()
                path.unlink()
            except OSError:
                continue  # Another worker has taken it, or has it open on Windows.
            try:
                message = json.loads(content)
                self.Message(message, channel=self).decode()  # type: ignore[no-untyped-call]
            except Exception:
                logger.warning("A damaged message to the workers was removed. No work is lost.")
            else:
                return message
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._files(queue))

    def _purge(self, queue: str) -> int:
        files = self._files(queue)
        for path in files:
            path.unlink(missing_ok=True)
        return len(files)

    def _files(self, queue: str) -> list[Path]:
        try:
            return sorted(self._folder.glob(f"*.{queue}.msg"))
        except OSError:
            return []  # Someone has just removed the folder. The next message makes it again.


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "folder"
