"""Records what the installed version gives, for later versions to be held to.

Run it once for a release, after writing the folder's `study.toml` and seeded files in `studies`:

    python -m tests.released.recording tests/released/0.2
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.released import kept_site, killed_site, surface, transcripts
from tests.servers import Site
from tests.services import Postgres

ANALYSED = {"by-block": 8, "example-disruptions": 6}
"""The studies whose analysis is kept too, each with its number of teams."""


def record(folder, scratch):
    _write_json(folder / "commands.json", surface.commands(), indent=1)
    _write_json(folder / "public-names.json", surface.public_names(), indent=1)
    (home := scratch / "kept").mkdir()
    with Site(home) as site:
        kept_site.keep(site, folder)
    for name, write in (
        ("simulated", _simulations),
        ("transcripts", _transcripts),
        ("killed", _killed_sites),
    ):
        (out := scratch / name).mkdir()
        write(folder, out, scratch)
        shutil.make_archive(folder / name, "xztar", out)


def _simulations(folder, out, scratch):
    site = Site(scratch)
    for study in sorted((folder / "studies").glob("*.toml")):
        teams = ["--teams", ANALYSED[study.stem]] if study.stem in ANALYSED else []
        site.run("simulate", study, "--out", out / study.stem, *teams)
        if teams:
            analysis = scratch / f"{study.stem}-analysis"
            site.run("analyze", out / study.stem, "--out", analysis)
            (out / analysis.name).mkdir()
            for table in analysis.rglob("*.csv"):
                shutil.copy(table, out / analysis.name)


def _transcripts(folder, out, scratch):
    with Site(scratch).start() as site:
        for name, game in transcripts.GAMES.items():
            _write_json(out / f"{name}.json", transcripts.record(site, game))


def _killed_sites(folder, out, scratch):
    with Postgres() as postgres:
        for name, env in (("sqlite", {}), ("postgresql", {"DATABASE_URL": postgres.url})):
            (home := scratch / name).mkdir()
            with Site(home, **env) as site:
                code, links = killed_site.run_until_killed(site)
            shutil.copytree(home / "data", out / name / "data", ignore=lambda *_: ["secret-key"])
            if env:
                dump = [
                    postgres.programs / "pg_dump",
                    "--no-owner",
                    "--file",
                    out / name / "dump.sql",
                ]
                subprocess.run([*dump, postgres.url], check=True)
            shutil.copytree(site.export(code), out / name / "export")
            _write_json(out / name / "session.json", {"code": code, "links": links})


def _write_json(path, content, **options):
    path.write_text(json.dumps(content, **options) + "\n", encoding="utf-8")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        record(Path(sys.argv[1]).resolve(), Path(scratch))
