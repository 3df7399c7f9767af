"""Pages that stop running, people who stop moving, and chat that must be stored or gone."""

import time

import pytest
from websockets.exceptions import ConnectionClosed

from experiments.realtime.silence import LOOK_SECONDS, Silence
from tests.servers import Site, read_table, study
from tests.sockets import Seat, finish
from tests.visitors import Visitor, words


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site:
        yield site
    assert "Traceback" not in site.log.read_text()


def test_only_a_client_that_promised_to_answer_beats_and_does_not_is_absent(site):
    _, [links] = site.launch(study(dms=3, deadline=0, grace=1))
    with Seat(links[1], beats=1) as live, Seat(links[2], beats=1) as frozen, Seat(links[3]):
        live.await_turn()
        began = time.monotonic()
        while live.view["team"][1]["presence"] != "covered":
            if live.hear()["type"] == "beat":
                live.socket.send('{"type": "beat"}')
        assert time.monotonic() - began > 8  # However short the grace, it is given 10 s.
        assert [mate["presence"] for mate in live.view["team"]] == ["present", "covered", "present"]
        with pytest.raises(ConnectionClosed):
            frozen.until(lambda view: False)
    assert not any(message["type"] == "refused" for message in live.heard)


def test_a_server_that_slept_does_not_take_its_pages_for_frozen():
    now = 0
    silence = Silence(lambda: now)
    now = 3600
    assert silence.seconds() == LOOK_SECONDS


@pytest.mark.parametrize(
    "answer",
    [{"type": "here"}, {"type": "move", "round": 1, "move": {"kind": "pass", "bidder": 1}}],
)
def test_an_idle_person_comes_back_by_saying_so_or_even_by_a_late_move(site, answer):
    session, [links] = site.launch(study("pace = 600", people=1, dms=1, deadline=1))
    with Seat(links[1]) as seat:
        seat.until(lambda view: view["idle"])
        seat.send(answer | {"id": "a"})
        assert not seat.view["idle"]
    log = (site.export(session) / "events.jsonl").read_text()
    assert log.index("marked_idle") < log.index("marked_active")


def test_a_message_that_ends_in_half_an_emoji_is_stored_and_any_refusal_names_its_message(site):
    session, [links] = site.launch(study(people=1, deadline=0, chat="true"))
    with Seat(links[1]) as seat:
        seat.await_turn()
        for key, text, answer in [
            ("half", "Fine \U0001f600\ud83d", "accepted"),
            ("slash", "\\ud83d \ude00", "accepted"),
            ("null", "a\0b", "refused"),
            ("long", "\U0001f600" * 600, "refused"),
        ]:
            reply = seat.send({"type": "say", "id": key, "text": text})
            assert (reply["type"], reply["id"]) == (answer, key)
    texts = [row["text"] for row in read_table(site.export(session), "chat")]
    assert texts == ["Fine \U0001f600\ufffd", "\\ud83d \ufffd"]


def test_erased_chat_is_gone_from_every_process_and_from_the_disk(site):
    session, [links] = site.launch(study(dms=2, deadline=0, chat="true"))
    with Site(site.folder, BIDBOARD_URL=site.url).start() as other, Visitor(site) as experimenter:
        experimenter.sign_up()
        with Seat(links[1]) as speaker, Seat(links[2], other) as listener:
            speaker.await_turn()
            speaker.send({"type": "say", "id": "a", "text": "I am Jo Quixote"})
            finish(speaker, listener)
            assert listener.view["chat"]
            erase = {"action": "erase", "participant": 1}
            assert "Erased" in words(
                experimenter.submit(f"/console/sessions/{session}/act/", erase)
            )
            with Seat(links[2], other) as again:
                assert again.until(lambda view: view["ending"])["chat"] == []
            listener.until(lambda view: view["chat"] == [])
    assert not any(b"Quixote" in f.read_bytes() for f in (site.folder / "data").glob("bidboard.*"))
    site.export(session)


def test_the_command_deletes_only_an_ended_session_and_play_elsewhere_goes_on(site):
    session, [links] = site.launch(study(people=1, deadline=0))
    assert "is still open" in site.run("delete", session, "--yes", check=False).stderr
    with Seat(links[1]) as seat:
        finish(seat)
        assert site.run("delete", session, check=False, input="n\n").returncode == 1
        assert "Deleted" in site.run("delete", session, input="y\n").stdout
        with pytest.raises(ConnectionClosed):
            seat.until(lambda view: False)
    assert "There is no session" in site.run("export", session, "--out", "x", check=False).stderr
    _, [links] = site.launch(study(people=1))
    with Seat(links[1]) as seat:
        finish(seat)


def test_the_command_names_on_standard_error_whom_the_bonus_list_leaves_out(site):
    rest = '[lobby]\ngrouping = "links"\n[pages]\nconsent = false\n[pay]\nfee = 2\n'
    session, _ = site.launch(study(rest=rest, people=1))
    done = site.run("payments", session, "--prolific", "--out", "bonuses.txt")
    assert "is owed 2.00 USD, and is not in the list" in done.stderr
    assert (site.folder / "bonuses.txt").read_text() == ""
