"""What each released version stored must open for good. Add a folder for a version; change none.

Each holds a study file, a backup of a site that was running it, and that session's export. Scripts
took the people's places: one has finished, and one is in the middle of a trial.
"""

import csv
import shutil
import sqlite3
from contextlib import closing
from importlib import import_module
from pathlib import Path

import pytest

import bidboard
from tests.servers import Site, read_table
from tests.sockets import Seat, finish
from tests.visitors import PASSWORD, Visitor, words

VERSIONS = sorted(path.parent for path in Path(__file__).parent.glob("*/study.toml"))


@pytest.fixture(params=VERSIONS, ids=lambda path: path.name)
def site(request, tmp_path):
    with Site(shutil.copytree(request.param, tmp_path / "kept")) as site:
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
    export = site.export(code)
    for path in (site.folder / "export").glob("*.csv"):
        kept = list(csv.DictReader(path.open(encoding="utf-8", newline="")))
        for old, new in zip(kept, read_table(export, path.stem), strict=True):
            assert old.items() <= new.items()
    with Seat(f"{site.start().url}/play/{token}/") as seat, Visitor(site) as experimenter:
        assert seat.await_turn()["round"] > 1
        finish(seat)
        experimenter.submit("/console/sign-in/", {"username": "ada", "password": PASSWORD})
        for page in ("studies/1", f"sessions/{code}", f"sessions/{code}/payments"):
            assert "Kept from version" in words(experimenter.get(f"/console/{page}/"))


def test_the_public_names_are_still_there():
    promised = {
        "auction_core": "linear_sum_assignment",
        "auction_core.solver.distributed": "run_auction",
        "auction_core.solver.exact": "solve_exact",
        "auction_core.structures": "Organisation",
        "bidboard": "load_export",
        "bidboard.agents": "Agent Bid Move Offer Option Pass Probe Turn View algorithm_move "
        "allowed_amounts check_agent",
    }
    for module, names in promised.items():
        assert all(hasattr(import_module(module), name) for name in names.split())
