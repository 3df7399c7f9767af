"""The chance of finding each effect and interaction, by simulating the study many times."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

from msgspec import Struct

from auction_core.errors import InputError
from experiments.studies.measures import COMPARED
from experiments.studies.source import Source
from experiments.studies.study import Study

MOST_TEAMS = 2000
MOST_SIZES = 20
CAVEAT = (
    "These are simulated teams: the chances rest on the agents that the study assumes. Agents "
    "ignore pay, chat, aid and instructions, so such factors show no effect here."
)


def warnings(study: Study) -> Iterator[str]:
    if all(t.agents.kind == "ideal" and not t.fitted for t in study.treatments):
        yield (
            "The study's agents are ideal. They make no mistakes, so the gap and other measures of "
            'error show no effect at any size. Set agents.kind to "noisy", or fit agents to a '
            "pilot."
        )
    if any(treatment.problem for treatment in study.treatments):
        yield "The study brings its own matrix, so the report states no finding at any size."
    elif not study.is_by_block:
        yield (
            "All teams meet the same few matrices, which limits what any number of teams can show. "
            'Set matrices = "by-block" under [game].'
        )


class Power(Struct, frozen=True, tag="power"):
    """A power analysis. Each part simulates the largest session once.

    The first teams of that session stand for the smaller sessions.
    """

    source: Source
    measure: str
    teams: tuple[int, ...]
    runs: int
    seed: int

    def check(self, study: Study) -> None:
        if self.measure not in COMPARED:
            raise InputError(f"--measure is {self.measure}. Use one of {', '.join(COMPARED)}.")
        if len(study.treatments) < 2:
            raise InputError(f"{self.source.name}: has no factor, so there is no effect to detect.")
        if (
            not 1 <= min(self.teams) <= max(self.teams) <= MOST_TEAMS
            or len(self.teams) > MOST_SIZES
        ):
            raise InputError(
                f"--teams takes up to {MOST_SIZES} numbers from 1 to {MOST_TEAMS:,}, as in 8,16,32."
            )

    def part_count(self) -> int:
        return self.runs

    def run_part(self, index: int, folder: Path) -> bytes:
        # The web process holds jobs too, and has no use for pandas and Matplotlib.
        from experiments.analysis.power_runs import run_session

        return run_session(self.source, self.measure, self.teams, self.seed * 10_000 + index)

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        from experiments.analysis.power_runs import write_results

        return write_results(results, self.measure, folder)


def usual_sizes(study: Study) -> tuple[int, ...]:
    return tuple(teams * len(study.arms) for teams in (4, 8, 16))


def read_power(folder: Path) -> list[tuple[str, ...]]:
    """Return the rows of a finished analysis: factor, teams, the chance, and its interval."""
    with (folder / "power.csv").open(encoding="utf-8", newline="") as file:
        shares = ("power", "ci_low", "ci_high")
        return [
            (row["factor"], row["teams"], *(f"{float(row[key]):.0%}" for key in shares))
            for row in csv.DictReader(file)
        ]
