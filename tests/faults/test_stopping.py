"""Ctrl+C, or a service manager's signal, while browsers are being served."""

import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import httpx
import pytest
from websockets.exceptions import WebSocketException

from bidboard.data_folder import DATABASE
from tests.servers import Site, eventually, study
from tests.sockets import Seat
from tests.visitors import PASSWORD, Visitor


@pytest.fixture
def site(tmp_path):
    with Site(tmp_path, DATABASE_URL="", REDIS_URL="").start() as site:
        yield site


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
def test_a_busy_server_stops_without_a_word(site, how):
    _, [links] = site.launch(study(people=2, deadline=0))
    answers = []

    def browse(path):
        with Visitor(site) as visitor, suppress(httpx.TransportError):
            while site.process.poll() is None:
                answers.append(visitor.get(path).status_code)

    def reconnect():
        with suppress(OSError, WebSocketException):
            while site.process.poll() is None:
                with Seat(links[2]) as seat:
                    seat.hear()

    with Seat(links[1]), ThreadPoolExecutor(9) as pool:
        reconnecting = pool.submit(reconnect)
        browsing = pool.map(browse, ["/static/bidboard/style.css", "/console/sign-in/"] * 4)
        eventually(lambda: len(answers) > 40)
        before = site.log.read_text()
        site.process.send_signal(how)
        try:
            assert site.process.wait(30) == 0
        finally:
            site.kill()  # or the visitors would go on for ever
        list(browsing)
        reconnecting.result()
    assert site.log.read_text() == before
    assert set(answers) == {200}


@pytest.mark.parametrize(("seconds", "answered"), [(0.3, True), (7, False)])
def test_a_form_that_waits_for_the_database_is_given_a_moment(site, seconds, answered):
    with (
        Visitor(site) as visitor,
        closing(sqlite3.connect(site.folder / "data" / DATABASE, timeout=30)) as rival,
        ThreadPoolExecutor(1) as pool,
    ):
        visitor.sign_up().cookies.delete("sessionid")
        visitor.follow_redirects = False
        rival.execute("BEGIN IMMEDIATE")
        form = {"username": "ada", "password": PASSWORD}
        reply = pool.submit(visitor.submit, "/console/sign-in/", form)
        time.sleep(2)
        assert not reply.done()
        site.process.terminate()
        time.sleep(seconds)
        rival.rollback()
        if answered:
            assert "sessionid" in reply.result().cookies
        else:
            assert isinstance(reply.exception(), httpx.TransportError)
        assert site.process.wait(30) == 0
    assert "Traceback" not in site.log.read_text()
