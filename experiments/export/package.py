"""`datapackage.json`: a Frictionless description of every file and column."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from zipfile import is_zipfile

import msgspec

from auction_core.errors import InputError
from experiments.eventlog.codec import FORMAT
from experiments.eventlog.logs import SessionLog
from experiments.export.codebook import CODEBOOK
from experiments.export.columns import Table
from experiments.export.tables import tables

PACKAGE = "datapackage.json"
EVENTS = "events.jsonl"


@dataclass(frozen=True)
class _Field:
    name: str


@dataclass(frozen=True)
class _Schema:
    fields: tuple[_Field, ...] = ()


@dataclass(frozen=True)
class Resource:
    path: str
    hash: str
    rows: int = 0
    lines: int = 0
    """The log has this in place of `rows`, since Frictionless counts rows only in a table."""
    schema: _Schema = _Schema()

    @property
    def columns(self) -> list[str]:
        """The columns that the table had in the version that wrote it."""
        return [field.name for field in self.schema.fields]


@dataclass(frozen=True)
class _Package:
    resources: list[Resource]
    bidboard: dict[str, object]
    """This key tells an export from other data packages, which `--overwrite` must not replace."""


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def write_package(folder: Path, log: SessionLog, counts: Mapping[str, int]) -> None:
    def resource(name: str, description: str) -> dict[str, object]:
        path = folder / name
        return {
            "name": path.stem,
            "description": description,
            "path": name,
            "hash": file_hash(path),
            **({"lines" if name == EVENTS else "rows": counts[name]} if name != CODEBOOK else {}),
            "bytes": path.stat().st_size,
            "encoding": "utf-8",
        }

    events = resource(EVENTS, "Every log, one event on each line. The tables derive from it.")
    package = {
        "name": f"bidboard-{log.entries[0].session}",
        "title": log.opened.title,
        "description": "Simulated teams." if log.opened.simulated else "A live session.",
        "bidboard": {"format": FORMAT, "simulated": log.opened.simulated},
        "resources": [
            events | {"type": "file", "mediatype": "application/jsonl"},
            resource(CODEBOOK, "Every column and survey question, for people to read.")
            | {"type": "file", "mediatype": "text/markdown"},
            *(resource(table.file, table.description) | _tabular(table) for table in tables(log)),
        ],
    }
    text = json.dumps(package, indent=2, ensure_ascii=False)
    (folder / PACKAGE).write_text(text + "\n", encoding="utf-8", newline="\n")


def read_resources(folder: Path) -> dict[str, Resource]:
    if is_zipfile(folder):
        raise InputError(f"{folder}: is a zip file. Unzip it, and name the folder that comes out.")
    try:
        package = msgspec.json.decode((folder / PACKAGE).read_bytes(), type=_Package)
    except (OSError, ValueError, msgspec.DecodeError):
        raise InputError(
            f"{folder}: has no readable {PACKAGE}. Name a folder that bidboard exported."
        ) from None
    return {resource.path: resource for resource in package.resources}


def _tabular(table: Table) -> dict[str, object]:
    return {
        "profile": "tabular-data-resource",
        "format": "csv",
        "mediatype": "text/csv",
        "dialect": {"delimiter": ",", "skipInitialSpace": False},
        "schema": {"fields": [asdict(c) for c in table.columns], "primaryKey": table.key},
    }
