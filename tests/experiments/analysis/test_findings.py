"""The report states an effect only where there is one. Each test begins with a study file."""

from pathlib import Path

import matplotlib
import pandas as pd
import pytest

from auction_core.agents.policies import Ideal
from benchmarks import calibration
from experiments.analysis.analysing import analyse
from experiments.analysis.report import checks, findings
from experiments.analysis.report.fonts import fonts_for
from experiments.analysis.report.page import warnings
from experiments.simulation import CustomAgents, simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study
from tests.logs import simulated

BY_BLOCK = '[game]\nmatrices = "by-block"\n'
PLANTED = '[agents]\nkind = "noisy"\n[factors]\n"agents.precision" = [1, 0.01]\n'


def analysed(text, teams, seed=1):
    return analyse([simulated(text, teams, seed)], in_depth=False)


def test_the_calibration_passes_where_taking_the_matrices_as_fixed_fails():
    """A small run of `benchmarks/calibration.py`, with fixed seeds."""
    study, false, false_as_fixed = calibration.study_of("between", "shared"), 0, 0
    for seed in range(1, 17):
        analysis = analyse([simulate(Schedule(study, seed), 24)], in_depth=False)
        false += analysis.primary["finding"].any()
        false_as_fixed += (analysis.primary["p_holm"] < 0.05).any()
        assert not analysis.learning["finding"].any()
    assert false <= 1 < false_as_fixed


def test_a_small_calibration_by_block_keeps_its_error_rates():
    runs = [calibration.run_seed(seed, ["within"], sizes=[8]) for seed in range(1, 9)]
    comparisons = pd.concat(run["comparisons"] for run in runs).assign(truth=0)
    assert calibration.false_findings(comparisons).mean() <= 0.07
    covered = calibration.coverage(comparisons, "corrected_ci_low", "corrected_ci_high", "truth")
    assert covered.mean() >= 0.92
    slopes = pd.concat(run["learning"] for run in runs)
    assert slopes.groupby(["measure", "matrices", "seed"])["finding"].max().mean() <= 0.07


