"""What the report's figures and sentences say."""

import numpy as np
import pytest
from scipy.special import expit, logit

from experiments.analysis.analysing import analyse
from experiments.analysis.inference import mean_interval
from experiments.analysis.report import checks, curves, figures, findings, wording
from experiments.analysis.report.methods import methods
from experiments.analysis.writing import write_analysis
from experiments.export.reading import read_export
from tests.labs import CONSENT_ONLY, Lab
from tests.logs import simulated
from tests.servers import read_table

NOISY = '[agents]\nkind = "noisy"\nprecision = 0.02\n'


@pytest.fixture(autouse=True)
def few_replays(monkeypatch):
    monkeypatch.setattr("experiments.analysis.analysing._PLAYS", 1)


def test_a_trial_that_ran_out_before_any_award_stays_in_the_curves():
    study = '[game]\nsize = 3\ntime_limit = 20\n[factors]\n"agents.pace" = [1, 30]'
    analysis = analyse([simulated(study, 2)])
    by_round, in_time = curves.convergence(analysis), curves.convergence_in_time(analysis)
    assert set(by_round.axes[1].lines[0].get_ydata()) == {1}
    assert set(in_time.axes[0].lines[1].get_ydata()) == {1}
    assert "stalled, in 1 analysed trial" in " ".join(checks.caveats(analysis))


def test_a_curves_band_is_the_whole_interval_and_stays_within_the_gaps_bounds():
    analysis = analyse([simulated(f"[game]\nsize = 5\n{NOISY}", 2)])
    first = analysis.measured.rounds.frame().query("round == 1")["gap"]
    band = curves.convergence(analysis).axes[0].collections[0].get_paths()[0].vertices
    ends, (mean, _, high) = band[band[:, 0] == 1, 1], mean_interval(first)
    assert high > 1
    reach = (high - mean) / (mean * (1 - mean))  # The same margin, on the logit scale.
    assert [ends.min(), ends.max()] == pytest.approx(expit(logit(mean) + reach * np.array([-1, 1])))


@pytest.mark.parametrize(("teams", "warned"), [(3, True), (4, False)])
def test_an_unbalanced_order_of_treatments_is_pointed_out(teams, warned):
    log = simulated("[game]\nsize = 3\n[within]\nchat = [false, true]", teams)
    caveats = " ".join(checks.caveats(analyse([log], in_depth=False)))
    assert ("The order of chat is not balanced" in caveats) == warned


@pytest.mark.django_db
def test_the_methods_of_a_study_with_people_alone_give_its_procedure(tmp_path):
    rest = "[pay]\nfee = 5\nper_point = 0.01\nteam_weight = 0.25\n[quiz]\nattempts = 2\n"
    rest += '[[surveys]]\nname = "cohesion"\nafter = "each-trial"\n'
    lab = Lab(rest, matrix=None, scenario='"none"', size=3)
    said = " ".join(methods(analyse([read_export(lab.export(tmp_path))])))
    for part in (
        "Benefits came from random draws between",
        "Agents were used only to stand in",
        "a consent page, instructions that taught the rules alone, "
        "a guided practice with agents and a quiz, which sent them "
        "home after 2 failed attempts.",
        "a fee of 5.00 USD and 0.01 a point, a trial's points being 0.25 × the team's value plus "
        "0.75 × own benefit less prices.",
        "cohesion (after each trial)",
    ):
        assert part in said


def test_the_methods_say_which_treatment_had_which_setting():
    log = simulated('[factors]\nstructure = ["horizontal", "block-diagonal"]', 2)
    text = " ".join(methods(analyse([log], in_depth=False)))
    assert "A team had 3 seats (horizontal) or 4 seats (block-diagonal)" in text


def test_a_treatments_name_keeps_only_the_factors_that_it_needs():
    assert wording.short("network=ring, agents.disclosed=true") == "ring, disclosed=true"
    assert wording.short("network=[[1, 2], [2, 3]], aid=none") == (
        "network=[[1, 2], [2, 3]], aid=none"
    )


