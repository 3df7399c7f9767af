"""The reproduction as a job, with a part for each Monte Carlo run."""

from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec import Struct

from auction_core.delays import UnitCosts
from auction_core.errors import SettingError
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.results import Run, RunResults

QUICK_RUNS = 6


class Reproduction(Struct, frozen=True, kw_only=True, tag="reproduction"):
    """The job that repeats the paper's runs. The counts depend on `seed`, the times on `costs`."""

    costs: UnitCosts
    seed: int = 1
    runs: int = paper.RUNS

    def __post_init__(self) -> None:
        if self.runs < 2:
            raise SettingError("runs", f"is {self.runs}. Use at least 2, for a standard error.")

    def part_count(self) -> int:
        return self.runs

    def run_part(self, index: int, folder: Path) -> bytes:
        from experiments.sweeps.reproduction.runs import monte_carlo_run

        return msgspec.json.encode(monte_carlo_run(self.seed, index + 1))

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        from experiments.sweeps.reproduction.report import write_report

        runs = map(msgspec.json.Decoder(Run).decode, results)
        return write_report(RunResults(runs, self.costs), self.seed, folder)
