"""The folder that holds an installation's database, secret key and address."""

import os
import secrets
from pathlib import Path

from filelock import FileLock

from auction_core.errors import InputError
from experiments.data_path import data_path

DATABASE = "bidboard.sqlite3"


def data_folder() -> Path:
    folder = data_path()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / "setup.lock").touch()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot hold bidboard's data: {error.strerror}. "
            "Set BIDBOARD_DATA to a folder that you can write to."
        ) from None
    return folder


def setup_lock() -> FileLock:
    """Return the lock to hold while the folder is set up, since two commands may start at once."""
    return FileLock(data_folder() / "setup.lock")


def secret_key() -> str:
    """Return the secret key. It is made on first use, in a file that only its owner can read."""
    path = data_folder() / "secret-key"
    with setup_lock():
        path.touch(mode=0o600)
        if not _read(path):
            path.write_text(secrets.token_urlsafe(50), encoding="utf-8")
        return _read(path)


def remember_address(address: str) -> None:
    (data_folder() / "address").write_text(address, encoding="utf-8")


def public_address() -> str:
    """Return the address for links: `BIDBOARD_URL`, or else where the server last ran."""
    last = _read(data_folder() / "address") or "http://127.0.0.1:8000"
    return (os.environ.get("BIDBOARD_URL") or last).rstrip("/")


def _read(path: Path) -> str:
    """Read a file. A missing one counts as empty, and so does one that a power cut has zeroed."""
    return path.read_text(encoding="utf-8", errors="replace").strip("\0") if path.exists() else ""
