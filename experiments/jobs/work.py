"""The interface of a job's work: independent parts, and a finish that puts them together.

This module does not use Django.
"""

from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Protocol

import msgspec

# The classes are given by name, so that a process loads only the libraries that its work needs.
_KINDS = {
    "analysis": "experiments.jobs.exports:Analyse",
    "comparison": "experiments.jobs.comparison:Comparison",
    "check": "experiments.jobs.studies:Check",
    "export": "experiments.jobs.exports:Export",
    "fit": "experiments.jobs.exports:FitAgents",
    "launch": "experiments.jobs.studies:Launch",
    "power": "experiments.analysis.power:Power",
    "reading": "experiments.jobs.reading:ReadMatrix",
    "reproduction": "experiments.sweeps.reproduction:Reproduction",
    "sweep": "experiments.sweeps.sweep:Sweep",
}


class Work(Protocol):
    """A frozen msgspec `Struct` with a tag, so that it is stored as JSON.

    `folder` holds the work's input files, and gets its results.
    """

    def part_count(self) -> int: ...

    def run_part(self, index: int, folder: Path) -> bytes:
        """Return one part's result, as JSON.

        Any process may run any part, in any order, or twice.
        """

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        """Write the result files from the parts' results, in order, and return their names."""


class _Tagged(msgspec.Struct):
    type: str


def encode_work(work: Work) -> str:
    return msgspec.json.encode(work).decode()


def kind_of(stored: str) -> str:
    return msgspec.json.decode(stored, type=_Tagged).type


def decode_work(stored: str) -> Work:
    work: Work = msgspec.json.decode(stored, type=resolve_name(_KINDS[kind_of(stored)]))
    return work


class SingleStep(msgspec.Struct, frozen=True):
    """Work that cannot be shared out. All of it is done in `finish`."""

    def part_count(self) -> int:
        return 0

    def run_part(self, index: int, folder: Path) -> bytes:
        raise IndexError(index)