def test_blocks_run_on_from_one_session_to_the_next():
    study = load_study(Source("s.toml", f'title = "T"\n{BY_BLOCK}size = 4\n{PLANTED}'))
    logs = [simulate(Schedule(study, 1, teams_before=n), size) for n, size in ((0, 5), (5, 7))]
    analysis = analyse(logs, in_depth=False)
    whole = analyse([simulate(Schedule(study, 1), 12)], in_depth=False)
    assert analysis.observed["block"].tolist() == [n // 2 + 1 for n in range(12)]
    assert analysis.primary["p_value"].tolist() == pytest.approx(whole.primary["p_value"].tolist())


def test_a_session_that_repeats_anothers_matrices_adds_no_blocks():
    study = load_study(Source("s.toml", f'title = "T"\n{BY_BLOCK}size = 4\n{PLANTED}'))
    logs = [simulate(Schedule(study, 1, teams_before=n), 4) for n in (0, 2)]
    analysis = analyse(logs, in_depth=False)
    assert analysis.observed["unit"].nunique() == 3
    assert "repeated the matrices" in " ".join(checks.caveats(analysis))


def test_what_differs_between_sessions_is_no_effect_of_the_level_that_they_had():
    text = '[game]\nsize = 4\ntrials = 4\n[agents]\nkind = "noisy"\nprecision = {}\n'
    text += "[factors]\nchat = {}"
    logs = [simulated(text.format(*each), 8) for each in ((1, "[false]"), (0.001, "[true]"))]
    gap = analyse(logs, in_depth=False).primary.iloc[0]
    assert (gap["p_holm"] < 0.01, gap["finding"]) == (True, 0)
    assert gap["note"] == "there are too few sessions"


@pytest.mark.parametrize("game", ['matrix = "paper"\ntrials = 4', "size = 5"])
def test_with_one_matrix_the_sentence_is_about_that_matrix_and_is_no_finding(game):
    analysis = analysed(f"[game]\n{game}\n{PLANTED}", 24)
    assert not analysis.comparisons["finding"].any()
    assert next(findings.answer(analysis)).startswith(
        "On this matrix alone, gap to the optimum was"
    )


def test_a_result_that_is_no_finding_says_how_large_an_effect_could_be():
    text = f'{BY_BLOCK}size = 4\ntrials = 2\n[agents]\nkind = "noisy"\nprecision = 0.05\n'
    analysis = analysed(f"{text}[factors]\nchat = [false, true]", 12, seed=2)
    gap = analysis.primary.iloc[0]
    assert next(findings.answer(analysis)) == (
        "Gap to the optimum: no difference from chat = false was established. By the 95% interval "
        f"it could be, with true, from {-100 * gap['ci_low']:.3g} percentage points lower to "
        f"{100 * gap['ci_high']:.3g} percentage points higher."
    )


def test_speed_is_never_stated_without_the_gap():
    factors = '[factors]\n"agents.kind" = ["ideal", "naive"]\n[analysis]\nprimary = "rounds"'
    [sentence] = findings.answer(analysed(f"{BY_BLOCK}size = 5\ntrials = 2\n{factors}", 24))
    assert sentence.startswith("Rounds was")
    assert "lower with agents.kind = naive" in sentence
    assert "beside the difference in the gap" in sentence


def test_ideal_agents_differ_in_no_measure_of_cohesion_that_is_compared_between_structures():
    factors = '[factors]\nstructure = ["horizontal", "block-diagonal", "checkerboard"]\n'
    table = analysed(f"{BY_BLOCK}size = 4\ndms = 2\ntrials = 2\n{factors}", 18).comparisons
    raw = table[table["measure"].isin(["conflict", "reciprocity", "participation_gini", "churn"])]
    assert len(raw) >= 6
    assert raw["note"].str.match("not compared|it was the same in every trial").all()
    assert raw["p_value"].isna().all()
    excess = table[table["measure"].isin(["excess_conflict", "excess_participation_gini"])]
    assert excess["estimate"].tolist() == [0] * 4


PROBED = f'{BY_BLOCK}scenario = "maritime"\ntrials = 6\nprobe_every = 1\nopening_probes = 6\n'


class NamesTheCheapest(Ideal):
    def guess(self, view, probe, rng):
        prices = {prize.prize: prize.price for prize in view.prizes}
        return min(rng.sample(probe.prizes, len(probe.prizes)), key=prices.get)


@pytest.fixture(scope="module")
def probed():
    """Teams of agents that remember each other, and teams that go by a public rule."""
    rest = '[agents]\nkind = "remembering"\n[analysis]\nprimary = ["knowledge", "model_excess"]'
    schedule = Schedule(load_study(Source("s.toml", f'title = "T"\n{PROBED}{rest}')), 1)
    logs = simulate(schedule, 20), simulate(schedule, 20, CustomAgents(NamesTheCheapest))
    return [analyse([log], in_depth=False) for log in logs]


@pytest.mark.parametrize("measure", ["knowledge", "model_excess"])
def test_the_probes_tell_agents_who_remember_from_the_best_public_rule(probed, measure):
    remembering, by_rule = (analysis.mean("default", measure) for analysis in probed)
    assert remembering.ci_low > 0
    assert by_rule.ci_low < 0 < by_rule.ci_high
    assert probed[1].mean("default", "model_lift").ci_low > 0  # Which is why it gives no finding.


def test_the_learning_of_agents_who_remember_is_found(probed):
    remembering, by_rule = (a.learning.set_index("measure")["finding"] for a in probed)
    assert (remembering["knowledge"], by_rule.sum()) == (1, 0)
    assert "Knowledge of teammates' cells rose by" in " ".join(findings.answer(probed[0]))


def test_a_measure_that_needs_no_knowledge_stays_out_of_the_summary():
    factors = '[factors]\n"agents.kind" = ["ideal", "learner"]\n[analysis]\nprimary = "model_lift"'
    analysis = analysed(f"{BY_BLOCK}size = 5\ntrials = 3\nprobe_every = 1\n{factors}", 24)
    assert analysis.primary["p_value"].iloc[0] < 0.05
    assert not analysis.comparisons["finding"].any()
    assert "eliefs" not in " ".join(findings.answer(analysis))


def test_labels_that_no_font_can_draw_get_a_warning(monkeypatch):
    assert fonts_for(["Łódź", "Ελλάδα", "Київ"]).lacking == ""
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    text = '[game]\ndms = 2\n[factors]\nmatrix = ["救援.csv", "paper"]'
    analysis = analyse([simulated(text, 2, **{"救援.csv": b"1,2\n4,3"})], in_depth=False)
    assert "No font on this computer has the characters 援救" in " ".join(warnings(analysis))


def test_another_font_draws_what_the_usual_one_lacks(monkeypatch):
    stix = Path(matplotlib.get_data_path(), "fonts", "ttf", "STIXGeneral.ttf")
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: [str(stix)])
    assert fonts_for(["\u210a"]) == (["DejaVu Sans", "STIXGeneral"], "")


NOISY = '[agents]\nkind = "noisy"\npace_scatter = 0.5\n'


def test_a_measure_that_only_the_luckiest_slow_teams_have_is_not_compared():
    """Pace cannot change a choice, but under a time limit it decides which trials are finished."""
    text = BY_BLOCK + "time_limit = 40\ntrials = 6\n" + NOISY + '[factors]\n"agents.pace" = [2, 7]'
    [row] = analysed(text, 16).primary.query("measure == 'excess_rounds'").to_dict("records")
    assert not row["finding"]
    assert "of 48 trials with 7 but for" in row["note"]


def test_the_gap_is_not_compared_between_benefits_of_different_sizes():
    """Adding 500 to every benefit changes no choice, and divides the gap by seven."""
    text = BY_BLOCK + NOISY + "[factors]\nbenefits = [[1, 99], [501, 599]]"
    analysis = analysed(text, 12)
    assert not analysis.comparisons["finding"].any()
    assert "use attainment" in " ".join(findings.answer(analysis))
    assert "had different matrices" in " ".join(checks.caveats(analysis))
