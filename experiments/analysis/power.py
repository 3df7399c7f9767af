"""The chance of finding each effect and interaction, by simulating the study many times."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

import msgspec
import pandas as pd
from msgspec import Struct
from scipy.stats import binomtest

from auction_core.errors import InputError
from experiments.analysis.analysing import analyse
from experiments.analysis.comparisons import Comparisons
from experiments.analysis.estimates import Estimates
from experiments.analysis.factors import Factors
from experiments.analysis.report import figures
from experiments.analysis.report.drawing import save_for_print
from experiments.analysis.writing import write_table
from experiments.simulation import simulate
from experiments.studies.measures import COMPARED
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import Study, load_study

MOST_TEAMS = 2000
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


class _Finding(Struct, frozen=True, array_like=True):
    factor: str
    teams: int
    detected: bool | None
    """It is None if the measure could not be compared."""


def _findings(
    compared: Comparisons, factors: Factors, measure: str, teams: int
) -> Iterator[_Finding]:
    """Yield whether the report would state an effect of each factor, and of each two together."""
    main, crossed = compared.differences, compared.interactions
    effects = {factor: main[main["factor"] == factor] for factor in factors.levels}
    for one, other in combinations(factors.levels, 2):
        is_theirs = (crossed["factor"] == one) & (crossed["by_factor"] == other)
        effects[f"{one} × {other}"] = crossed[is_theirs]
    for name, rows in effects.items():
        rows = rows[rows["measure"] == measure].dropna(subset="corrected_estimate")
        yield _Finding(name, teams, bool(rows["finding"].any()) if len(rows) else None)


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
        if not 1 <= min(self.teams) <= max(self.teams) <= MOST_TEAMS or len(self.teams) > 20:
            raise InputError(
                f"--teams takes up to 20 numbers from 1 to {MOST_TEAMS:,}, as in 8,16,32."
            )

    def part_count(self) -> int:
        return self.runs

    def run_part(self, index: int, folder: Path) -> bytes:
        study = load_study(self.source)
        # Where teams share the matrices of the study's seed, the real session will have these too.
        matrix_seed = None if study.is_by_block else study.file.seed
        schedule = Schedule(study, self.seed * 10_000 + index, matrix_seed)
        analysis = analyse([simulate(schedule, max(self.teams))], in_depth=False)
        # Any other measure is tested as it would be if it were the only primary one.
        primary = study.primary if self.measure in study.primary else (self.measure,)
        findings: list[_Finding] = []
        for teams in self.teams:
            first = analysis.observed[analysis.observed["team"] <= teams]
            estimates = Estimates(first, analysis.factors, analysis.sampling)
            compared = Comparisons(estimates, study.treatments, primary, primary)
            findings += _findings(compared, analysis.factors, self.measure, teams)
        return msgspec.json.encode(findings)

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        outcomes = defaultdict(list)
        for result in results:
            for finding in msgspec.json.decode(result, type=list[_Finding]):
                outcomes[finding.factor, finding.teams].append(finding.detected)
        # A factor that the measure cannot compare is left out, and not given a power of 0.
        compared = {factor for (factor, _), each in outcomes.items() if set(each) != {None}}
        if not compared:
            raise InputError(
                f"Simulated teams of this study never gave {self.measure} at two levels of a "
                "factor. Choose another measure, or more teams."
            )
        rows = []
        for (factor, teams), detected in outcomes.items():
            if factor in compared:
                hits = detected.count(True)
                low, high = binomtest(hits, self.runs).proportion_ci(method="wilson")
                rows.append((factor, self.measure, teams, self.runs, hits / self.runs, low, high))
        columns = ["factor", "measure", "teams", "runs", "power", "ci_low", "ci_high"]
        write_table(table := pd.DataFrame(rows, columns=columns), folder / "power.csv")
        return ["power.csv", *save_for_print(figures.power(table, self.measure), folder, "power")]
