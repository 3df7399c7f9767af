"""What each released version stored must open for good. Add a folder for a version; change none.

Each holds a study file, a backup of a site that was running it, and that session's export. Scripts
took the people's places: one has finished, and one is in the middle of a trial. `recording.py`
writes a version's folder.
"""

import shutil
import sqlite3
from contextlib import closing

import pytest

import bidboard
from tests.released.comparing import assert_same_tables
from tests.servers import Site, read_table
from tests.sockets import Seat, finish
from tests.visitors import PASSWORD, Visitor, words


@pytest.fixture
def site(version, tmp_path):
    with Site(shutil.copytree(version, tmp_path / "kept")) as site:
        yield site


def test_the_study_file_launches(site):
    assert "Team 2" in site.run("launch", "study.toml", "--teams", 2).stdout


def test_the_export_verifies_loads_and_is_analysed(site):
    site.run("verify", "export")
    assert len(bidboard.load_export(site.folder / "export")["moves"]) == len(
        read_table(site.folder / "export", "moves")
    )
    site.run("analyze", "export", "--out", "analysis")
    assert "Kept from version" in (site.folder / "analysis" / "report.html").read_text()


def test_the_database_gives_the_same_tables_and_its_session_goes_on(site):
    with closing(sqlite3.connect(site.folder / "database.sqlite3")) as database:
        [(code,)] = database.execute("SELECT code FROM experiments_session")
        [(token,)] = database.execute("SELECT token FROM experiments_participant WHERE number = 2")
    site.run("restore", "database.sqlite3")
    assert_same_tables(site.export(code), site.folder / "export")
    with Seat(f"{site.start().url}/play/{token}/") as seat, Visitor(site) as experimenter:
        assert seat.await_turn()["round"] > 1
        finish(seat)
        experimenter.submit("/console/sign-in/", {"username": "ada", "password": PASSWORD})
        for page in ("studies/1", f"sessions/{code}", f"sessions/{code}/payments"):
            assert "Kept from version" in words(experimenter.get(f"/console/{page}/"))
