"""A change of the server's clock alters nothing in the lobby or in trials that are yet to come."""

from datetime import timedelta

import pytest

from experiments.sessions import lobby_service, presence
from experiments.trials import heartbeat
from tests.labs import CONSENT_ONLY, Lab

pytestmark = pytest.mark.django_db


def jump(lab, seconds):
    lab.tick()
    heartbeat.beat("server", lab.now)
    lab.now += timedelta(seconds=seconds)
    heartbeat.beat("server", lab.now)


@pytest.mark.parametrize("seconds", [3600, -3600])
def test_the_lobbys_time_out_neither_comes_early_nor_late(seconds):
    lab = Lab(CONSENT_ONLY + "[lobby]\ntimeout = 60")
    person = lab.join()
    jump(lab, seconds)
    for waited, status in ((50, "waiting"), (61, "seated")):
        presence.mark_present([person.row.pk], now := lab.now + timedelta(seconds=waited))
        lobby_service.run_lobbies(now)
        assert person.facts.status == status


def test_someone_who_left_before_the_clock_was_set_back_is_not_present():
    lab = Lab()
    person = lab.join()
    person.here = False
    presence.mark_absent([person.row.pk], lab.now - timedelta(minutes=5))
    jump(lab, -3600)
    assert presence.who_is_connected(lab.session, lab.now) == (set(), set())


def test_a_later_trial_takes_its_time_from_the_clock_as_it_is_now():
    lab = Lab(people=1, trials=2, deadline=4)
    person = lab.join()
    jump(lab, -3600)
    lab.play(person)
    lab.sit(person)
    assert lab.snapshot().due_at == lab.now
