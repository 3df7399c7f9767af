"""Backups of SQLite. Those of PostgreSQL are tested with the production stack."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.players import teams_at_play
from tests.servers import Site, read_table, study
from tests.sockets import Seat, finish


def test_a_backup_taken_during_play_holds_every_move_so_far_and_play_goes_on_from_it(tmp_path):
    (tmp_path / "new").mkdir()
    with Site(tmp_path).start() as site, teams_at_play(site) as teams:
        code, [links] = site.launch(study(people=1, deadline=0, grace=3600))
        with Seat(links[1]) as seat:
            seat.send(seat.suggested())
        acknowledged = teams.acknowledged
        assert "2." in site.run("backup", "copy.sqlite3").stdout
    with Site(tmp_path / "new") as restored:
        restored.run("restore", tmp_path / "copy.sqlite3")
        log = (restored.export(teams.session) / "events.jsonl").read_text()
        assert all(move in log for move in acknowledged)
        with Seat(links[1], restored.start()) as seat:
            finish(seat)
        assert len(read_table(restored.export(code), "moves")) == 9


def test_neither_command_writes_over_anything_or_takes_a_damaged_file(tmp_path):
    site = Site(tmp_path)

    def refusal(*arguments):
        done = site.run(*arguments, check=False)
        assert done.returncode == 1
        return done.stderr

    assert "has no database" in refusal("backup", "copy")
    site.run("migrate")
    site.run("backup", "copy")
    assert "exists already" in refusal("backup", "copy")
    assert "cannot be written" in refusal("backup", "nowhere/copy")
    assert "has a database already" in refusal("restore", "copy")
    (tmp_path / "data").rename(tmp_path / "old")
    whole = (tmp_path / "copy").read_bytes()
    for content in (b"", b"a,b\n1,2\n", whole[: len(whole) // 2]):
        (tmp_path / "damaged").write_bytes(content)
        assert "a whole bidboard database" in refusal("restore", "damaged")
    site.run("restore", "copy")


@pytest.mark.parametrize("command", ["backup", "restore"])
def test_on_postgresql_they_point_to_its_own_tools(tmp_path, command):
    site = Site(tmp_path, DATABASE_URL="postgres://127.0.0.1:1/none")
    assert "pg_dump" in site.run(command, "copy", check=False).stderr


def test_a_backup_holds_the_files_that_were_uploaded_to_jobs(tmp_path):
    site = Site(tmp_path)
    site.run("migrate")
    files = {"jobs/a/matrix.csv": b"1,2\n3,4\n" * 2_500_000, "jobs/b/tables/empty.csv": b""}
    for name, content in files.items():
        (tmp_path / "data" / name).parent.mkdir(parents=True)
        (tmp_path / "data" / name).write_bytes(content)
    site.run("backup", "copy")
    (tmp_path / "data").rename(tmp_path / "old")
    site.run("restore", "copy")
    assert all((tmp_path / "data" / name).read_bytes() == files[name] for name in files)
    site.run("backup", "second-copy")


def test_an_upgrade_copies_the_old_database_first_and_only_once(tmp_path):
    site = Site(tmp_path)
    site.run("restore", Path(__file__).parents[1] / "released" / "0.1" / "database.sqlite3")
    assert "It was copied to" in site.run("migrate").stderr
    assert not site.run("migrate").stderr
    [copy] = (tmp_path / "data").glob("before-upgrade-*")
    with closing(sqlite3.connect(copy)) as old:
        applied = old.execute("SELECT name FROM django_migrations WHERE app = 'experiments'")
        assert applied.fetchall() == [("0001_initial",)]
        assert old.execute("SELECT count(*) FROM experiments_session").fetchone() == (1,)
