"""The measures of recovery, on simulated teams whose answers are known."""

from collections import Counter
from statistics import median

import pytest

from experiments.analysis.analysing import analyse
from experiments.analysis.measures.recovery import RECOVERY
from experiments.analysis.writing import write_analysis, write_tables
from experiments.export.reading import read_export
from experiments.export.verifying import verify_export
from experiments.export.writing import write_export
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study, read_study
from tests.experiments.studies.test_study import ROOT
from tests.servers import read_table

MISSION = """
{kind = "new-tasks", count = 2}, {kind = "asset-changes", after = {rounds = 2}},
{kind = "seat-lost", with_previous = true}, {kind = "new-tasks", after = {seconds = 5}},
{kind = "restructure", structure = "block-diagonal", dms = 3, with_previous = true},
"""


@pytest.fixture(autouse=True)
def few_replays(monkeypatch):
    """Attributing losses to seats takes most of an analysis, and is not the subject here."""
    monkeypatch.setattr("experiments.analysis.analysing._MOST_REPLAYS", 1)


def analysed(changes, game="", rest="", teams=2, size=4, **options):
    game = f'[game]\nmatrices = "by-block"\nsize = {size}\n{game}'
    text = f'title = "T"\nchanges = [{changes}]\n{game}\n{rest}'
    return analyse([simulate(Schedule(load_study(Source("s.toml", text)), 1), teams)], **options)


@pytest.mark.parametrize(
    "game",
    ["", 'structure = "vertical"', 'timing = "continuous"', 'network = "ring"', "probe_every = 1"],
)
def test_ideal_agents_score_zero_on_every_measure_of_recovery(game):
    analysis = analysed(MISSION, game, in_depth=False)
    stages = analysis.measured.stages.frame().query("stage > 1")
    for measure in RECOVERY:
        assert stages[measure].count() >= 2
        assert set(stages[measure].dropna()) == {0}, measure
    assert set(analysis.included["recovery_gap"]) == {0}


def test_a_planted_difference_in_recovery_is_found_and_reported_by_stage(tmp_path):
    rest = '[agents]\nkind = "noisy"\n[factors]\n"agents.precision" = [1, 0.02]'
    analysis = analysed('{kind = "new-tasks", count = 2, repeat = 2}', "trials = 2", rest, teams=12)
    [row] = analysis.primary.query("measure == 'recovery_gap'").to_dict("records")
    assert (row["finding"], row["corrected_estimate"] > 0) == (1, True)
    sloppy, sharp = (analysis.mean(f"agents.precision={p}", "disturbance") for p in (0.02, 1))
    assert sloppy.estimate > sharp.estimate
    write_analysis(analysis, tmp_path)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert '<figure id="mission">' in report
    assert "new-tasks (on completion, 2 times, 2 tasks)" in report
    assert len(read_table(tmp_path, "stage_measures")) == 12 * 2 * 3


@pytest.mark.parametrize(("teammates", "relies"), [("ideal", False), ("naive", True)])
def test_reliance_is_zero_for_ideal_teammates_and_above_it_for_those_who_always_yield(
    teammates, relies
):
    changes = '{kind = "asset-changes"}, {kind = "agent-fails", seat = 1, with_previous = true}'
    game, rest = "people = [2]\ndms = 2\ntrials = 3", f'[agents]\nkind = "{teammates}"'
    trials = analysed(changes, game, rest, size=6, teams=4, in_depth=False).included
    for measure in ("reliance_before", "reliance_after"):
        assert trials[measure].count()
        assert trials[measure].min() >= 0
        assert trials[measure].any() == relies


def exported(example, folder, teams):
    write_export(simulate(Schedule(read_study(ROOT / "examples" / example), 1), teams), folder)
    verify_export(folder)
    return folder


def test_the_example_on_disruptions_keeps_every_dm_busy_and_its_tables_add_up(tmp_path):
    folder = exported("disruptions.toml", tmp_path / "out", teams=4)
    trials = {t["trial"]: t for t in read_table(folder, "trials") if t["practice"] == "0"}
    moves = Counter((move["trial"], move["seat"]) for move in read_table(folder, "moves"))
    for structure in ("horizontal", "vertical"):
        own = [key for key, trial in trials.items() if trial["structure"] == structure]
        assert min(median(moves[key, seat] for key in own) for seat in "123") >= 15
    benefits = {
        (cell["trial"], cell["stage"], cell["task"], cell["asset"]): cell["benefit"]
        for cell in read_table(folder, "stage_cells")
    }
    held = Counter()
    for pair in read_table(folder, "holdings"):
        key = pair["trial"], pair["stage"], pair["task"], pair["asset"]
        held[key[:2]] += int(benefits[key])
    stages = read_table(folder, "stages")
    assert {(stage["trial"], stage["stage"]): int(stage["value"]) for stage in stages} == held
    for key, trial in trials.items():
        for column in ("value", "optimum", "rounds"):
            assert int(trial[column]) == sum(int(s[column]) for s in stages if s["trial"] == key)


def test_the_example_with_packages_gives_the_reason_for_each_measure_without_meaning(tmp_path):
    folder = exported("packages.toml", tmp_path / "out", teams=2)
    assert len(read_table(folder, "profiles")) == 2 * 4 * (4 + 8) * 6
    write_tables(analysis := analyse([read_export(folder)], in_depth=False), tmp_path)
    assert analysis.included["gap"].between(0, 0.3).all()
    reasons = {row["measure"]: row["reason"] for row in read_table(tmp_path, "missing")}
    assert reasons["dual_bound"] == "prices prove no bound in this game"
    assert "several assets" in reasons["attainment"]
