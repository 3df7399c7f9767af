"""The chance of detecting each factor's effect, by simulating the study many times."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import msgspec
import pandas as pd
from msgspec import Struct
from scipy.stats import binomtest

from auction_core.errors import InputError
from experiments.analysis.analysing import analyse
from experiments.analysis.comparisons import compare
from experiments.analysis.inference import ALPHA, holm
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


def warnings(study: Study) -> list[str]:
    if any(treatment.agents.kind != "ideal" or treatment.fitted for treatment in study.treatments):
        return []
    return [
        "The study's agents are ideal. They make no mistakes, so the gap and other measures of "
        'error show no effect at any size. Set agents.kind to "noisy", or fit agents to a pilot.'
    ]


class _Finding(Struct, frozen=True, array_like=True):
    factor: str
    teams: int
    detected: bool | None
    """None where the measure could not be compared."""


class Power(Struct, frozen=True, tag="power"):
    """Each part simulates the largest session once. Its first teams stand for the smaller ones."""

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
        # A study with a seed will be run on that seed's matrices, so they stay the same here.
        schedule = Schedule(study, self.seed * 10_000 + index, matrix_seed=study.file.seed)
        analysis = analyse([simulate(schedule, max(self.teams))], in_depth=False)
        # A primary measure must pass the correction that the report will apply to it.
        primary, findings = study.file.analysis.primary, []
        family = primary if self.measure in primary else ()
        for teams in self.teams:
            first = analysis.included[analysis.included["team"] <= teams]
            table = compare(first, analysis.factors, family or [self.measure], family)
            for factor in analysis.factors.levels:
                own = table[(table["factor"] == factor) & (table["measure"] == self.measure)]
                corrected = own["p_holm"].tolist() if family else holm(own["p_value"].tolist())
                detected = min(corrected) < ALPHA if corrected else None
                findings.append(_Finding(factor, teams, detected))
        return msgspec.json.encode(findings)

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        outcomes = defaultdict(list)
        for result in results:
            for finding in msgspec.json.decode(result, type=list[_Finding]):
                outcomes[finding.factor, finding.teams].append(finding.detected)
        # A factor that the measure cannot compare has no power to speak of, not a power of 0.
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
