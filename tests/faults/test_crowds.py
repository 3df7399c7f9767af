"""More browsers than select() takes at once, and more than the server can hold."""

import asyncio
import selectors
import socket
import threading
from collections import Counter
from contextlib import ExitStack

import pytest

from bidboard import selector
from bidboard.occupancy import KEPT_SECONDS, Occupancy
from tests import servers
from tests.arrivals import SELECT_512, crowd_joins_and_goes_on, launch, with_browsers
from tests.players import teams_at_play
from tests.servers import Site


def test_200_browsers_arrive_at_once_though_select_takes_only_512_sockets(tmp_path):
    with Site(tmp_path, PYTHONPATH=SELECT_512).start("serve", "--workers", "0") as site:
        link, _ = launch(site, teams=40)
        with_browsers(site, 200, lambda browsers: crowd_joins_and_goes_on(browsers, link))
    assert "Traceback" not in site.log.read_text()


def test_a_full_server_asks_newcomers_to_wait_and_serves_those_who_joined(tmp_path, monkeypatch):
    # With 184 files, 64 are the server's own, and a third of the other 120 are for participants.
    command = tmp_path / "bidboard"
    command.write_text(f'#!/bin/sh\nulimit -n 184\nexec "{servers.BIDBOARD}" "$@"\n')
    command.chmod(0o700)
    monkeypatch.setattr(servers, "BIDBOARD", str(command))

    async def scene(browsers):
        replies = await asyncio.gather(*(browser.join(link) for browser in browsers))
        # The team that was playing before has three of the 40 places.
        assert Counter(reply.status for reply in replies) == {200: 37, 503: 23}
        await asyncio.to_thread(teams.play_on)

        inside = next(browser for browser in browsers if browser.socket)
        for address in (inside.link, link):
            assert "Instructions" in (await inside.load(address)).text
        assert (await inside.load(inside.link, "stage=instructions")).status == 200

        outside = next(browser for browser in browsers if not browser.socket)
        for address in (link, personal[0]):
            refusal = await outside.load(address)
            assert (refusal.status, refusal.headers["refresh"]) == (503, "15")
            assert "The study is full at the moment" in refusal.text
        german = await outside.load(link, headers=[("Accept-Language", "de")])
        assert "Die Studie ist im Moment voll" in german.text
        assert (await outside.load("/console/sign-in/")).status == 200

    with Site(tmp_path).start("serve", "--workers", "0") as site:
        link, personal = launch(site, teams=20)
        with teams_at_play(site, count=1) as teams:
            with_browsers(site, 60, scene)
    log = site.log.read_text()
    assert log.count("This server is full, with 40 participants") == 1
    assert "ERROR" not in log


def test_a_place_is_kept_between_two_pages_and_then_freed():
    now = 0
    places = Occupancy(most=1, now=lambda: now)
    assert places.try_to_enter("reservation")
    assert not places.try_to_enter("rival")
    places.leave("reservation", comes_back_as="ada")
    for _ in range(2):  # Ada has two tabs, and still one place.
        places.enter("ada")
    places.leave("ada", comes_back_as="ada")
    now += 10 * KEPT_SECONDS
    assert not places.has_room()
    places.leave("ada", comes_back_as="ada")
    now += KEPT_SECONDS - 1
    assert not places.has_room()
    now += 1
    assert places.has_room()


@pytest.mark.parametrize("speaker", [0, 4, 9])
def test_the_selector_hears_a_socket_in_any_batch(monkeypatch, speaker):
    monkeypatch.setattr(selector, "BATCH", 3)
    with ExitStack() as stack, selector.BatchedSelector() as watching:
        pairs = [[*map(stack.enter_context, socket.socketpair())] for _ in range(10)]
        for number, (near, _) in enumerate(pairs):
            watching.register(near, selectors.EVENT_READ, number)

        def ready(timeout):
            return [(key.data, events) for key, events in watching.select(timeout)]

        assert ready(0.01) == []
        threading.Timer(0.05, pairs[speaker][1].send, [b"x"]).start()
        assert ready(None) == [(speaker, selectors.EVENT_READ)]
        both = selectors.EVENT_READ | selectors.EVENT_WRITE
        watching.modify(pairs[speaker][0], both, speaker)
        assert ready(0) == [(speaker, both)]
