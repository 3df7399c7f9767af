"""Changes and packages in a study file: what is refused, what is drawn, and what is paid."""

from itertools import product

import pytest

from auction_core.errors import InputError
from auction_core.game.setup import AgentSettings
from auction_core.game.stage import stages_of, total_optimum
from auction_core.headless import play_out
from experiments.studies.design import check_design
from experiments.studies.pay import TrialOutcome
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study

EARLY = "after = {rounds = 2}"


def load(changes, game="", rest=""):
    changes = f"changes = [{changes}]" if changes else ""
    return load_study(Source("s.toml", f'title = "T"\n{changes}\n[game]\n{game}\n{rest}'))


@pytest.mark.parametrize(
    ("changes", "game", "said"),
    [
        ('{kind = "seat-lost"}', "", r"changes\[1\].after is complete, .* with_previous"),
        ('{kind = "agent-fails"}', 'people = 1\nafter_change = "restart"', "frees nobody"),
        ('{kind = "asset-lost"}', "", 'no asset is spare, .* "6x7"'),
        ('{kind = "asset-lost", repeat = 2}', 'size = "6x7"', '"6x8"'),
        (f'{{kind = "link-cut", {EARLY}}}', "", "a blackboard has no links"),
        (f'{{kind = "link-cut", {EARLY}}}', 'network = "line"', "split the team"),
        (f'{{kind = "link-cut", link = [4, 1], {EARLY}}}', 'network = "ring"', "1-2, 1-3, 2-3"),
        (f'{{kind = "agent-fails", {EARLY}}}', "", "no agent plays"),
        (f'{{kind = "agent-fails", seat = 1, {EARLY}}}', "people = 1", "agent's seat: 2, 3"),
        (f'{{kind = "seat-lost", seat = 4, {EARLY}}}', 'structure = "block-diagonal"', "1, 2, 3"),
        (f'{{kind = "seat-lost", repeat = 3, {EARLY}}}', "", "no other DM"),
        ('{kind = "restructure"}', "", "Name the new structure"),
        ('{kind = "restructure", structure = "horizontal"}', "", "has already"),
        ('{kind = "restructure", structure = "vertical", dms = 9}', "", r"changes\[1\].dms is 9"),
        ('{kind = "new-tasks", tasks = [7]}', "", "rows from 1 to 6"),
        ('{kind = "new-tasks", count = 7}', "", "there are 6 tasks"),
        ('{kind = "new-tasks", asset = 1}', "", "takes no asset"),
        ('{kind = "new-tasks", after = 3}', "", "as in {rounds = 3}"),
        ('{kind = "new-tasks", after = {rounds = 60}}', "", "limit of 60"),
        ('{kind = "new-tasks", with_previous = true}', "", "no change comes before"),
        ('{kind = "new-tasks", repeat = 40}, {kind = "asset-changes"}', "", "at most 40"),
        ('{kind = "new tasks please"}', "", "Did you mean new-tasks"),
        ("", 'packages = true\nsize = "4x8"', "needs a scenario"),
        ("", 'packages = true\nscenario = "maritime"', "more assets than tasks"),
        ("", 'packages = true\nscenario = "maritime"\nsize = "9x12"', "up to 8 tasks"),
    ],
)
def test_what_makes_no_sense_is_refused_with_the_reason(changes, game, said):
    with pytest.raises(InputError, match=said):
        load(changes, game)


def test_the_teams_of_a_block_meet_the_same_changes_and_practice_has_none():
    game = (
        'size = "4x5"\ndms = 2\nmatrices = "by-block"\npractice_trials = 1\nscenario = "civilian"'
    )
    changes = '{kind = "new-tasks", count = 2}, {kind = "asset-lost"}, {kind = "asset-changes"}'
    study = load(changes, game, '[factors]\nstructure = ["horizontal", "vertical"]')
    trials = list(Schedule(study, 1).trials(4))
    assert [len(trial.setup.later) for trial in trials] == [0, 3] * 4
    met = [[(s.changes, s.problem) for s in trial.setup.later] for trial in trials[1::2]]
    assert met[0] == met[1] != met[2] == met[3]
    first, second, *_ = stages_of(trials[1].setup)
    assert len(set(second.problem.tasks) - set(first.problem.tasks)) == 2


