"""Talking agents and models in live play, on a real server."""

import re

import pytest

from tests.model_server import FAULTS, KEY, MockModel
from tests.servers import Site, eventually, read_table, study
from tests.sockets import Seat, finish
from tests.visitors import Visitor, words


@pytest.fixture(scope="module")
def mock():
    with MockModel() as server:
        yield server


@pytest.fixture(scope="module")
def console(tmp_path_factory, mock):
    """The model server is set on the console's page, with two calls at once."""
    with Site(tmp_path_factory.mktemp("site")).start() as site, Visitor(site) as visitor:
        form = {"url": mock.url, "name": "mock", "key": KEY, "calls_at_once": 2}
        assert "The model answers." in words(visitor.sign_up().submit("/console/model/", form))
        yield visitor
        assert KEY not in visitor.get("/console/model/").text
    assert KEY not in site.log.read_text()
    assert "Traceback" not in site.log.read_text()


def launch(console, agents, teams=1, **game):
    return console.site.launch(
        study(f"pace = 0\n{agents}", people=1, dms=2, epsilon=1, **game), teams
    )


def test_no_fault_stalls_a_team_and_the_monitor_shows_the_use(console, mock):
    session, [links] = launch(console, 'kind = "model"', trials=7)
    mock.script = [fault for fault in FAULTS for _ in range(1 if fault == "rejected" else 2)]
    for _ in range(7):
        with Seat(links[1]) as seat:
            finish(seat)
        assert not any("model" in str(message) for message in seat.heard)
    folder = console.site.export(session)
    assert {call["status"] for call in read_table(folder, "model_calls")} == {*FAULTS, "ok"}
    own = [move for move in read_table(folder, "moves") if move["seat"] == "2"]
    assert [move["player"] for move in own] == ["agent"] * 8 + ["model"] * (len(own) - 8)
    monitor = words(console.get(f"/console/sessions/{session}/"))
    assert "of which 15 failed" in monitor
    assert f"{round(800 / len(own))}% of its moves were fallbacks" in monitor


def test_calls_wait_for_their_turn_and_a_fallback_comes_at_the_deadline(console, mock):
    session, teams = launch(console, 'kind = "model"', teams=3, deadline=2, round_limit=1)
    mock.seconds, mock.most_running = 10, 0
    with Seat(teams[0][1]) as one, Seat(teams[1][1]) as two, Seat(teams[2][1]) as three:
        for seat in (one, two, three):
            seat.await_turn()
        eventually(lambda: mock.running == 2)
        assert mock.most_running == 2
        for seat in (one, two, three):
            seat.until(lambda view: view["ending"])
    mock.seconds = 0
    moves = read_table(console.site.export(session), "moves")
    assert {(m["player"], m["fallback"]) for m in moves if m["seat"] == "2"} == {("agent", "late")}


def test_a_model_answers_in_the_chat_and_erasing_the_person_erases_its_prompts(console, mock):
    session, [links] = launch(console, 'chat = "model"', chat="true", deadline=0)
    with Seat(links[1]) as seat:
        seat.await_turn()
        seat.send({"type": "say", "id": "a", "text": "I am Ada from Leeds"})
        eventually(lambda: any("Leeds" in str(request) for request in mock.requests))
        seat.until(lambda view: [m["seat"] for m in view["chat"]][-1:] == [2])
        finish(seat)
    eventually(
        lambda: "Leeds" in (console.site.export(session) / "model_calls.csv").read_text("utf-8")
    )
    console.submit(f"/console/sessions/{session}/act/", {"action": "erase", "participant": 1})
    folder = console.site.export(session)
    assert read_table(folder, "model_calls")
    assert all("Leeds" not in path.read_text("utf-8") for path in folder.iterdir())


def test_a_scripted_agent_answers_with_its_true_number(console):
    _, [links] = launch(console, 'chat = "scripted"', chat="true", deadline=0)
    with Seat(links[1]) as seat:
        seat.await_turn()
        seat.send({"type": "say", "id": "a", "text": "what is task 5 with asset 3?"})
        seat.until(
            lambda view: any(
                re.search("Task 5 with Asset 3 is 82|82 for Task 5", m["text"])
                for m in view["chat"]
            )
        )


def test_a_saved_key_goes_to_no_other_address(console, mock):
    with MockModel() as other:
        console.submit("/console/model/", {"url": other.url, "name": "mock", "calls_at_once": 2})
    assert (mock.keys[0], other.keys) == (f"Bearer {KEY}", ["Bearer none"])
    for agents, is_warned in (('chat = "scripted"', False), ('kind = "model"', True)):
        (console.site.folder / "study.toml").write_text(study(agents, people=1, chat="true"))
        said = console.site.run("launch", "study.toml").stderr
        assert ("No model can be reached" in said) == is_warned
