"""Real `bidboard` processes for tests, on loopback and on a data folder of their own."""

import csv
import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

BIDBOARD = os.environ.get("BIDBOARD_COMMAND") or str(Path(sys.executable).with_name("bidboard"))
_GREETING = "Press Ctrl+C to stop. Games go on"
"""A server's last line on starting, which may come after its first answer."""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(check, seconds=30):
    """The first truthy result of `check`."""
    until = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < until, f"not true within {seconds} s"
        time.sleep(0.05)
    return result


NO_PAGES = "[pages]\n" + "".join(
    f"{page} = false\n" for page in ("consent", "instructions", "practice", "quiz", "debrief")
)
STRAIGHT_TO_THE_BOARD = NO_PAGES + '[lobby]\ngrouping = "links"\n'


def study(agents="pace = 0.05", rest=STRAIGHT_TO_THE_BOARD, **game):
    """A study of the paper's matrix. Values are given as TOML."""
    game = {"matrix": '"paper"', "epsilon": 0.2, "aid": '"suggest"', **game}
    lines = "\n".join(f"{key} = {value}" for key, value in game.items() if value is not None)
    return f'title = "Test"\n[game]\n{lines}\n[agents]\n{agents}\n{rest}'


def read_table(folder, name):
    with (folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Site:
    """One installation, and at most one server on it. Two sites may share a folder."""

    production = None
    """The PostgreSQL and Redis of the suite's second pass."""
    tls = None

    def __init__(self, folder, port=None, **env):
        self.folder, self.port, self.process = folder, port or free_port(), None
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder / f"server-{self.port}.log"
        self.on_shared_stack = bool(self.production) and "DATABASE_URL" not in env
        shared = self.production.environment(folder) if self.on_shared_stack else {}
        self.env = {**os.environ, "BIDBOARD_DATA": str(folder / "data"), **shared, **env}
        self.env.pop("DJANGO_SETTINGS_MODULE", None)

    def run(self, *arguments, check=True, input=None):
        done = subprocess.run(
            [BIDBOARD, *map(str, arguments)],
            cwd=self.folder,
            env=self.env,
            input=input,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def start(self, command="serve", *options):
        arguments = [BIDBOARD, command, "--port", str(self.port), *options]
        arguments += ["--no-browser"] * (command == "demo")
        arguments += ["--workers", "1"] * (command == "serve" and self.on_shared_stack)
        with self.log.open("a") as log:
            greetings = self.log.read_text().count(_GREETING)
            self.process = subprocess.Popen(
                arguments, cwd=self.folder, env=self.env, stdout=log, stderr=log
            )
        eventually(self._answers, 60)
        eventually(lambda: self.log.read_text().count(_GREETING) > greetings)
        return self

    @contextmanager
    def worker(self):
        with self.log.open("a") as log:
            process = subprocess.Popen(
                [BIDBOARD, "worker"], cwd=self.folder, env=self.env, stdout=log, stderr=log
            )
        try:
            yield process
        finally:
            process.kill()
            process.wait()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(10)
            finally:
                self.kill()

    def launch(self, study, teams=1):
        """Returns the session's code, and for each team the link of each seat."""
        (self.folder / "study.toml").write_text(study, encoding="utf-8")
        printed = json.loads(self.run("launch", "study.toml", "--teams", teams, "--json").stdout)
        links = [{s["seat"]: s["link"] for s in team["seats"]} for team in printed["teams"]]
        return printed["session"], links

    def export(self, session):
        """Exports a session, verifies the folder, and returns it."""
        self.run("export", session, "--out", session, "--overwrite")
        self.run("verify", session)
        return self.folder / session

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(f"{self.url}/health/", timeout=5):
                return True
        except OSError:
            return False

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()