def test_a_list_of_changes_is_a_factor_whose_levels_share_the_first_matrix():
    levels = '[], [{kind = "new-tasks", repeat = 2}], [{kind = "new-tasks", repeat = 2, count = 3}]'
    study = load("", "", f"[factors]\nchanges = [{levels}]")
    names = [treatment.levels["changes"] for treatment in study.treatments]
    assert names == ["none", "new-tasks×2 2", "new-tasks×2 3"]
    assert len({trial.setup.problem for trial in Schedule(study, 1).trials(3)}) == 1
    assert study.primary == ("gap", "excess_rounds")


def test_no_seat_is_ever_shown_a_task_and_an_asset_whose_cell_it_has_not_had():
    changes = (
        '{kind = "restructure", structure = "vertical"}, {kind = "new-tasks", count = 2}, '
        '{kind = "restructure", structure = "checkerboard"}, {kind = "asset-changes"}, '
        '{kind = "restructure", structure = "horizontal", dms = 2, with_previous = true}'
    )
    for structure in ("horizontal", "block-diagonal"):
        study = load(changes, f'structure = "{structure}"\nscenario = "maritime"')
        stages = stages_of(next(Schedule(study, 1).trials(1)).setup)
        for seat in (1, 2, 3):
            known, had = set(), set()
            for stage in stages:
                tasks, assets = stage.profiles.tasks, stage.profiles.assets
                known.update(stage.shown_profiles[seat].tasks, stage.shown_profiles[seat].assets)
                had |= {(tasks[c.task - 1], assets[c.asset - 1]) for c in stage.cells_of[seat]}
                assert {pair for pair in product(tasks, assets) if known >= set(pair)} <= had
            assert known


def test_pay_counts_every_stage_and_a_lost_seat_gets_the_mean_of_the_others():
    changes = '{kind = "new-tasks"}, {kind = "seat-lost", seat = 2, with_previous = true}'
    rest = '[pay]\nper_point = 1\nteam_weight = 0\nown = "gross"'
    study = load(changes, 'matrix = "paper"\nepsilon = 0.1\ndms = 2', rest)
    trial = next(Schedule(study, 1).trials(1))
    outcome = TrialOutcome.of(play_out(trial.setup))
    second = stages_of(trial.setup)[1].optimum.value
    assert outcome.value == total_optimum(trial.setup) == 432 + second
    # In the paper's optimum seat 1 holds 85 + 97 + 83, and seat 2 holds 85 + 82.
    assert [outcome.earnings(seat, trial.terms) for seat in (1, 2)] == [265 + second, 167 + second]
    assert check_design(study).pay.most >= 265 + second


@pytest.mark.parametrize("game", ["", 'packages = true\nsize = "3x5"\nscenario = "maritime"'])
def test_careless_play_of_a_mission_earns_nothing_by_improvement(game):
    study = load('{kind = "new-tasks"}', game, '[pay]\nbasis = "improvement"\nper_point = 1')
    trial = next(Schedule(study, 1).trials(1))
    careless = play_out(trial.setup.with_agents(AgentSettings(kind="naive")))
    assert trial.terms.span == (careless.total_value, total_optimum(trial.setup))


@pytest.mark.parametrize("scenario", ["maritime", "civilian"])
def test_a_scenario_has_its_larger_needs_only_with_packages(scenario):
    usual, larger = (
        load("", f'scenario = "{scenario}"\nsize = "4x8"\npackages = {flag}').treatments[0].story
        for flag in ("false", "true")
    )
    doubled = [tuple(2 * need for need in task.amounts) for task in usual.profiles.tasks]
    assert [task.amounts for task in larger.profiles.tasks] == doubled
