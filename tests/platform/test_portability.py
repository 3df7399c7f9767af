"""What Windows and macOS need, as far as it can be shown on any system."""

import json
import mimetypes
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from auction_core.matrix_files import Matrix
from bidboard.data_folder import DATABASE
from bidboard.drives import is_on_network_drive
from experiments.downloads import download
from experiments.sweeps.stored_matrices import load_matrix, save_matrix
from tests.players import teams_at_play
from tests.servers import Site, study
from tests.visitors import Visitor

SMALL_SWEEP = ("sweep", "--size", 4, "--runs", 1, "--dms", 2, "--profile", "lan", "--out", "out")


def customised(folder, code):
    """A site on SQLite, whose processes each run `code` as they start."""
    (folder / "site").mkdir()
    (folder / "site" / "sitecustomize.py").write_text(code, encoding="utf-8")
    return Site(folder, PYTHONPATH=str(folder / "site"), DATABASE_URL="", REDIS_URL="")


def test_redirected_output_keeps_names_where_the_systems_code_page_lacks_their_letters(tmp_path):
    (tmp_path / "s.toml").write_text(study().replace("Test", "Łódź"), encoding="utf-8")
    site = Site(tmp_path, PYTHONIOENCODING="cp1252")
    assert site.run("check", "s.toml").stdout.startswith("Łódź")
    assert site.run("check", "Łódź.toml", check=False).stderr.startswith("Łódź.toml")


def test_the_command_runs_as_a_module_and_ignores_the_users_own_modules(tmp_path):
    (tmp_path / "typer.py").write_text("raise SystemExit('the wrong module')")
    printed = subprocess.check_output([sys.executable, "-m", "bidboard", "schema"], cwd=tmp_path)
    assert "game" in json.loads(printed)["properties"]


def test_no_text_file_is_opened_in_the_systems_own_encoding(tmp_path):
    ours = ("bidboard", "experiments", "auction_core")
    code = f"""if True:
        import warnings
        warnings.simplefilter("ignore")
        warnings.filterwarnings("error", category=EncodingWarning, module="{"|".join(ours)}")
    """
    site = customised(tmp_path, code)
    site.env["PYTHONWARNDEFAULTENCODING"] = "1"
    session, _ = site.launch(study())
    site.export(session)


def test_a_jobs_scratch_database_is_closed_before_its_folder_is_removed(tmp_path):
    like_windows = """if True:
        import psutil, shutil

        def rmtree(path, *more, remove=shutil.rmtree, **options):
            if any(file.path.startswith(str(path)) for file in psutil.Process().open_files()):
                raise SystemExit(f"{path} is in use")
            remove(path, *more, **options)

        shutil.rmtree = rmtree
    """
    site = customised(tmp_path, like_windows)
    (scratch := tmp_path / "scratch").mkdir()
    site.env["TMPDIR"] = str(scratch)
    # A result that cannot be replaced, as when Excel has it open, is also said in one sentence.
    (tmp_path / "out" / "sweep.csv").mkdir(parents=True)
    said = site.run(*SMALL_SWEEP, check=False).stderr.splitlines()[-1]
    assert said.startswith(f"{Path('out', 'sweep.csv')}: cannot be written")
    assert list(scratch.iterdir()) == []


def test_the_second_worker_to_save_a_matrix_leaves_the_first_ones_file(tmp_path, monkeypatch):
    def never_over_a_file(path, target):
        os.link(path, target)  # Like renaming on Windows, this fails if the target exists.
        path.unlink()

    monkeypatch.setattr(Path, "rename", never_over_a_file)
    monkeypatch.delattr(Path, "replace")  # On Windows it fails while the target is being read.
    for _ in range(2):
        save_matrix(Matrix(np.eye(2)), tmp_path)
    assert load_matrix(tmp_path).values.tolist() == [[1, 0], [0, 1]]
    assert len(list(tmp_path.iterdir())) == 1


def test_commits_reach_the_disk_itself_on_macos(tmp_path):
    ask = "from django.db import connection as c; print(c.cursor().execute('PRAGMA fullfsync')"
    env = Site(tmp_path, DATABASE_URL="").env | {"DJANGO_SETTINGS_MODULE": "bidboard.settings"}
    printed = subprocess.check_output([sys.executable, "-c", f"{ask}.fetchone())"], env=env)
    assert printed.strip() == b"(1,)"


@pytest.mark.parametrize(
    ("folder", "remote"),
    [("/home/ada/data", True), ("/home/ada/usb/data", False), ("/home/adam/data", False)],
)
def test_the_nearest_mount_decides_whether_a_folder_is_on_the_network(monkeypatch, folder, remote):
    kinds = {"/": "ext4", "/home/ada/usb": "exfat", "/home/ada": "nfs4"}
    mounts = [SimpleNamespace(mountpoint=place, fstype=kind) for place, kind in kinds.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    assert is_on_network_drive(Path(folder)) == remote


def test_on_a_network_drive_teams_play_without_the_write_ahead_log_after_a_warning(tmp_path):
    Site(tmp_path, DATABASE_URL="").run("migrate")  # As if the folder was moved there later.
    mounted = f"""if True:
        import psutil, types
        share = types.SimpleNamespace(mountpoint={str(tmp_path.resolve())!r}, fstype="smbfs")
        psutil.disk_partitions = lambda all: [share]
    """
    with customised(tmp_path, mounted).start() as site, teams_at_play(site, count=1):
        assert not list((tmp_path / "data").glob(f"{DATABASE}-wal"))
    assert "Warning: The data folder is on a network drive" in site.log.read_text()
    with closing(sqlite3.connect(tmp_path / "data" / DATABASE)) as database:
        assert database.execute("PRAGMA journal_mode").fetchone() == ("delete",)


def test_a_downloads_type_does_not_depend_on_the_system(monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_: ("application/x-wrong", None))
    assert download(BytesIO(), "figures/chart.svg")["Content-Type"] == "image/svg+xml"


def test_a_script_keeps_its_type_and_headers_each_time_whatever_the_system_says(tmp_path):
    registry = "import mimetypes; mimetypes.add_type('text/plain', '.js')"
    path = "/static/bidboard/dom.js"
    with customised(tmp_path, registry).start("serve", "--workers", "0") as site:
        with Visitor(site) as visitor:
            first, again = visitor.get(path), visitor.get(path)
            unchanged = visitor.get(path, headers={"If-None-Match": first.headers["etag"]})
            part = visitor.get(path, headers={"Range": "bytes=0-9"})
        assert first.headers["content-type"].startswith("text/javascript")
        assert first.headers["x-content-type-options"] == "nosniff"
        assert (again.headers, again.content) == (first.headers, first.content)
        assert (unchanged.status_code, part.content) == (304, first.content[:10])
