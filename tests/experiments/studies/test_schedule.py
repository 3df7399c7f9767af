from collections import Counter

import pytest

from auction_core.errors import InputError
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study

CROSSED = """[game]
size = 4
trials = 2
[factors]
structure = ["horizontal", "vertical"]
aid = ["none", "suggest"]
"""


def schedule(text, seed=1, **files):
    return Schedule(load_study(Source("pilot.toml", f'title = "Pilot"\n{text}', files)), seed)


@pytest.mark.parametrize(("teams", "counts"), [(8, [2, 2, 2, 2]), (10, [2, 2, 3, 3])])
def test_teams_spread_evenly_over_treatments(teams, counts):
    plan = schedule(CROSSED)
    found = Counter(plan.treatments(team)[0].name for team in range(1, teams + 1))
    assert sorted(found.values()) == counts


def test_the_seed_decides_which_team_gets_which_treatment():
    assert len({schedule(CROSSED, seed).treatments(1)[0].name for seed in range(40)}) == 4


def test_treatments_share_a_matrix_for_each_trial():
    trials = list(schedule(CROSSED).trials(4))
    assert [trial.serial for trial in trials] == list(range(1, 4 * 2 + 1))
    assert len({(trial.number, trial.setup.problem) for trial in trials}) == 2
    assert len({trial.setup.problem for trial in trials}) == 2


@pytest.mark.parametrize("seed", range(5))
def test_a_matrix_met_again_comes_in_a_new_order_while_there_is_one(seed):
    plan = schedule('[game]\nmatrix = "own"\ntrials = 6', seed, own=b"1,2\n3,4\n")
    met = [trial.setup.problem.benefits for trial in plan.trials(1)]
    orders = {((1, 2), (3, 4)), ((2, 1), (4, 3)), ((3, 4), (1, 2)), ((4, 3), (2, 1))}
    assert met[0] == ((1, 2), (3, 4))
    assert set(met[:4]) == set(met) == orders


def test_when_no_draw_is_playable_the_failed_condition_is_named():
    with pytest.raises(InputError, match=r"pilot.toml: .*not unique.*wider range of benefits"):
        next(schedule("[game]\nsize = 2\nbenefits = [5, 5]").trials(1))
