"""What a job does: independent parts, and a finish that puts them together. No Django."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol


class Work(Protocol):
    """A frozen msgspec `Struct` with a tag, so that it is stored as JSON.

    `folder` holds the work's input files, and gets its results.
    """

    def part_count(self) -> int: ...

    def run_part(self, index: int, folder: Path) -> bytes:
        """One part's result, as JSON. Any process may run any part, in any order, or twice."""

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        """Write the result files from the parts' results, in order, and return their names."""


def run_here(work: Work, folder: Path, advance: Callable[[], object] = lambda: None) -> list[str]:
    """Do the work in this process, calling `advance` after each part."""
    results = []
    for index in range(work.part_count()):
        results.append(work.run_part(index, folder))
        advance()
    return work.finish(results, folder)
