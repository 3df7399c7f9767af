"""The solver page's job: one matrix's best assignment, and a sweep of organisations beside it."""

import csv
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import asdict, replace

from auction_core.delays import Cost
from experiments.spreadsheets import csv_field
from experiments.sweeps.profiles import calibrated
from experiments.sweeps.solutions import Solution, best_solution
from experiments.sweeps.summary import Summary
from experiments.sweeps.sweep import Sweep

_SOLUTION, _SUMMARY, _ASSIGNMENT = "solution.json", "summary.json", "assignment.csv"


class ComparisonResults(Struct, frozen=True):
    solution: Solution
    summary: Summary | None


class Comparison(Struct, frozen=True, tag="comparison"):
    """The first part solves the matrix exactly. Any further parts are those of the sweep."""

    sweep: Sweep
    calibrate: bool = False
    """Whether a worker measures the costs that were not given. The web process must not."""

    def part_count(self) -> int:
        return 1 + (self.sweep.part_count() if self.sweep.structures else 0)

    def run_part(self, index: int, folder: Path) -> bytes:
        if index:
            return self.sweep.run_part(index - 1, folder)
        return msgspec.json.encode(best_solution(self.sweep.matrix(1, folder), self.sweep.maximize))

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        (folder / _SOLUTION).write_bytes(results[0])
        _write_assignment(folder / _ASSIGNMENT, msgspec.json.decode(results[0], type=Solution))
        if not self.sweep.structures:
            return [_ASSIGNMENT]
        return [_ASSIGNMENT, *self._costed().finish(results[1:], folder)]

    def _costed(self) -> Sweep:
        if not self.calibrate:
            return self.sweep
        costs = asdict(self.sweep.costs).items()
        given = {name: c for name, c in costs if isinstance(c, Cost) and c.source == "given"}
        return replace(self.sweep, costs=replace(calibrated(), **given))


def read_results(folder: Path) -> ComparisonResults:
    swept = folder / _SUMMARY
    return ComparisonResults(
        msgspec.json.decode((folder / _SOLUTION).read_bytes(), type=Solution),
        msgspec.json.decode(swept.read_bytes(), type=Summary) if swept.exists() else None,
    )


def _write_assignment(path: Path, solution: Solution) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["task", "asset", "task_name", "asset_name", "cell"])
        for p in solution.pairings:
            writer.writerow(
                [p.task, p.asset, csv_field(p.task_name), csv_field(p.asset_name), p.cell]
            )
