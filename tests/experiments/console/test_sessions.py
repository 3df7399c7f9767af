"""The monitor and its buttons."""

from datetime import timedelta

import pytest

from auction_core.game.commands import Say, Start
from experiments.models import Trial
from tests.labs import CONSENT_ONLY, Lab
from tests.servers import read_table
from tests.visitors import words

pytestmark = pytest.mark.django_db


@pytest.fixture
def lab():
    """Two teams of one person, each in round 1."""
    lab = Lab(teams=2, people=1, dms=1)
    for team in (1, 2):
        person = lab.join()
        lab.tick()
        lab.sit(person, team=team)
        lab.command(Start(), team)
    return lab


def monitor(lab, **query):
    return words(lab.console().get(f"/console/sessions/{lab.session.code}/", query))


def test_the_monitor_says_who_is_where_and_who_is_holding_a_round_up(lab):
    page = monitor(lab, team=1)
    assert "participant 1: connected ● deciding" in page
    assert "board, trial 1 connected" in page
    assert "Overdue" not in page


def test_anything_overdue_shows_on_the_monitor(lab):
    long_ago = lab.now - timedelta(minutes=2)
    Trial.objects.filter(team__number=2).update(due_at=long_ago, updated_at=long_ago)
    assert "Overdue in team 2:" in monitor(lab)


def test_each_intervention_reaches_only_whom_it_is_for_and_is_logged(lab, tmp_path):
    lab.act("pause", team=2)
    assert [lab.snapshot(team).state.paused for team in (1, 2)] == [False, True]
    lab.act("resume")
    lab.act("message", team=1, text="<b>Hallo</b>")
    assert ["<b>Hallo</b>" in person.reads() for person in lab.people] == [True, False]
    due = lab.snapshot().due_at
    lab.act("add_time", team=1, seconds=30)
    assert lab.snapshot().due_at == due + timedelta(seconds=30)
    assert "had just closed by itself" in lab.act("close_round", phase="1/7/offers")
    lab.act("close_round", phase="1/1/offers")
    assert [lab.snapshot(team).state.hurried for team in (1, 2)] == [True, False]
    lab.act("end", team=2)
    assert [lab.snapshot(team).state.ending for team in (1, 2)] == [None, "stopped"]
    rows = read_table(lab.export(tmp_path / "out"), "interventions")
    assert [(row["action"], row["team"], row["by"]) for row in rows] == [
        ("pause", "2", "ada"),
        ("resume", "", "ada"),
        ("message", "1", "ada"),
        ("add_time", "1", "ada"),
        ("close_round", "1", "ada"),
        ("end", "2", "ada"),
    ]


def test_a_message_is_taken_down_only_for_those_named(lab):
    lab.act("message", text="Please wait")
    lab.act("clear_message", team=1, text="Half typed")
    pages = [person.look().text for person in lab.people]
    assert ["Please wait" in page for page in pages] == [False, True]
    assert "Half typed" not in pages[0]
    assert 'id="announcement" class="notice" role="alert" hidden' in pages[0]


def test_the_list_of_sessions_says_which_are_over(lab):
    assert " open 2" in words(lab.console().get("/console/"))
    lab.act("end")
    assert " over 2" in words(lab.console().get("/console/"))


@pytest.mark.parametrize(
    ("action", "form"),
    [
        ("message", {}),
        ("pause", {"team": 9}),
        ("erase", {}),
        ("remove", {"participant": 9}),
        ("win", {}),
    ],
)
def test_a_wrong_act_does_nothing_and_says_so(lab, action, form):
    before = lab.state.seq
    assert "Nothing was done" in lab.act(action, **form)
    assert lab.state.seq == before


def test_a_pause_is_not_logged_with_the_seconds_of_the_button_beside_it(lab, tmp_path):
    lab.act("pause", seconds=30)
    assert read_table(lab.export(tmp_path / "out"), "interventions")[0]["seconds"] == ""


def test_after_an_early_end_only_trials_that_were_played_are_shown():
    lab = Lab(people=1, trials=3)
    person = lab.join()
    lab.tick()
    lab.play(person)
    lab.act("end")
    page = monitor(lab, team=1)
    assert "Trial 1 of 3 · over: complete · value 432 of 432" in page
    assert "Replace by an agent" not in page
    data = lab.console().get(f"/console/sessions/{lab.session.code}/data/").text
    assert data.count("Replay team 1") == 1


def test_a_replay_that_was_watched_before_an_erasure_no_longer_has_the_words():
    lab = Lab(people=1, chat="true")
    person = lab.join()
    lab.tick()
    lab.sit(person)
    lab.command(Start())
    lab.command(Say(1, "I am Jo", "a"))
    lab.play(person)
    replay, console = f"/console/sessions/{lab.session.code}/trials/1/", lab.console()
    end = f"{replay}0/{console.get(replay).context['last']}/"
    assert "I am Jo" in console.get(end).text
    lab.act("erase", participant=1)
    assert "I am Jo" not in console.get(end).text


def test_the_experimenter_brings_a_change_forward_once_and_it_is_logged(tmp_path):
    lab = Lab(rest=CONSENT_ONLY + '[[changes]]\nkind = "new-tasks"\nrepeat = 2', people=1)
    person = lab.join()
    lab.tick()
    lab.sit(person)
    lab.command(Start())
    page = lab.console().get(f"/console/sessions/{lab.session.code}/?team=1")
    assert "Next change now: new-tasks" in words(page)
    assert "The change has come" in lab.act("bring_change", stage="1/1")
    assert "had just ended by itself" in lab.act("bring_change", stage="1/1")
    folder = lab.export(tmp_path / "out")
    statuses = [stage["status"] for stage in read_table(folder, "stages")]
    assert statuses == ["experimenter", "running", "unreached"]
    assert [row["action"] for row in read_table(folder, "interventions")] == ["bring_change"]
