"""The monitor's tiles: which teams are in trouble, and the order in which they come."""

from datetime import timedelta

import pytest

from auction_core.game.commands import Cover, Leave, Start
from auction_core.game.events import MarkedIdle
from experiments.console import sessions
from experiments.console.monitoring import Monitor
from experiments.eventlog.codec import FORMAT, encode
from experiments.models import Trial, TrialEvent
from experiments.sessions import presence
from tests.labs import Lab
from tests.visitors import words

pytestmark = pytest.mark.django_db


def playing(teams, **game):
    """Teams of one person, each in a round that has no deadline."""
    lab = Lab(teams=teams, people=1, dms=1, deadline=0, grace=600, **game)
    for team in range(1, teams + 1):
        person = lab.join()
        lab.tick()
        lab.sit(person, team=team)
        lab.command(Start(), team)
    return lab


def tiles(lab, seconds_later=0):
    monitor = Monitor(lab.session, lab.now + timedelta(seconds=seconds_later))
    cards = monitor.teams(monitor.formed_teams())
    return [(card.number, *map(str, card.troubles)) for card in cards]


def page(lab, **query):
    return lab.console().get(f"/console/sessions/{lab.session.code}/", query)


def test_teams_in_trouble_come_first_and_finished_teams_last():
    lab = playing(7)
    lab.act("end", team=1)
    lab.act("pause", team=3)
    Trial.objects.filter(team__number__in=[4, 7]).update(fallbacks=1)
    lab.command(Leave(1, "a.b.1"), 5)
    lab.command(Cover(1), 5)
    trial = Trial.objects.get(team__number=6)
    TrialEvent.objects.create(
        trial=trial,
        seq=trial.seq + 1,
        at=lab.now,
        format=FORMAT,
        body=encode(MarkedIdle(1)).decode(),
    )
    lab.command(Leave(1, "a.b.1"), 7)
    assert tiles(lab) == [
        (7, "Offline: participant 7", "An agent failed"),
        (6, "Idle: participant 6"),
        (5, "Absent: participant 5"),
        (4, "An agent failed"),
        (3,),
        (2,),
        (1,),
    ]
    assert "In trouble 4" in (text := words(page(lab)))
    assert "▲ Offline: participant 7 +1" in text


def test_a_seat_is_slow_after_a_minute_but_not_during_a_pause():
    lab = playing(2)
    lab.act("pause", team=1)
    assert tiles(lab, 50) == [(1,), (2,)]
    assert tiles(lab, 61) == [(2, "Slow: participant 2"), (1,)]


def test_between_trials_only_someone_who_has_closed_the_page_is_in_trouble():
    lab = playing(2, trials=2)
    for team in (1, 2):
        lab.play(team=team)
    presence.mark_absent([lab.people[1].row.pk], lab.now)
    assert tiles(lab, 1) == [(1,), (2,)]
    assert tiles(lab, 9) == [(2, "Offline: participant 2"), (1,)]
    assert "participant 1: not here yet (results, trial 1)" in words(page(lab, team=1))


def test_someone_who_was_replaced_by_an_agent_is_no_longer_a_trouble():
    lab = playing(1)
    lab.command(Leave(1, "a.b.1"))
    assert 'id="team-actions-1"' in page(lab, team=1).text
    lab.act("remove", participant=1)
    assert tiles(lab) == [(1,)]


def test_a_team_with_someone_offline_is_brought_to_the_first_page(monkeypatch):
    monkeypatch.setattr(sessions, "TEAMS_ON_A_PAGE", 2)
    lab = playing(3)
    lab.command(Leave(1, "a.b.1"), 3)
    presence.mark_absent([lab.people[2].row.pk], lab.now - timedelta(seconds=20))
    assert [card.number for card in page(lab).context["teams"]] == [3, 1]
    second = page(lab, teams=2, team=3)
    assert [card.number for card in second.context["teams"]] == [2]
    assert second.context["opened"].number == 3
    assert 'href="?teams=2&amp;team=2"' in second.text


@pytest.mark.parametrize("team", ["", "0", "2", "one", "9" * 5000], ids=range(5))
def test_a_team_that_does_not_exist_opens_no_details(team):
    reply = page(playing(1), team=team)
    assert (reply.status_code, reply.context["opened"]) == (200, None)
