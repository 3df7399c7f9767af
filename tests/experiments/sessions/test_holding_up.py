"""One person, or one agent, never holds a team up. And a paused team stays paused."""

from datetime import timedelta

import pytest

from auction_core.agents.policies import Ideal
from auction_core.game.commands import Join, Start
from experiments.realtime import admission
from experiments.sessions import interventions
from experiments.trials import store as trials
from tests.labs import CONSENT_ONLY, Lab
from tests.servers import read_table
from tests.visitors import words

pytestmark = pytest.mark.django_db


def team_of_two(rest="", **game):
    lab = Lab(CONSENT_ONLY + rest, **{"people": 2, "trials": 3} | game)
    lab.join(), lab.join()
    lab.tick()
    return lab


def run_clock(lab, until):
    """Do the keeper's work for the team's trial, with nobody moving, until a check passes."""
    key = lab.session.teams.get().current_trial().pk
    while not until((snapshot := trials.load(key)).state):
        lab.now = max(lab.now, snapshot.due_at)
        after, events = snapshot.run_due_actions(lab.now)
        trials.append([trials.Commit(key, events, after)])


def monitor(lab):
    return words(lab.console().get(f"/console/sessions/{lab.session.code}/?team=1"))


def test_a_team_waits_only_once_for_someone_who_leaves_the_results_open():
    lab = team_of_two(next_wait=180)
    active, absent = lab.people
    lab.play(active, absent)
    lab.sit(active)
    lab.tick(1)
    assert lab.snapshot().due_at > lab.now + timedelta(seconds=170)
    lab.play(active)
    lab.sit(active)
    lab.tick(1)
    assert lab.snapshot().due_at <= lab.now


@pytest.mark.parametrize(("comes_back", "missed"), [(False, 2), (True, 0)])
def test_an_idler_stays_idle_in_the_next_trial_unless_they_did_something(comes_back, missed):
    lab = team_of_two()
    lab.sit(*lab.people)
    run_clock(lab, lambda state: state.idle)
    assert "participant 1: idle, so an agent is standing in" in monitor(lab)
    run_clock(lab, lambda state: state.ending)
    if comes_back:
        lab.people[1].send()
    lab.sit(lab.people[0])
    lab.tick(1)
    assert (lab.snapshot().due_at <= lab.now) == (not comes_back)
    assert admission.find_seat(lab.people[1].row.token, None).missed_in_a_row == missed
    lab.command(Join(2, "a.b.c", "human", missed))
    run_clock(lab, lambda state: state.round)
    assert (2 in lab.snapshot().state.idle) == (not comes_back)


@pytest.mark.parametrize(("key", "bonus"), [("", "8.64"), ('idle = "unpaid"', "4.32")])
def test_a_study_can_withhold_the_bonus_for_a_trial_that_someone_idled_in(tmp_path, key, bonus):
    lab = team_of_two(f"[pay]\nper_point = 0.01\n{key}", trials=2)
    lab.sit(*lab.people)
    run_clock(lab, lambda state: state.ending)
    assert ("adds nothing to your bonus" in lab.people[0].reads()) == bool(key)
    lab.play(*lab.people)
    folder = lab.export(tmp_path / "out")
    assert [row["bonus"] for row in read_table(folder, "participants")] == [bonus] * 2
    assert [row["idle"] for row in read_table(folder, "earnings")] == ["1", "1", "0", "0"]


def test_the_monitor_and_the_export_tell_of_an_agent_that_failed(monkeypatch, tmp_path):
    lab = team_of_two(trials=1)
    monkeypatch.setattr(Ideal, "move", lambda *_: 1 / 0)
    assert "An agent failed" not in monitor(lab)
    lab.sit(*lab.people)
    run_clock(lab, lambda state: state.fallbacks)
    assert "An agent failed in team 1." in monitor(lab)
    [move] = read_table(lab.export(tmp_path / "out"), "moves")
    assert (move["seat"], move["fallback"]) == ("3", "error")


def test_a_pause_that_meets_the_end_of_a_trial_goes_to_the_next_trial(monkeypatch):
    lab, command = team_of_two(), trials.command

    def let_the_trial_end_first(*arguments):
        monkeypatch.undo()
        lab.play(*lab.people)
        return command(*arguments)

    monkeypatch.setattr(interventions.trials, "command", let_the_trial_end_first)
    lab.act("pause")
    lab.sit(*lab.people)
    lab.command(Start())
    assert lab.session.teams.get().current_trial().number == 2
    assert (lab.snapshot().state.paused, lab.snapshot().state.phase) == (True, "waiting")
