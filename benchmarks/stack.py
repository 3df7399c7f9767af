"""The servers that a load is put on, each on loopback and on a scratch folder."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import psycopg

from tests.servers import Site
from tests.services import Postgres, Redis

_MOVES = "SELECT body FROM experiments_trialevent"


class Stack:
    def __init__(self, sites: list[Site]) -> None:
        self.sites = sites

    def cpu_seconds(self) -> float:
        """Of the web processes."""
        return sum(sum(web.cpu_times()[:2]) for web in self._webs())

    def rss_mib(self) -> list[int]:
        """Of the web processes, and then of their workers."""
        workers = [child for web in self._webs() for child in web.children()]
        return [round(each.memory_info().rss / 2**20) for each in (*self._webs(), *workers)]

    def kill(self) -> None:
        for site in self.sites:
            site.kill()

    def stored_bids(self) -> tuple[list[int], dict[str, object]]:
        """Their amounts, read straight from the database, and what it says of itself."""
        site, about = self.sites[0], dict[str, object]()
        if url := site.env.get("DATABASE_URL"):
            with psycopg.connect(url) as postgres:
                rows = postgres.execute(_MOVES).fetchall()
                about["synchronous"] = postgres.execute("SHOW synchronous_commit").fetchall()[0][0]
        else:
            with closing(sqlite3.connect(site.folder / "data" / "bidboard.sqlite3")) as sqlite:
                rows = sqlite.execute(_MOVES).fetchall()
                for pragma in ("integrity_check", "journal_mode", "synchronous"):
                    about[pragma] = sqlite.execute(f"PRAGMA {pragma}").fetchone()[0]
                tables = "SELECT count(*) FROM sqlite_master WHERE type = 'table'"
                about["tables"] = sqlite.execute(tables).fetchone()[0]
        events = (json.loads(body) for (body,) in rows)
        return [int(event["move"]["amount"]) for event in events if "move" in event], about

    def stored_moves(self) -> int:
        with closing(sqlite3.connect(self.sites[0].folder / "data" / "bidboard.sqlite3")) as sqlite:
            return sum('"moved"' in body for (body,) in sqlite.execute(_MOVES))

    def _webs(self) -> list[psutil.Process]:
        return [psutil.Process(site.process.pid) for site in self.sites]


@contextmanager
def running(command: str, port: int, postgres: bool, processes: int) -> Iterator[Stack]:
    with ExitStack() as stack:
        folder, env = Path(stack.enter_context(TemporaryDirectory())), {}
        if postgres:
            env["DATABASE_URL"] = stack.enter_context(Postgres()).url
            env["REDIS_URL"] = stack.enter_context(Redis()).url
        sites = [stack.enter_context(Site(folder, port + n, **env)) for n in range(processes)]
        yield Stack([site.start(command) for site in sites])
