"""Time during which no server ran."""

import time
from datetime import datetime

from tests.servers import Site, read_table, study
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