@pytest.mark.django_db
def test_a_survey_at_the_end_can_be_the_primary_measure(tmp_path):
    analysed = '[analysis]\nprimary = "cohesion"\n'
    lab = Lab(f'{CONSENT_ONLY}{analysed}[[surveys]]\nname = "cohesion"', people=1)
    person = lab.join()
    lab.tick()
    lab.play(person)
    answers = {f"q-{name}": 7 for name in ("as_one", "foresaw", "rivals", "again")}
    person.go_to("survey").send(**answers)
    analysis = analyse([read_export(lab.export(tmp_path / "export"))])
    assert figures.outcomes(analysis, analysis.study.primary).axes[0].lines[0].get_xdata() == [5.5]
    assert "Survey: cohesion had a mean on the study's own matrix of 5.5." in findings.surveys(
        analysis
    )
    assert ("default", "People") in analysis.occupants
    assert "figures/outcomes.svg" in write_analysis(analysis, tmp_path / "analysis")


def test_the_report_gives_an_interaction_and_says_that_it_qualifies_the_main_effects(tmp_path):
    # Carelessness costs nothing to agents that are ideal.
    factors = '[factors]\n"agents.kind" = ["ideal", "noisy"]\n"agents.precision" = [5, 0.001]'
    analysis = analyse(
        [simulated(f'[game]\nsize = 4\ntrials = 4\nmatrices = "by-block"\n{factors}', 24)]
    )
    write_analysis(analysis, tmp_path)
    row = read_table(tmp_path, "interactions")[0]
    means = analysis.included.groupby(["factor_agents_kind", "factor_agents_precision"])["gap"]
    expected = means.mean()["noisy", "0.001"] - means.mean()["noisy", "5"]
    assert (row["measure"], float(row["estimate"])) == ("gap", pytest.approx(expected))
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "the effect of agents.kind (noisy − ideal) was" in report
    assert "Interactions were not tested" not in report


def test_measures_that_only_some_trials_have_are_pointed_out(tmp_path):
    game = '[game]\nsize = 6\ntrials = 4\n[analysis]\nprimary = ["rounds_to_optimum", "gap"]\n'
    agents = '[agents]\nkind = "noisy"\nprecision = 0.1\npace_scatter = 0.5\n'
    analysis = analyse([simulated(f"{game}{agents}[factors]\nchat = [false, true]", 6)])
    reached, timed = analysis.trials[["rounds_to_optimum", "tempo_alignment"]].count()
    assert 0 < reached < 24
    assert 0 < timed < 24
    [caveat] = [text for text in checks.caveats(analysis) if "is known for" in text]
    assert caveat.startswith(f"Rounds to the optimum is known for only {reached} of 24")
    write_analysis(analysis, tmp_path)
    assert f"tempo alignment ({timed})" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("levels", "warned"), [("[1, 2]", False), ("[1, 3]", True)])
def test_levels_that_go_with_the_pooled_sessions_are_pointed_out(levels, warned):
    study = '[game]\nsize = 3\n[factors]\n"agents.pace" = '
    logs = [simulated(f"{study}[1, 2]", 2), simulated(study + levels, 4, seed=2)]
    caveats = " ".join(checks.caveats(analyse(logs, in_depth=False)))
    assert ("The sessions had the levels of agents.pace in different shares" in caveats) == warned


@pytest.mark.parametrize(
    ("section", "teams", "said"),
    [("[within]\n", 2, "any result"), ("", 8, "any primary comparison")],
)
def test_too_few_teams_for_any_result_is_said_only_if_it_holds_for_interactions(
    section, teams, said
):
    factors = f'[factors]\n"agents.pace" = [1, 2]\n{section}chat = [false, true]'
    analysis = analyse([simulated(f"[game]\nsize = 4\n{NOISY}{factors}", teams)], in_depth=False)
    assert f"too few teams for {said} to be significant" in " ".join(checks.caveats(analysis))
