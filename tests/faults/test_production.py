"""Faults of two processes on PostgreSQL and Redis, with teammates on different processes.

`teams_at_play` checks that no move is lost or doubled.
"""

import threading
import time
from contextlib import ExitStack, contextmanager
from random import Random
from types import SimpleNamespace

import psutil
import pytest
import redis

from tests.players import teams_at_play
from tests.servers import Site, eventually, read_table, study
from tests.services import Postgres, Redis
from tests.sockets import Seat, finish
from tests.visitors import Visitor


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stack")
    with ExitStack() as running:
        postgres, channels = running.enter_context(Postgres()), running.enter_context(Redis())
        env = {"DATABASE_URL": postgres.url, "REDIS_URL": channels.url}
        sites = [running.enter_context(Site(folder, **env)).start() for _ in range(2)]
        yield SimpleNamespace(postgres=postgres, redis=channels, sites=sites, folder=folder)


def test_a_web_process_is_killed(stack):
    with teams_at_play(*stack.sites) as teams:
        for site in stack.sites:
            site.kill()
            teams.play_on()
            site.start()


def test_the_turns_of_a_killed_process_are_played_once_by_another(stack):
    one, other = stack.sites
    other.stop()  # So that the first process gets the lease.
    session, [links] = one.launch(study('kind = "learner"\npace = 0.3', people=1, deadline=0))
    with Seat(links[1], one) as seat:
        seat.until(lambda view: view["team"][1]["activity"] == "done")
        thinkers = psutil.Process(one.process.pid).children()
        other.start()
        while seat.view["turns"]:
            seat.send(seat.suggested())
        one.kill()
    with Seat(links[1], other) as seat:
        finish(seat)
    one.start()
    moves = read_table(other.export(session), "moves")  # The export replays the log to verify it.
    assert len({(move["round"], move["seat"], move["task"]) for move in moves}) == len(moves)
    assert not any(move["fallback"] for move in moves)
    assert not [each for each in thinkers if each.is_running() and each.status() != "zombie"]


def test_those_who_were_on_a_killed_process_and_stay_away_get_a_stand_in(stack):
    one, other = stack.sites
    session, [links] = one.launch(study(people=2, grace=0, deadline=0))
    with Seat(links[1], one) as stayer, Seat(links[2], other) as lost:
        for _ in range(2):
            lost.send(lost.suggested())
        stayer.until(lambda view: view["team"][1]["activity"] == "done")
        other.kill()
        other.start()
        stayer.until(lambda view: view["team"][1]["presence"] == "covered")
        finish(stayer)
    assert read_table(one.export(session), "trials")[0]["value"] == "432"


def test_a_worker_is_killed_in_the_middle_of_a_job(stack):
    site = stack.sites[0]
    form = {"matrix": "random", "tasks": 300, "assets": 300, "largest": 99, "runs": 30, "seed": 1}
    form |= {"structures": "horizontal", "dms": "2", "profile": "lan"}
    with Visitor(site) as visitor, teams_at_play(*stack.sites):
        job = visitor.sign_up().submit("/console/solver/", form).url.path
        with site.worker():
            eventually(lambda: "Waiting for a worker" not in visitor.get(job).text, 120)
        assert not visitor.get(f"{job}files/sweep.csv").is_success
    with Visitor(site) as visitor, site.worker():
        visitor.sign_up()
        eventually(lambda: visitor.get(f"{job}files/sweep.csv").is_success, 180)


def test_redis_is_restarted(stack):
    with teams_at_play(*stack.sites) as teams:
        stack.redis.stop()
        teams.play_on()
        stack.redis.start()
        client = redis.Redis.from_url(stack.redis.url)
        eventually(lambda: [count for _, count in client.pubsub_numsub(*hints(client))] == [2])
        assert {player.connections for team in teams.players for player in team} == {1}


def test_postgresql_is_restarted(stack):
    with teams_at_play(*stack.sites), Visitor(stack.sites[0]) as monitor:
        stack.postgres.stop()
        assert monitor.get("/health/").status_code == 503
        time.sleep(2)
        stack.postgres.start()
        eventually(lambda: monitor.get("/health/").is_success)


def hints(client):
    return client.pubsub_channels("*group__trials")


@contextmanager
def unreliable_post(source, target):
    """Passes each message from one Redis on to the other never, once or twice. None comes back."""
    rng, copies, stopping = Random(1), [], threading.Event()
    inbox, outbox = (redis.Redis.from_url(each.url) for each in (source, target))
    listener = inbox.pubsub(ignore_subscribe_messages=True)
    listener.psubscribe("*group__trials")

    def relay():
        while not stopping.is_set():
            if message := listener.get_message(timeout=0.1):
                copies.append(rng.randrange(3))
                for _ in range(copies[-1]):
                    outbox.publish(message["channel"], message["data"])

    thread = threading.Thread(target=relay)
    thread.start()
    try:
        yield copies
    finally:
        stopping.set()
        thread.join()


def test_channel_messages_are_dropped_and_doubled(stack):
    with Redis() as apart:
        env = {"DATABASE_URL": stack.postgres.url, "REDIS_URL": apart.url}
        with (
            Site(stack.folder, **env).start() as far,
            unreliable_post(stack.redis, apart) as copies,
            teams_at_play(stack.sites[0], far) as teams,
        ):
            teams.play_on(30)
    assert set(copies) == {0, 1, 2}
