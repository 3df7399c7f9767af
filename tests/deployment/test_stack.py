"""The compose file's commands and nginx's configuration, run natively on loopback."""

import json
import os
import re
import secrets
import shutil
import ssl
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import psutil
import psycopg
import pytest
import yaml

from tests.players import teams_at_play
from tests.servers import BIDBOARD, Site, eventually, free_port, study
from tests.services import Postgres, Redis
from tests.sockets import Seat, finish
from tests.visitors import Visitor

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker" / "compose.yaml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


def translated(text, places):
    """With the containers' names, ports and paths replaced by those of this test."""
    for theirs, ours in places.items():
        assert theirs in text
        text = text.replace(theirs, ours)
    return text


@contextmanager
def process(arguments, site):
    with site.log.open("a") as log:
        started = subprocess.Popen(arguments, env=site.env, cwd=site.folder, stdout=log, stderr=log)
    try:
        yield started
    finally:
        started.terminate()
        started.wait(30)


def command(service, port=None):
    native = {"bidboard": BIDBOARD, "0.0.0.0": "127.0.0.1", "8000": str(port)}
    return [native.get(word, word) for word in SERVICES[service]["command"]]


def is_healthy(service, port):
    _, _, *arguments = SERVICES[service]["healthcheck"]["test"]
    check = [sys.executable, *(word.replace(":8000", f":{port}") for word in arguments)]
    return subprocess.run(check, capture_output=True, env={"no_proxy": "*"}).returncode == 0


def environment(given, postgres, redis):
    """The compose file's own, with its variables filled in."""
    text = json.dumps(SERVICES["web-1"]["environment"])
    text = re.sub(r"\$\{(\w+):\?[^}]*\}", lambda variable: given[variable[1]], text)
    hosts = {"postgres:5432": postgres.port, "redis:6379": redis.port}
    return json.loads(translated(text, {name: f"127.0.0.1:{p}" for name, p in hosts.items()}))


def certify(folder):
    folder.mkdir()
    request = "req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -days 1"
    subject = "-subj /CN=bidboard -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(["openssl", *f"{request} {subject}".split()], cwd=folder, check=True)
    return ssl.create_default_context(cafile=folder / "fullchain.pem")


def configure_nginx(folder, ports, plain, secure):
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    places = {f"{name}:8000": f"127.0.0.1:{port}" for name, port in ports.items()} | {
        "listen 80": f"listen 127.0.0.1:{plain}",
        "listen 443": f"listen 127.0.0.1:{secure}",
        "pid /run/": f"{'user root; ' * (os.geteuid() == 0)}pid {folder}/",
        "\nhttp {": "\nhttp {" + "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds),
    }
    path = folder / "nginx.conf"
    path.write_text(translated((ROOT / "docker" / "nginx.conf").read_text(), places))
    return ["-e", "stderr", "-c", path, "-g", "daemon off;"]


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    if not (nginx := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        pytest.skip("needs nginx")
    folder, plain, secure = tmp_path_factory.mktemp("stack"), free_port(), free_port()
    ports = {name: free_port() for name in SERVICES if name.startswith("web")}
    given = {name: secrets.token_hex(32) for name in ("SECRET_KEY", "POSTGRES_PASSWORD")}
    given["BIDBOARD_URL"] = f"https://127.0.0.1:{secure}"
    with ExitStack() as running:
        postgres, redis = running.enter_context(Postgres()), running.enter_context(Redis())
        postgres.create("bidboard")
        site = Site(folder, **environment(given, postgres, redis))
        site.url, site.tls = given["BIDBOARD_URL"], certify(folder / "certificates")
        with process(command("migrate"), site) as migrating:
            assert migrating.wait(120) == 0
        assert not is_healthy("web-1", ports["web-1"])
        webs = [running.enter_context(process(command(*web), site)) for web in ports.items()]
        running.enter_context(process(command("worker"), site))
        eventually(lambda: all(is_healthy(*web) for web in ports.items()), 90)
        running.enter_context(
            process([nginx, *configure_nginx(folder, ports, plain, secure)], site)
        )
        eventually(lambda: (folder / "nginx.pid").exists())
        yield SimpleNamespace(site=site, webs=webs, plain=plain, postgres=postgres)


def test_no_secret_has_a_default_and_the_image_does_not_run_as_root():
    assert set(re.findall(r"\$\{\w+(:\?|[^}]*)", COMPOSE)) == {":?", ":-"}  # Required, or empty.
    assert re.findall(r"(?m)^USER (\d+)$", (ROOT / "docker" / "Dockerfile").read_text()) == [
        "10001"
    ]


def test_djangos_own_deployment_check_is_clean(stack):
    check = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(check, env=stack.site.env, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_plain_http_answers_the_health_check_and_sends_all_else_to_tls(stack):
    with Visitor(stack.site) as visitor:
        plain = f"http://127.0.0.1:{stack.plain}"
        assert visitor.get(f"{plain}/health/").json() == {"status": "ok"}
        moved = visitor.get(f"{plain}/console/", follow_redirects=False)
        assert moved.headers["Location"] == "https://127.0.0.1/console/"


def test_an_experimenter_signs_up_over_tls_and_a_worker_does_their_job(stack):
    code, _ = stack.site.launch(study())
    with Visitor(stack.site) as visitor:
        page = visitor.sign_up().get("/console/")
        assert "script-src 'self';" in page.headers["Content-Security-Policy"]
        assert "unsafe" not in page.headers["Content-Security-Policy"]
        assert "Strict-Transport-Security" in page.headers
        assert {cookie.secure for cookie in visitor.cookies.jar} == {True}
        assert visitor.get("/static/bidboard/style.css").is_success
        job = visitor.submit(f"/console/sessions/{code}/data/", {"make": "export"}).url.path
        eventually(lambda: visitor.get(f"{job}files/bidboard-{code}.zip").is_success, 60)


def test_the_manuals_backup_restores_into_a_new_database(stack, tmp_path):
    code, [links] = stack.site.launch(study(people=1))
    with Seat(links[1], stack.site) as seat:
        finish(seat)
    manual = (ROOT / "docs" / "deployment.md").read_text()
    dump, restore = re.findall(r"docker compose exec -T postgres (pg_.*)", manual)
    with Postgres() as fresh:
        url = fresh.create("bidboard")
        for line, server in ((dump, stack.postgres), (restore, fresh)):
            env = {"PATH": str(server.programs), "PGHOST": "127.0.0.1", "PGPORT": str(server.port)}
            subprocess.run(line, shell=True, env=env, cwd=tmp_path, check=True)
        restored = Site(tmp_path, DATABASE_URL=url).export(code)
        with psycopg.connect(url) as database:
            assert database.execute("SELECT count(*) FROM experiments_participant").fetchone()[0]
    original = stack.site.export(code)
    assert (restored / "events.jsonl").read_bytes() == (original / "events.jsonl").read_bytes()


def test_teams_play_through_nginx_while_a_web_process_is_killed_and_no_log_has_a_link(stack):
    def sockets(web):
        return len(psutil.Process(web.pid).net_connections())

    with teams_at_play(stack.site, team="one-key") as teams:
        max(stack.webs, key=sockets).kill()
    # With one key, they were all on that process.
    assert all(player.connections > 1 for team in teams.players for player in team)
    log = stack.site.log.read_text()
    assert "bidboard account" in log
    assert not re.search(r"[0-9a-f]{32}", log)
