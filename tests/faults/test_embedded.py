"""Faults of the one process on SQLite. `teams_at_play` checks that no move is lost or doubled."""

import json
import resource
import socket
import time

import psutil
import pytest
from websockets.client import ClientProtocol
from websockets.uri import parse_uri

from tests.players import teams_at_play
from tests.servers import Site, eventually, read_table, study
from tests.sockets import Seat, finish, socket_address
from tests.visitors import Visitor


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site:
        yield site


def health(site):
    with Visitor(site) as monitor:
        return monitor.get("/health/").status_code


def test_the_server_is_killed(site):
    with teams_at_play(site) as teams:
        for _ in range(2):
            site.kill()
            site.start()
            teams.play_on()


def test_a_server_killed_at_the_moment_of_a_change_applies_it_once(site):
    changes = '[[changes]]\nkind = "asset-changes"\nafter = {seconds = 1}\nrepeat = 2'
    session, [links] = site.launch(study(people=1, deadline=0, epsilon=1) + changes)
    with Seat(links[1]) as seat:
        seat.await_turn()
        time.sleep(1)
        site.kill()
    site.start()
    with Seat(links[1]) as seat:
        assert seat.until(lambda view: view["notice"])["notice"]["stage"] == 2
        site.kill()  # And again while the team reads of the change.
    site.start()
    with Seat(links[1]) as seat:
        assert seat.until(lambda view: view["must_read"])["notice"]["stage"] == 2
        finish(seat)
    folder = site.export(session)
    assert (folder / "events.jsonl").read_text("utf-8").count('"stage_opened"') == 2
    assert [stage["stage"] for stage in read_table(folder, "stages")] == ["1", "2", "3"]


def test_the_worker_is_killed(site):
    with teams_at_play(site):
        [worker] = psutil.Process(site.process.pid).children()
        worker.kill()


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
def test_writes_fail_as_on_a_full_disk(site):
    with teams_at_play(site) as teams:
        room = resource.prlimit(site.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(site.process.pid, resource.RLIMIT_FSIZE, (0, room[1]))
        time.sleep(1)
        before = teams.acknowledged
        eventually(lambda: health(site) == 503)
        assert teams.acknowledged == before
        resource.prlimit(site.process.pid, resource.RLIMIT_FSIZE, room)
        eventually(lambda: health(site) == 200)


def test_a_client_that_writes_but_never_reads_is_dropped_and_holds_nobody_up(site):
    _, [links] = site.launch(study(people=2, deadline=0, grace=0))
    client = ClientProtocol(parse_uri(socket_address(links[2])), origin=site.url)
    with socket.create_connection(("127.0.0.1", site.port)) as raw, Seat(links[1]) as teammate:
        client.send_request(client.connect())
        raw.sendall(b"".join(client.data_to_send()))
        client.receive_data(raw.recv(4096))
        teammate.until(lambda view: view["team"][1]["presence"] == "present")

        def is_dropped():
            time.sleep(0.3)
            client.send_text(json.dumps({"type": "sync"}).encode())
            try:
                raw.sendall(b"".join(client.data_to_send()))
            except OSError:
                return True

        with teams_at_play(site):
            eventually(is_dropped, 40)
        teammate.until(lambda view: view["team"][1]["presence"] == "covered")
