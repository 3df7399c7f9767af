"""A study as its author wrote it: the TOML text, and the files that it names."""

import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

from msgspec import Struct

from auction_core.errors import InputError
from auction_core.matrix_files.encoding import decode_text
from auction_core.problem import Problem
from auction_core.text import storable
from experiments.studies.syntax import nesting_complaint, syntax_complaint

LARGEST_FILE = 1_000_000
MOST_FILES = 30
Traits = dict[str, float]
"""The settings of one fitted agent."""


class Source(Struct, frozen=True):
    """A study's text and files. A session keeps a copy of it, which never changes."""

    name: str
    text: str
    files: dict[str, bytes] = {}
    matrices: dict[str, Problem] = {}
    fitted: dict[str, tuple[Traits, ...]] = {}
    """The tables in the files as they were read, so that a later reader cannot change them."""

    def parsed(self) -> dict[str, Any]:
        if complaint := nesting_complaint(self.name, self.text):
            raise InputError(complaint)
        try:
            return tomllib.loads(self.text, parse_float=Decimal)
        except (ValueError, ArithmeticError) as error:
            raise InputError(syntax_complaint(self.name, self.text, str(error))) from None


def read_small_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: cannot be read: {cause}. Check the name.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path}: is over {LARGEST_FILE:,} bytes, the limit for a study's files.")
    return data


def decoded(content: bytes, name: str) -> str:
    return decode_text(content, name).replace("\r\n", "\n").replace("\r", "\n")


def text_source(name: str, content: bytes) -> Source:
    if content.startswith(b"PK\x03\x04"):
        raise InputError(f"{name}: is a zip file. Unzip it, and use the .toml file in it.")
    return Source(storable(name), decoded(content, name))


def read_source(path: Path) -> Source:
    return text_source(path.name, read_small_file(path))
