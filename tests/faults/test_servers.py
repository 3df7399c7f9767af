"""Servers that die, and servers that share their teams."""

import time
from datetime import datetime

from tests.servers import Site, read_table, study
from tests.services import Postgres, Redis
from tests.sockets import Seat, finish


def seconds_left(message):
    deadline, now = (datetime.fromisoformat(message[key]) for key in ("deadline", "now"))
    return (deadline - now).total_seconds()


def test_a_killed_server_keeps_every_acknowledged_move_and_charges_no_time(tmp_path):
    with Site(tmp_path).start() as site:
        session, [links] = site.launch(study(people=1, deadline=5))
        with Seat(links[1]) as seat:
            message = seat.suggested()
            assert seat.send(message)["type"] == "accepted"
            site.kill()
        time.sleep(5)  # Past the deadline, by the wall clock.
        site.start()
        with Seat(links[1]) as seat:
            assert seat.await_turn()["round"] == 1
            assert seconds_left(seat.message) > 0
            assert seat.send(message)["type"] == "accepted"
            finish(seat)
        moves = read_table(site.export(session), "moves")
    assert [move["cause"] for move in moves] == ["choice"] * 9


def test_teammates_on_two_processes_finish_though_one_process_is_killed(tmp_path):
    with Postgres() as postgres, Redis() as redis:
        env = {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        with Site(tmp_path, **env).start() as one, Site(tmp_path, **env).start() as other:
            session, [links] = one.launch(study(people=2, grace=0, deadline=0))
            with Seat(links[1], one) as stayer, Seat(links[2], other) as lost:
                for _ in range(2):
                    lost.send(lost.suggested())
                stayer.until(lambda view: view["team"][1]["activity"] == "done")
                other.kill()
                stayer.until(lambda view: view["team"][1]["presence"] == "covered")
                finish(stayer)
            assert read_table(one.export(session), "trials")[0]["value"] == "432"
