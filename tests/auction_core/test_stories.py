from random import Random

import pytest

from auction_core.stories import match
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study


def trials(game):
    study = load_study(Source("s.toml", f'title = "T"\n[game]\ntrials = 3\n{game}'))
    return list(Schedule(study, 1).trials(1))


def test_the_benefit_is_the_share_of_the_needs_that_are_met():
    assert match((5, 0, 3), (2, 9, 7)) == 63  # (2 + 0 + 3) / 8 = 62.5%


@pytest.mark.parametrize("scenario", ["maritime", "Civilian"])
def test_assets_keep_their_capabilities_while_the_tasks_change(scenario):
    profiles = [trial.setup.profiles for trial in trials(f'scenario = "{scenario}"')]
    assert len({each.assets for each in profiles}) == 1
    assert len({each.tasks for each in profiles}) == 3


@pytest.mark.parametrize("seats", ["fixed", "rotating"])
@pytest.mark.parametrize("structure", ["horizontal", "vertical", "block-diagonal", "checkerboard"])
def test_no_vectors_that_someone_has_been_shown_give_a_hidden_cell_away(structure, seats):
    played = trials(f'scenario = "maritime"\nstructure = "{structure}"\nseats = "{seats}"')
    for member in range(len(played[0].seats)):
        known = set()
        for trial in played:
            seat, problem = trial.seats[member], trial.setup.problem
            shown = trial.setup.shown_profiles[seat]
            known |= {problem.assets.index(asset.name) for asset in shown.assets}
            rows = [
                trial.setup.structure.seat_map[problem.tasks.index(t.name)] for t in shown.tasks
            ]
            assert all(row[column] == seat for row in rows for column in known)
    assert played[0].setup.shown_profiles[1].tasks


def test_a_drawn_task_always_needs_something():
    story = (
        load_study(Source("s.toml", 'title = "T"\ngame.scenario = "civilian"')).treatments[0].story
    )
    assert all(any(t.amounts) for n in range(50) for t in story.draw((16, 2), Random(n)).tasks)
