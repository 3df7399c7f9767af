"""How often the report states an effect that is not there, and how often its intervals are right.

Run from the checkout: python -m benchmarks.calibration [--seeds 200] [--processes 2]

Each design is simulated once for each seed, with 16 teams in an arm. Its first teams stand for the
smaller studies. A true effect is 0 by symmetry, or else the mean over all simulated trials with
matrices by block, which are many thousands. The run fails if a rate misses its limit.
"""

import argparse
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from random import Random

import pandas as pd

from experiments.analysis.analysing import Analysis, analyse
from experiments.analysis.comparisons import Comparisons
from experiments.analysis.estimates import Estimates
from experiments.analysis.factors import TEAM
from experiments.analysis.sampling import with_design
from experiments.simulation import simulate
from experiments.studies.measures import COMPARED
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import Study, load_study

SIZES = (4, 8, 16)
MATRICES = ("by-block", "shared")
_TRANSPOSES = 'structure = ["horizontal", "vertical"]\n'
"""Each is the other on the transposed matrix, so over random matrices they cannot differ."""


@dataclass(frozen=True)
class Design:
    factors: str
    trials: int = 4
    game: str = ""
    agents: str = 'kind = "noisy"'
    effective: str | None = None
    """The one factor that has an effect, if there is one."""


DESIGNS = {
    "between": Design(f"[factors]\n{_TRANSPOSES}"),
    "within": Design(f"[within]\n{_TRANSPOSES}", trials=2),
    "mixed": Design(f"[factors]\n{_TRANSPOSES}[within]\nchat = [false, true]", trials=2),
    "crossed, timid agents": Design(
        f'[factors]\n{_TRANSPOSES}aid = ["none", "profits"]',
        trials=2,
        game="size = 4\ndms = 2",
        agents='kind = "noisy"\nraise_factor = 0.4\npassing = 0.05\nprecision = 0.1',
    ),
    "three periods, hard matrices": Design(
        f'[factors]\n{_TRANSPOSES}[within]\naid = ["none", "profits", "suggest"]',
        trials=1,
        game="size = 4\ndms = 2\nnaive_loss = 0.03",
        agents='kind = "naive"',
    ),
    "planted": Design('[factors]\n"agents.precision" = [1, 0.03]', effective="agents.precision"),
    "planted within": Design(
        f'[factors]\n{_TRANSPOSES}[within]\n"agents.precision" = [0.5, 0.1]',
        trials=2,
        effective="agents.precision",
    ),
}
_MISSION = """
[[changes]]
kind = "new-tasks"
count = 2
[[changes]]
kind = "asset-changes"
after = {rounds = 6}
[[changes]]
kind = "agent-fails"
with_previous = true
[analysis]
primary = ["recovery_gap", "recovery_rounds", "recovery_seconds", "disturbance", "reliance_change"]
"""
DESIGNS["mission"] = Design(
    f"[factors]\nchat = [false, true]\n{_MISSION}", trials=2, game="size = 4\ndms = 2\npeople = 1"
)
"""Agents ignore the chat, so this factor has no effect."""
LOSSES = ("complete", "incomplete blocks", "unequal arms")


@cache
def study_of(name: str, matrices: str) -> Study:
    design = DESIGNS[name]
    game = f'[game]\nmatrices = "{matrices}"\ntrials = {design.trials}\n{design.game}'
    agents = f"[agents]\npace_scatter = 0.5\n{design.agents}"
    return load_study(Source("study.toml", f'title = "{name}"\n{game}\n{agents}\n{design.factors}'))


