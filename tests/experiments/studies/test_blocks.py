"""Matrices by block, careless play, and what `check` says of a design."""

from decimal import Decimal
from fractions import Fraction

import pytest

from auction_core.errors import InputError
from auction_core.optimum import find_optimum
from auction_core.problem import PAPER_EXAMPLE
from auction_core.scenarios import naive_value
from experiments.studies.design import check_design
from experiments.studies.pay import PayTerms
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study

TWO_ARMS = '[factors]\nstructure = ["horizontal", "vertical"]'


def load(text):
    return load_study(Source("pilot.toml", f'title = "Pilot"\n{text}'))


def said(text):
    design = check_design(load(text))
    return " ".join([*design.sentences(), *design.warnings])


def test_a_blocks_teams_share_matrices_that_no_other_block_has():
    study = load(f'[game]\nsize = 4\ntrials = 2\nmatrices = "By block"\n{TWO_ARMS}')
    trials = list(Schedule(study, 1).trials(6))
    assert [trial.block for trial in trials] == [1] * 4 + [2] * 4 + [3] * 4
    met = [tuple(t.setup.problem for t in trials if t.team == team) for team in range(1, 7)]
    assert met[0::2] == met[1::2]
    assert len({problem for own in met for problem in own}) == 6
    later = Schedule(study, 1, teams_before=3).trials(3)
    assert [t.setup.problem for t in later] == [t.setup.problem for t in trials[6:]]


def test_how_matrices_are_dealt_cannot_be_a_factor():
    with pytest.raises(InputError, match="not a setting that can differ"):
        load('[factors]\nmatrices = ["shared", "by-block"]')


def test_careless_play_takes_the_best_free_prize_and_ties_go_to_the_first_bidder():
    # Tasks 1, 3 and 4 get assets 5, 3 and 1. Then tasks 2 and 5 get assets 4 and 2.
    assert naive_value(PAPER_EXAMPLE, "forward") == 92 + 92 + 85 + 94 + 68


def test_with_naive_loss_careless_play_loses_that_share_in_each_direction():
    study = load(f"[game]\nsize = 5\ntrials = 3\nnaive_loss = 0.08\n{TWO_ARMS}")
    for trial in Schedule(study, 1).trials(1):
        best = find_optimum(trial.setup.problem).value
        for direction in ("forward", "reverse"):
            assert naive_value(trial.setup.problem, direction) <= Decimal("0.92") * best


@pytest.mark.parametrize(("value", "points"), [(380, 0), (400, 0), (410, 25), (440, 100)])
def test_points_can_be_the_share_of_the_way_from_careless_to_optimal_play(value, points):
    assert PayTerms(span=(Decimal(400), Decimal(440))).team_points(Decimal(value)) == Fraction(
        points
    )


def test_check_sets_careless_pay_beside_ideal_pay_and_warns_when_they_are_close():
    paper = '[game]\nmatrix = "paper"\nepsilon = 0.2\n[pay]\nfee = 1\nper_point = 0.01\n'
    text = said(paper)
    assert "Ideal play earns 5.32. Careless play, which" in text
    assert "earns 5.31." in text
    assert "Careless play earns 99.8% of the bonus" in text
    text = said(f'{paper}basis = "improvement"')
    assert ("Ideal play earns 2.00." in text, "earns 1.00." in text) == (True, True)
    assert "little reason to try" not in text


@pytest.mark.parametrize(("key", "warned"), [("", True), ('matrices = "by-block"', False)])
def test_check_explains_the_risk_of_shared_matrices(key, warned):
    assert ("the same few matrices" in said(f"[game]\nsize = 4\n{key}\n{TWO_ARMS}")) == warned


@pytest.mark.parametrize(
    ("design", "named"),
    [
        (TWO_ARMS, "the direction of bidding (forward with horizontal, but reverse with vertical)"),
        (
            '[factors]\nstructure = ["horizontal", "block-diagonal"]\n'
            "[levels.structure]\nblock-diagonal = { people = 3 }",
            "who coordinates (none with horizontal, but a person with block-diagonal)",
        ),
        (
            '[factors]\n"agents.disclosed" = [true, false]',
            "the agents' pace (1.5 s with true, but 7",
        ),
        (
            "[factors]\nchat = [true, false]\n[levels.chat]\ntrue = { deadline = 90 }",
            "game.deadline (90.0 with true, but 60.0 with false)",
        ),
    ],
)
def test_check_names_what_else_changes_with_a_factor(design, named):
    assert named in said(f"[game]\nsize = 4\ndms = 2\n{design}")


def test_a_factor_that_changes_one_thing_has_no_such_warning():
    assert "changes between" not in said("[game]\nsize = 4\n[factors]\nchat = [true, false]")


def test_a_scale_is_primary_by_its_plain_name_unless_two_surveys_have_it():
    survey = '[[surveys]]\nname = "{}"\nquestions = [{{name = "q", text = "Q", scale = "trust"}}]\n'
    primary = '[analysis]\nprimary = "trust"\n'
    assert load(primary + survey.format("during")).primary == ("survey_during_trust",)
    with pytest.raises(InputError, match="could mean survey_during_trust or survey_after_trust"):
        load(primary + survey.format("during") + survey.format("after"))
