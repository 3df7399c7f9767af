"""Which model server is used. It is set for an installation, and never by a study file."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from experiments.data_path import data_path

_FILE = "model-server.json"
USUAL_CALLS, MOST_CALLS = 32, 256


@dataclass(frozen=True)
class ModelServer:
    url: str = ""
    name: str = ""
    """The model that is asked if the study names none."""
    key: str = field(default="", repr=False)
    calls_at_once: int = USUAL_CALLS


def is_set_by_environment() -> bool:
    return bool(os.environ.get("BIDBOARD_MODEL_URL"))


def model_server() -> ModelServer:
    """Return the server of the environment variables, or else the one saved in the console."""
    if is_set_by_environment():
        url, name, key, calls = (
            os.environ.get(f"BIDBOARD_MODEL_{part}", "").strip()
            for part in ("URL", "NAME", "KEY", "CALLS")
        )
        at_once = min(int(calls), MOST_CALLS) if calls.isdecimal() else 0
        return ModelServer(url, name, key, at_once or USUAL_CALLS)
    with suppress(OSError, msgspec.DecodeError):
        return msgspec.json.decode(_path().read_bytes(), type=ModelServer)
    return ModelServer()


def save_model_server(server: ModelServer) -> None:
    """Save it in a file that only its owner can read. A backup of the database so has no key."""
    unfinished = _path().with_suffix(".new")
    unfinished.touch(mode=0o600)
    unfinished.write_bytes(msgspec.json.encode(server))
    unfinished.replace(_path())


def _path() -> Path:
    return data_path() / _FILE