def studies_of(
    analysis: Analysis, seed: int, sizes: Iterable[int]
) -> Iterator[tuple[int, str, pd.DataFrame]]:
    """For each size and each way of losing teams, the trials that such a study would have."""
    arms, trials, rng = len(analysis.study.arms), analysis.included, Random(seed)
    first_arm = trials["treatment"].isin([treatment.name for treatment in analysis.study.arms[0]])
    for size in sizes:
        own = trials["team"] <= size * arms
        dropped = rng.sample(range(1, size * arms + 1), size * arms // 4)
        yield size, LOSSES[0], trials[own]
        yield size, LOSSES[1], trials[own & ~trials["team"].isin(dropped)]
        if arms > 1 and size < max(SIZES):  # The first arm keeps all its 16 teams.
            yield size, LOSSES[2], trials[own | first_arm]


def run_seed(
    seed: int, names: Sequence[str] = tuple(DESIGNS), sizes: Sequence[int] = SIZES
) -> dict[str, pd.DataFrame]:
    """The comparisons and slopes of every design for one seed, and its teams' means."""
    tables: dict[str, list[pd.DataFrame]] = {"comparisons": [], "learning": [], "teams": []}
    for name in names:
        for matrices in MATRICES:
            study = study_of(name, matrices)
            log = simulate(Schedule(study, seed), max(sizes) * len(study.arms))
            analysis, labels = analyse([log], in_depth=False), {"name": name, "seed": seed}
            labels["matrices"] = matrices
            for size, loss, trials in studies_of(analysis, seed, sizes):
                observed = with_design(trials, analysis.sessions, analysis.factors)
                estimates = Estimates(observed, analysis.factors, analysis.sampling)
                compared = Comparisons(estimates, study.treatments, study.primary, study.primary)
                where = labels | {"size": size, "loss": loss}
                both = [compared.differences, compared.interactions.assign(role="interaction")]
                tables["comparisons"] += [table.assign(**where) for table in both if len(table)]
                if loss == LOSSES[0] and name in ("between", "within", "planted", "mission"):
                    tables["learning"] += [t.assign(**where) for t in _slopes(estimates, study)]
            if factor := DESIGNS[name].effective:
                level = analysis.included["factor_" + factor.replace(".", "_")].rename("level")
                arm = analysis.included["team"].map(lambda team, s=study: _arm(s, seed, team))
                teams = analysis.included.groupby([*TEAM, arm.rename("arm"), level])
                tables["teams"].append(
                    teams[list(study.primary)].mean().reset_index().assign(**labels)
                )
    return {key: pd.concat(parts) for key, parts in tables.items() if parts}


def _arm(study: Study, seed: int, team: int) -> str:
    """A team's arm and order. Effect sizes are measured among teams that have both in common."""
    return "; ".join(treatment.name for treatment in Schedule(study, seed).treatments(team))


def _slopes(estimates: Estimates, study: Study) -> Iterator[pd.DataFrame]:
    """Each measure's slopes, as the report would test them if it were the only primary one."""
    for measure in COMPARED if study.is_by_block else study.primary:
        if len(table := Comparisons(estimates, study.treatments, [measure], [measure]).learning):
            yield table


def with_truth(comparisons: pd.DataFrame, teams: pd.DataFrame) -> pd.DataFrame:
    """Adds each row's true difference and true effect size."""
    table = comparisons.assign(truth=0.0, true_size=0.0).reset_index(drop=True)
    for (name, matrices), own in teams.groupby(["name", "matrices"]):
        study, factor = study_of(str(name), str(matrices)), DESIGNS[str(name)].effective or ""
        reference, level = dict.fromkeys(treatment.levels[factor] for treatment in study.treatments)
        population = teams[(teams["name"] == name) & (teams["matrices"] == "by-block")]
        # With shared matrices, an effect size is in the spread of teams that have the same ones.
        alike = ["arm", "seed"] if matrices == "shared" else ["arm"]
        for measure in study.primary:
            means = population.groupby("level")[measure].mean()
            values = own.set_index(["seed", "team", "arm", "level"])[measure]
            if factor in study.within:
                values = values.xs(level, level="level") - values.xs(reference, level="level")
            rows = (table["name"] == name) & (table["matrices"] == matrices)
            rows &= (table["measure"] == measure) & (table["factor"] == factor)
            rows &= table["role"] == "primary"
            table.loc[rows, "truth"] = truth = means[level] - means[reference]
            table.loc[rows, "true_size"] = truth / math.sqrt(values.groupby(alike).var().mean())
    return table


def false_findings(comparisons: pd.DataFrame, column: str = "finding") -> "pd.Series[float]":
    """For each design without an effect, the share of its studies that state one."""
    null = comparisons[comparisons["name"].map(lambda name: not DESIGNS[name].effective)]
    keys = ["name", "matrices", "size", "loss"]
    return null.groupby([*keys, "seed"])[column].max().groupby(keys).mean().astype(float)


def coverage(table: pd.DataFrame, low: str, high: str, truth: str) -> "pd.Series[float]":
    """For each design, the share of its intervals that hold the true value."""
    known = table.dropna(subset=low)
    covered = (known[low] <= known[truth]) & (known[truth] <= known[high])
    return covered.groupby([known[key] for key in ("name", "matrices", "size", "loss")]).mean()


def report(tables: dict[str, pd.DataFrame]) -> bool:
    """Prints the table of error rates, and returns whether each is within its limit."""
    comparisons, slopes = with_truth(tables["comparisons"], tables["teams"]), tables["learning"]
    keys = ["measure", "name", "matrices", "size"]
    learnt = slopes.groupby([*keys, "seed"])["finding"].max().groupby(keys).mean()
    by_block = slopes[slopes["matrices"] == "by-block"].assign(truth=0)
    planted = comparisons.query(
        "name == 'planted' and matrices == 'by-block' and size == 8 and loss == 'complete'"
    )
    on_these = comparisons.query("matrices == 'shared' and role == 'primary'")
    old = false_findings(on_these.assign(old=on_these["p_holm"] < 0.05), "old")
    sizes = coverage(
        comparisons, "corrected_effect_size_low", "corrected_effect_size_high", "true_size"
    )
    rows = [
        ("Studies without an effect that state a finding", false_findings(comparisons), 0.07, 0.11),
        ("Memoryless agents said to learn", learnt, 0.07, 0.11),
        (
            "Coverage of differences",
            coverage(comparisons, "corrected_ci_low", "corrected_ci_high", "truth"),
            0.92,
            0.89,
        ),
        ("Coverage of effect sizes", sizes, 0.92, 0.89),
        ("Coverage of slopes", coverage(by_block, "ci_low", "ci_high", "truth"), 0.92, 0.89),
    ]
    print("| Rate | Designs | Pooled | Worst design | Limits |\n| --- | --- | --- | --- | --- |")
    passed = []
    for name, rates, pooled, single in rows:
        sign = 1 if pooled < single else -1
        worst = (sign * rates).idxmax()
        where = ", ".join(map(str, worst))
        passed += [sign * rates.mean() <= sign * pooled, sign * rates[worst] <= sign * single]
        print(
            f"| {name} | {len(rates)} | {rates.mean():.1%} | {rates[worst]:.1%} ({where}) | "
            f"{pooled:.0%}, {single:.0%} |"
        )
    by_measure = learnt.xs("by-block", level="matrices").groupby("measure").mean()
    found = planted.query("measure == 'gap'")["finding"].mean()
    print(
        f"\nLearning by block, on the worst measure: {by_measure.max():.1%} ({by_measure.idxmax()})"
    )
    in_blocks = false_findings(comparisons).xs("by-block", level="matrices")
    print(f"False findings by block: {in_blocks.mean():.1%}")
    print(f"A planted effect found, by block with 8 teams in an arm: {found:.1%}")
    print(f"Comparisons with no interval: {comparisons['corrected_ci_low'].isna().mean():.1%}")
    print(f"False findings with shared matrices as fixed: {old.mean():.1%}, up to {old.max():.1%}")
    return all(passed) and by_measure.max() <= 0.07 and found >= 0.9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.processes) as pool:
        runs = list(pool.map(run_seed, range(1001, 1001 + options.seeds)))
    tables = {key: pd.concat(run[key] for run in runs) for key in runs[0]}
    sys.exit(0 if report(tables) else "A rate is outside its limit.")


if __name__ == "__main__":
    main()
