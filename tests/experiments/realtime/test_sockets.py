"""The protocol, over real sockets to a real server."""

import json
import socket
import time
from contextlib import ExitStack
from http.client import parse_headers
from pathlib import Path

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.frames import Frame, Opcode

from bidboard.sockets import text_frame
from tests.servers import Site, read_table, study
from tests.sockets import Seat, finish

STYLE = Path(__file__).parents[3] / "experiments/static/bidboard/style.css"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site:
        yield site
    assert "Traceback" not in site.log.read_text()


@pytest.fixture(scope="module")
def waiting(site):
    """The link to a trial that waits in round 1 for seat 1, which holds tasks 1 and 2."""
    return site.launch(study(people=1, deadline=0, grace=3600, agents="pace = 0"))[1][0][1]


def bid(**changes):
    move = {"kind": "bid", "bidder": 1, "prize": 5, "amount": "7.2"} | changes
    return {"type": "move", "id": "m", "round": 1, "move": move}


BAD = {
    "not JSON": ("{", "malformed"),
    "binary": (b"\x00\xff", "malformed"),
    "a list": ("[]", "malformed"),
    "deep nesting": ("[" * 4000, "malformed"),
    "oversized": (json.dumps(bid() | {"pad": "x" * 100_000}), "too_large"),
    "unknown type": ({"type": "win"}, "malformed"),
    "another seat's name": (bid() | {"seat": 2}, "malformed"),
    "another seat's line": (bid(bidder=3), "not_your_turn"),
    "no such cell": (bid(prize=0), "bad_cell"),
    "too little": (bid(amount="0.1"), "bad_amount"),
    "too much": (bid(amount="100.1"), "bad_amount"),
    "NaN": (bid(amount="NaN"), "bad_amount"),
    "a huge exponent": (bid(amount="1e999999"), "bad_amount"),
    "a future round": (bid() | {"round": 2}, "early"),
    "an offer": (bid() | {"move": {"kind": "offer", "bidder": 1, "prizes": [1]}}, "wrong_kind"),
    "a start": ({"type": "start"}, "cannot_start"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_message_gets_a_reason_and_changes_nothing(waiting, name):
    message, code = BAD[name]
    with Seat(waiting) as seat:
        seat.until(lambda view: [mate["activity"] for mate in view["team"]][1:] == ["done"] * 2)
        before = seat.message["seq"]
        answer = seat.send(message)
        assert (answer["type"], answer["code"]) == ("refused", code)
        assert answer["reason"]
        seat.socket.send('{"type": "sync"}')
        assert seat.hear()["seq"] == before


@pytest.mark.parametrize("origin", [None, "http://elsewhere.example"])
def test_a_page_of_another_site_cannot_connect(waiting, origin):
    with pytest.raises(InvalidStatus, match="403"):
        Seat(waiting, origin=origin)


def test_a_made_up_link_cannot_connect(site):
    with pytest.raises(InvalidStatus, match="403"):
        Seat(f"{site.url}/play/{'0' * 32}/")


def test_a_move_sent_twice_counts_once_even_after_its_round(site):
    session, [links] = site.launch(study(people=1))
    with Seat(links[1]) as seat:
        message = seat.suggested()
        assert seat.send(message) == seat.send(message) == {"type": "accepted", "id": message["id"]}
        assert seat.send(message | {"round": 2})["code"] == "id_reused"
        finish(seat)
        assert seat.send(message)["type"] == "accepted"
        assert seat.send(message | {"id": "new"})["code"] == "late"
    assert len(read_table(site.export(session), "moves")) == 9


def test_a_second_tab_takes_over_and_the_first_cannot_come_back_by_itself(waiting):
    with Seat(waiting, tab="first") as first:
        first.await_turn()
        with Seat(waiting, tab="second") as second:
            second.await_turn()
            with pytest.raises(ConnectionClosed) as closed:
                first.until(lambda view: False)
            assert (first.heard[-1]["type"], closed.value.rcvd.code) == ("replaced", 4001)
            with Seat(waiting, tab="first", resume=1) as again:
                assert again.hear() == {"type": "replaced"}
            assert second.send(bid(prize=0))["code"] == "bad_cell"


def test_a_dropout_releases_the_team_and_the_log_says_who_moved(site):
    session, [links] = site.launch(study(people=2, grace=0.2, deadline=0))
    with Seat(links[1]) as stayer:
        with Seat(links[2]) as leaver:
            leaver.send(leaver.suggested())
        finish(stayer)
    moves = [m for m in read_table(site.export(session), "moves") if m["seat"] == "2"]
    assert [(m["actor"], m["cause"]) for m in moves[:2]] == [
        ("human", "choice"),
        ("agent", "absence"),
    ]


def test_a_later_trial_cannot_be_previewed(site):
    _, [links] = site.launch(study(people=1, trials=2))
    with pytest.raises(InvalidStatus, match="403"):
        Seat(links[1], trial=2)
    with Seat(links[1]) as seat:
        finish(seat)
    with Seat(links[1]) as seat:
        seat.await_turn()
        assert seat.message["trial"] == 2


def test_no_byte_tells_an_undisclosed_agent_from_a_person(site):
    def heard(people):
        text = study(people=people, dms=2, deadline=0, agents="pace = 0\ndisclosed = false")
        links = site.launch(text)[1][0]
        with ExitStack() as stack:
            watched, *others = (stack.enter_context(Seat(link)) for link in links.values())
            while watched.until(lambda view: view["round"])["phase"] != "over":
                # The teammate goes first, as an agent with no pace does.
                for seat in (*others, watched):
                    at = watched.view["round"]
                    seat.until(lambda view, at=at: view["round"] >= at)
                    if seat is watched:
                        seat.until(lambda view: view["team"][1]["activity"] != "deciding")
                    while seat.view["round"] == at and seat.view["turns"]:
                        seat.send(seat.suggested())
        return {m["seq"]: m | {"now": None} for m in watched.heard if m["type"] == "view"}

    with_agent, with_person = heard(1), heard(2)
    shared = with_agent.keys() & with_person.keys()
    assert len(shared) > 3
    assert max(with_agent) == max(with_person)
    assert all(with_agent[seq] == with_person[seq] for seq in shared)
    assert "agent" not in json.dumps(with_agent)


def test_chat_reaches_the_team_once_and_is_exported_exactly_in_the_log(site):
    session, [links] = site.launch(study(people=2, chat="true", deadline=0))
    message = {"type": "say", "id": "hello", "text": "=Grüße <b>"}
    with Seat(links[1]) as one, Seat(links[2]) as other:
        one.await_turn()
        assert one.send(message) == one.send(message) == {"type": "accepted", "id": "hello"}
        assert one.send(message | {"id": "long", "text": "x" * 501})["code"] == "bad_text"
        assert other.until(lambda view: view["chat"])["chat"] == [{"seat": 1, "text": "=Grüße <b>"}]
    folder = site.export(session)
    assert [(m["participant"], m["text"]) for m in read_table(folder, "chat")] == [
        ("1", "'=Grüße <b>")
    ]
    assert '"text":"=Grüße <b>"' in (folder / "events.jsonl").read_text(encoding="utf-8")


def test_an_idle_socket_gets_heartbeats(waiting):
    with Seat(waiting) as seat:
        while seat.hear()["type"] != "beat":
            continue
        assert seat.heard[-1]["seq"] == seat.message["seq"]


@pytest.mark.parametrize("size", [0, 125, 126, 2**16 - 1, 2**16])
def test_a_frame_of_any_length_is_what_another_library_writes(size):
    text = "é" * (size // 2) + "x" * (size % 2)
    assert text_frame(text) == Frame(Opcode.TEXT, text.encode()).serialize(mask=False)


def test_a_reply_larger_than_the_systems_buffers_arrives_whole(site):
    with socket.create_connection(("127.0.0.1", site.port)) as raw:
        raw.sendall(b"GET /static/bidboard/style.css HTTP/1.1\r\nHost: localhost\r\n\r\n" * 400)
        time.sleep(3)  # Without reading, so that the server finds the socket full.
        raw.settimeout(30)
        file = raw.makefile("rb")
        for _ in range(400):
            assert file.readline().startswith(b"HTTP/1.1 200")
            assert file.read(int(parse_headers(file)["Content-Length"])) == STYLE.read_bytes()
