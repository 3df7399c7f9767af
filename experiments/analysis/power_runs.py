"""One simulated session of a power analysis, and the table and figure from all of them."""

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
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study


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


def run_session(source: Source, measure: str, sizes: Sequence[int], seed: int) -> bytes:
    """Return, as JSON, what the report would find at each size."""
    study = load_study(source)
    # Where teams share the matrices of the study's seed, the real session will have these too.
    matrix_seed = None if study.is_by_block else study.file.seed
    schedule = Schedule(study, seed, matrix_seed)
    analysis = analyse([simulate(schedule, max(sizes))], in_depth=False)
    # Any other measure is tested as it would be if it were the only primary one.
    primary = study.primary if measure in study.primary else (measure,)
    findings: list[_Finding] = []
    for teams in sizes:
        first = analysis.observed[analysis.observed["team"] <= teams]
        estimates = Estimates(first, analysis.factors, analysis.sampling)
        compared = Comparisons(estimates, study.treatments, primary, primary)
        findings += _findings(compared, analysis.factors, measure, teams)
    return msgspec.json.encode(findings)


def write_results(results: Sequence[bytes], measure: str, folder: Path) -> list[str]:
    runs = len(results)
    outcomes = defaultdict(list)
    for result in results:
        for finding in msgspec.json.decode(result, type=list[_Finding]):
            outcomes[finding.factor, finding.teams].append(finding.detected)
    # A factor that the measure cannot compare is left out, and not given a power of 0.
    compared = {factor for (factor, _), each in outcomes.items() if set(each) != {None}}
    if not compared:
        raise InputError(
            f"Simulated teams of this study never gave {measure} at two levels of a "
            "factor. Choose another measure, or more teams."
        )
    rows = []
    for (factor, teams), detected in outcomes.items():
        if factor in compared:
            hits = detected.count(True)
            low, high = binomtest(hits, runs).proportion_ci(method="wilson")
            rows.append((factor, measure, teams, runs, hits / runs, low, high))
    columns = ["factor", "measure", "teams", "runs", "power", "ci_low", "ci_high"]
    write_table(table := pd.DataFrame(rows, columns=columns), folder / "power.csv")
    return ["power.csv", *save_for_print(figures.power(table, measure), folder, "power")]
