"""Clients that send too much, or nonsense."""

import copy
import json
from collections import Counter
from contextlib import suppress
from random import Random

import pytest
from websockets.exceptions import ConnectionClosed

from auction_core.game.commands import Play, RefusalError, Say
from auction_core.game.rules import decide
from experiments.eventlog.codec import FORMAT, decode_trial_event, encode
from experiments.realtime import protocol, rate_limit
from tests.games import started
from tests.players import teams_at_play
from tests.servers import Site, eventually, read_table, study
from tests.sockets import Seat, finish

FLOOD = 3000
ODD_VALUES = [
    *(None, True, 0, -1, 1, 2, 5, 6, 2**31, 10**30, 0.5, 1e308, [], {}, [1], [1, 1], [2, 1], [[]]),
    *("", "1", "7.2", "-0", "1e9", "1e-9", "1e999999999", "NaN", "sNaN", "Infinity", "１", "1_0"),
    *("bid", "offer", "pass", "guess", "vote", "move", "say", "sync", "\0", "\ud800", "x" * 600),
]
SOUND = [
    {"type": "say", "id": "a", "text": "Hello"},
    *(
        {"type": "move", "id": "a", "round": 1, "response_ms": 5, "move": move}
        for move in (
            {"kind": "bid", "bidder": 1, "prize": 5, "amount": "7.2"},
            {"kind": "offer", "bidder": 1, "prizes": [2, 1]},
            {"kind": "pass", "bidder": 1},
            {"kind": "guess", "prize": 4},
            {"kind": "vote", "release": None},
        )
    ),
]


def mangled(rng):
    message = copy.deepcopy(rng.choice(SOUND))
    for _ in range(rng.randint(0, 2)):
        inner = message.get("move")
        part = inner if isinstance(inner, dict) and rng.random() < 0.7 else message
        part[rng.choice([*part, "extra"])] = copy.deepcopy(rng.choice(ODD_VALUES))
    text = json.dumps(message)
    if rng.random() < 0.1:
        cut = rng.randrange(len(text))
        text = text[:cut] + rng.choice('"[]{}\\,:\0é') * rng.choice([1, 2000]) + text[cut + 1 :]
    return text


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site:
        yield site
    assert "Traceback" not in site.log.read_text()


def test_any_message_is_refused_with_a_reason_or_gives_events_that_can_be_stored():
    rng, outcomes = Random(1), Counter()
    states = [
        started(kind, 2, settings={"chat": True, "timing": timing})
        for kind in ("horizontal", "checkerboard")
        for timing in ("rounds", "continuous")
    ]
    for _ in range(10_000):
        text, events = mangled(rng), []
        try:
            match protocol.read(text):
                case protocol.MoveMessage(id, round, move, ms):
                    events = decide(
                        rng.choice(states), Play(1, round, move, "human", "choice", id, ms)
                    )
                case protocol.SayMessage(id, words):
                    events = decide(rng.choice(states), Say(1, words, id))
        except RefusalError as refusal:
            outcomes[refusal.code] += 1
            protocol.write(
                protocol.Refused(protocol.command_id(text), refusal.code, refusal.reason)
            )
        outcomes["accepted"] += bool(events)
        assert [decode_trial_event(encode(event), FORMAT) for event in events] == events
    assert outcomes["accepted"] > 100
    assert len(outcomes) > 8


def test_after_nonsense_over_a_real_socket_the_trial_finishes_and_verifies(site):
    rng = Random(2)
    session, [links] = site.launch(study(people=1, deadline=0, chat="true"))
    with Seat(links[1]) as seat:
        seat.await_turn()
        for _ in range(60):
            seat.socket.send(mangled(rng))
        seat.socket.send(json.dumps(SOUND[0] | {"id": "last"}))
        while seat.hear().get("id") != "last":
            pass
        finish(seat)
    assert read_table(site.export(session), "trials")[0]["status"] == "complete"


@pytest.mark.parametrize("kind", ["moves", "chat"])
def test_a_flood_is_cut_short_while_other_teams_play_and_its_sender_can_come_back(site, kind):
    session, [links] = site.launch(study(people=1, deadline=0, grace=3600, chat="true"))
    with teams_at_play(site) as teams, Seat(links[1]) as seat:
        sound = seat.suggested() if kind == "moves" else SOUND[0]
        with suppress(ConnectionClosed):
            for number in range(FLOOD):
                seat.socket.send(json.dumps(sound | {"id": f"n{number}"}))
        with pytest.raises(ConnectionClosed) as closed:
            [seat.hear() for _ in range(FLOOD)]
        assert closed.value.rcvd.code == protocol.CLOSE_TOO_FAST
        answers = [m.get("code", "accepted") for m in seat.heard if "id" in m]
        assert 0 < answers.count("too_fast") < len(answers) < 3 * rate_limit.BURST
        assert {player.connections for team in teams.players for player in team} == {1}

    def is_let_back():
        with suppress(ConnectionClosed), Seat(links[1]) as again:
            return again.hear()

    assert eventually(is_let_back, 40)["type"] == "view"
    assert len(read_table(site.export(session), "chat")) <= 30


def test_an_allowance_refills_at_its_rate_and_is_each_links_own():
    clock = [0]
    allowances = rate_limit.RateLimits(lambda: clock[0])
    allowances.charge("a", 110)
    assert (allowances.left("a"), allowances.left("b")) == (-10, 100)
    clock[0] = 4
    assert allowances.left("a") == 10
    clock[0] = 1000
    assert allowances.left("a") == 100
