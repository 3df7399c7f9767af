"""A PostgreSQL and a Redis of the tests' own, on loopback, which may be stopped and started."""

import atexit
import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import psycopg
import pytest
from psycopg.errors import DuplicateDatabase

from tests.servers import eventually, free_port


class Service:
    process = None
    stop_signal = signal.SIGTERM

    def stop(self):
        self.process.send_signal(self.stop_signal)
        self.process.wait(30)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()


class Redis(Service):
    def __init__(self):
        if not shutil.which("redis-server"):
            pytest.skip("needs redis-server on the PATH")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        arguments = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        arguments += ["--databases", "1000"]
        self.process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL)
        eventually(self._answers)

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Postgres(Service):
    stop_signal = signal.SIGINT  # Its "fast" shutdown, which does not wait for clients.

    def __init__(self):
        found = [shutil.which("initdb"), *Path("/usr/lib/postgresql").glob("*/bin/initdb")]
        if not any(found):
            pytest.skip("needs PostgreSQL's initdb")
        self.programs = Path(next(filter(None, found))).resolve().parent
        self.folder, self.port = tempfile.mkdtemp(prefix="bidboard-postgres-"), free_port()
        self.url = f"postgres://bidboard@127.0.0.1:{self.port}/postgres"
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        assert self._run("initdb", "-U", "bidboard", "-A", "trust", "-E", "UTF8", "-N").wait() == 0

    def start(self):
        self.process = self._run("postgres", "-p", str(self.port), "-h", "127.0.0.1", "-k", "")
        eventually(self._answers)

    def create(self, name):
        """A database, unless there is one of that name. Returns its address."""
        with psycopg.connect(self.url, autocommit=True) as server, suppress(DuplicateDatabase):
            server.execute(f"CREATE DATABASE {name}")
        return f"{self.url.rpartition('/')[0]}/{name}"

    def _run(self, program, *arguments):
        return subprocess.Popen(
            [self.programs / program, "-D", self.folder, *arguments],
            user=self.user,
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def _answers(self):
        try:
            with psycopg.connect(self.url):
                return True
        except psycopg.OperationalError:
            return False

    def __exit__(self, *error):
        self.stop()
        shutil.rmtree(self.folder)


class Production:
    """What the suite's second pass runs on. Each installation gets databases of its own."""

    def __init__(self):
        self._running, self._numbers = ExitStack(), {}
        atexit.register(self._running.close)
        self._postgres = self._running.enter_context(Postgres())
        self._redis = self._running.enter_context(Redis())

    def environment(self, folder):
        number = self._numbers.setdefault(folder, len(self._numbers))
        return {
            "DATABASE_URL": self._postgres.create(f"site_{number}"),
            "REDIS_URL": f"redis://127.0.0.1:{self._redis.port}/{number}",
        }
