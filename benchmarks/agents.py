"""What simulated teams make of each kind of offer, and what the belief probes show of agents.

Run from the checkout: python -m benchmarks.agents
"""

import pandas as pd

from experiments.analysis.analysing import analyse
from experiments.analysis.inference import mean_interval
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study

SEEDS = range(1000, 1060)
OFFERS = """[game]
dms = 2
trials = 3
[factors]
structure = ["checkerboard", "block-diagonal"]
offers_carry = ["both", "best", "bid"]
"""
LEARNER = """[game]
trials = 6
probe_every = 1
opening_probes = 6
[factors]
scenario = ["none", "maritime"]
"agents.kind" = ["ideal", "learner", "remembering"]
"""


def trials_of(text: str) -> pd.DataFrame:
    """One team in each treatment for each seed. Treatments share a seed's matrices."""
    study = load_study(Source("benchmark.toml", f'title = "Benchmark"\n{text}'))
    logs = [simulate(Schedule(study, seed), len(study.treatments)) for seed in SEEDS]
    return analyse(logs, in_depth=False).trials


def print_table(trials: pd.DataFrame, measures: dict[str, float]) -> None:
    """Each measure times its scale, as a mean over seeds with half its 95% interval."""
    print("| Treatment |", " | ".join(measures), "|\n|" + " --- |" * (1 + len(measures)))
    for treatment, own in trials.groupby("treatment"):
        means = own.groupby("session")[list(measures)].mean()
        found = (mean_interval(scale * means[name].dropna()) for name, scale in measures.items())
        cells = (f"{mean:.2f} ± {high - mean:.2f}" for mean, _, high in found)
        print(f"| {treatment} |", " | ".join(cells), "|")
    print()


def main() -> None:
    print_table(trials_of(OFFERS), {"gap": 100, "rounds": 1})
    trials = trials_of(LEARNER)
    probes = {"model_accuracy": 100, "model_rule": 100, "model_excess": 100, "knowledge": 100}
    print_table(trials, {"gap": 100, "rounds": 1} | probes)
    for name, part in (("1", trials["number"] == 1), ("4 to 6", trials["number"] > 3)):
        print(f"Trials {name}:")
        print_table(trials[part], probes)


if __name__ == "__main__":
    main()
