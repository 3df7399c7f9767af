"""How simulated teams of each structure recover from each kind of change.

Run from the checkout: python -m benchmarks.robustness
"""

from experiments.analysis.analysing import analyse
from experiments.analysis.inference import mean_interval
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study

TEAMS = 60
STUDY = """title = "Robustness"
changes = [
  {kind = "new-tasks", count = 2},
  {kind = "asset-changes"},
  {kind = "new-tasks", count = 2},
  {kind = "seat-lost", with_previous = true},
]
[game]
size = 8
dms = 4
matrices = "by-block"
[agents]
kind = "noisy"
pace = 4
[factors]
structure = ["horizontal", "vertical", "block-diagonal", "checkerboard"]
[levels.structure]
checkerboard = {dms = "2x2"}
"""
MEASURES = {"gap": 100, "rounds": 1, "seconds": 1, "disturbance": 100}


def main() -> None:
    study = load_study(Source("robustness.toml", STUDY))
    analysis = analyse([simulate(Schedule(study, 1), TEAMS * len(study.arms))], in_depth=False)
    stages = analysis.measured.stages.frame().query("stage > 1")
    stages = stages.join(analysis.trials.set_index("trial")["structure"], on="trial")
    for change, own in stages.groupby("change", sort=False):
        for treatment in study.treatments:
            teams, cells = own[own["structure"] == treatment.structure.kind], []
            for measure, scale in MEASURES.items():
                mean, _, high = mean_interval(list(scale * teams[measure].dropna()))
                cells.append(f"{mean:.1f} ± {high - mean:.1f}")
            print(f"| {change} | {treatment.structure.kind} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
