"""A session whose server was killed in mid-trial under a release is finished under this version."""

import json
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from tests.released.comparing import assert_same_tables
from tests.released.killed_site import press_continue
from tests.servers import Site, read_table
from tests.services import Postgres
from tests.sockets import Seat, finish
from tests.visitors import PASSWORD, Visitor, words


@pytest.fixture(params=["sqlite", "postgresql"])
def site(request, version, unpacked, tmp_path):
    folder = shutil.copytree(unpacked(version, "killed") / request.param, tmp_path / "kept")
    with ExitStack() as stack:
        url = ""
        if request.param == "postgresql":
            postgres = stack.enter_context(Postgres())
            url = postgres.url
            load = [postgres.programs / "psql", "-v", "ON_ERROR_STOP=1", "-f", folder / "dump.sql"]
            subprocess.run([*load, url], check=True, stdout=subprocess.DEVNULL)
        yield stack.enter_context(Site(folder, DATABASE_URL=url))


def test_the_session_goes_on_to_everyones_pay(site):
    code, links = json.loads((site.folder / "session.json").read_text()).values()
    site.run("verify", "export")
    assert_same_tables(site.export(code), site.folder / "export")
    with Visitor(site.start()) as experimenter, Visitor(site) as person:
        experimenter.submit("/console/sign-in/", {"username": "ada", "password": PASSWORD})
        assert "Classroom demo" in words(experimenter.get("/console/studies/1/"))
        act = f"/console/sessions/{code}/act/"
        experimenter.submit(act, {"action": "resume", "team": 2})
        for pair in (links[:2], links[2:4], links[2:4]):
            with Seat(site.url + pair[0]) as first, Seat(site.url + pair[1]) as second:
                finish(first, second)
        experimenter.submit(act, {"action": "end"})
        for link in links:
            while press_continue(person, link):
                pass
            assert "Or enter this completion code: C0DE" in words(person.get(link))
    export = site.export(code)
    assert [t["status"] for t in read_table(export, "trials")] == ["complete"] * 4 + ["waiting"] * 2
    assert {move["cause"] for move in read_table(export, "moves")} == {"choice"}
    # The fee is 3.00, and each point of the two optima, 261 and 310, is worth 0.01.
    assert [p["pay"] for p in read_table(export, "participants")] == ["8.71"] * 4 + ["3.00"] * 2
    assert [message["text"] for message in read_table(export, "chat")] == ["Bis gleich"]
    assert "Traceback" not in site.log.read_text()
