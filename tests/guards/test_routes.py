"""Every route and socket, tried by each kind of visitor. A new route needs a rule here."""

import re
from types import SimpleNamespace

import pytest
from django.urls import URLResolver, get_resolver, reverse
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from experiments.realtime.routing import socket_routes
from tests.servers import Site, eventually, study
from tests.sockets import Seat, finish
from tests.visitors import Visitor

RULES = {
    # For anyone, and so they tell of no one.
    "public": "home health words sign-in sign-out room desk",
    "experimenters": "console new-study study launch study-files delete-study monitor act "
    "delete-session copy-study power fit-agents use-fitted preregistration "
    "watch-team links payments payments-file data replay replay-step rooms change-room cards "
    "model-server solver job continue-job cancel-job delete-job job-file",
    # The token in the address is the credential, and no other kind of token will do.
    "own token": "play draft part",
    "other token": "join welcome",
    "demo": "seats log invite watch",
}
RULE_OF = {name: rule for rule, names in RULES.items() for name in names.split()}
SOCKETS = {"play": "own token", "journey": "own token", "watch": "experimenters"}
VISITORS = ["nobody", "another seat", "another team", "an earlier session"]
TITLE, SECRET_CELL = "Hidden agenda", "7919"


def routes(patterns=None):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns)
        else:
            yield pattern.name, [*pattern.pattern.regex.groupindex]


def token(link):
    return link.split("/")[-2]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A session in play, in which seat 1 of team 1 alone may know of `SECRET_CELL`."""
    with Site(tmp_path_factory.mktemp("site")).start() as site, Visitor(site) as experimenter:
        _, [earlier] = site.launch(study(people=1))
        with Seat(earlier[1]) as seat:
            finish(seat)
        (site.folder / "m.csv").write_text(f"{SECRET_CELL},1\n2,3\n")
        text = study(matrix='"m.csv"', dms=2, deadline=0, grace=3600)
        code, [ours, theirs] = site.launch(text.replace("Test", TITLE), teams=2)
        experimenter.sign_up().submit("/console/rooms/", {"name": "lab", "desks": "a1"})
        experimenter.submit("/console/studies/new/", {"example": "classroom-demo"})
        job = experimenter.submit(f"/console/sessions/{code}/data/", {"make": "export"}).url.path
        eventually(lambda: experimenter.get(f"{job}files/bidboard-{code}.zip").is_success, 60)
        board = experimenter.get(f"/console/sessions/{code}/teams/1/").text
        links = dict(zip(VISITORS, [None, ours[2], theirs[2], earlier[1]], strict=True))
        with Seat(ours[1]) as victim:
            with Seat(ours[2]):
                victim.await_turn()
            yield SimpleNamespace(
                site=site,
                code=code,
                experimenter=experimenter,
                links=links,
                victim=victim,
                victims_token=token(ours[1]),
                job=token(job),
                team=re.search(r"/ws/v1/watch/(\w+)/", board)[1],
            )
    assert "Traceback" not in site.log.read_text()


def address(lab, name, parameters, credential):
    real = {"code": lab.code, "key": 1, "number": 1, "serial": 1, "seat": 1, "index": 0}
    real |= {"name": "lab", "desk": "a1", "language": "en", "token": credential}
    if "job" in name:
        real |= {"token": lab.job, "name": f"bidboard-{lab.code}.zip"}
    return reverse(name, kwargs={parameter: real[parameter] for parameter in parameters})


def test_every_route_and_socket_has_a_rule():
    assert sorted(name for name, _ in routes()) == sorted(RULE_OF)
    assert {route.name for route in socket_routes} == SOCKETS.keys()


def test_the_consoles_addresses_are_real_ones(lab):
    """Or else the refusals below would prove nothing."""
    for name, parameters in routes():
        if RULE_OF[name] == "experimenters":
            reply = lab.experimenter.get(address(lab, name, parameters, None))
            assert reply.status_code in (200, 405), name
            assert "sign-in" not in reply.url.path


@pytest.mark.parametrize("who", VISITORS)
def test_each_visitor_gets_only_the_pages_that_are_theirs(lab, who):
    link = lab.links[who]
    own = token(link) if link else "0" * 32
    with Visitor(lab.site) as visitor:
        if link:
            assert visitor.get(link).is_success  # With whatever cookies that gives.
        for name, parameters in routes():
            for credential in (own, lab.team, lab.code):
                url, rule = address(lab, name, parameters, credential), RULE_OF[name]
                for reply in (visitor.get(url), visitor.submit(url, {"action": "end"})):
                    if rule == "experimenters":
                        assert reply.url.path == "/console/sign-in/", url
                    elif rule == "own token" and link and credential == own:
                        assert reply.is_success or (name, reply.status_code) == ("draft", 405), url
                    elif rule != "public":
                        assert reply.status_code in (404, 405), url
                    shown = re.sub(r"\w{32,}", "", reply.text)
                    assert reply.status_code < 500, url
                    assert lab.victims_token not in reply.text, url
                    assert SECRET_CELL not in shown and TITLE not in shown, url  # noqa: PT018
    assert "Ended" not in lab.experimenter.get(f"/console/sessions/{lab.code}/").text


def opens(lab, kind, credential, visitor):
    cookies = "; ".join(f"{name}={value}" for name, value in visitor.cookies.items())
    url = f"ws://127.0.0.1:{lab.site.port}/ws/v1/{kind}/{credential}/"
    try:
        with connect(
            url, origin=lab.site.url, proxy=None, additional_headers={"Cookie": cookies}
        ) as socket:
            return socket.recv(20)
    except InvalidStatus as refusal:
        assert refusal.response.status_code == 403  # noqa: PT017
        return None


@pytest.mark.parametrize("who", VISITORS)
def test_each_visitor_gets_only_the_sockets_that_are_theirs(lab, who):
    link = lab.links[who]
    own = token(link) if link else "0" * 32
    with Visitor(lab.site) as visitor:
        visitor.get(link or "/")
        for kind, rule in {**SOCKETS, "other": "none"}.items():
            for credential in (own, lab.team, lab.code):
                heard = opens(lab, kind, credential, visitor)
                assert bool(heard) == bool(rule == "own token" and link and credential == own)
                assert f'"{SECRET_CELL}"' not in (heard or "")
    assert f'"{SECRET_CELL}"' in opens(lab, "watch", lab.team, lab.experimenter)


def test_nobody_can_move_for_another_seat(lab):
    move = {"kind": "bid", "bidder": 1, "prize": 1, "amount": "1"}
    with Seat(lab.links["another seat"]) as teammate:
        teammate.await_turn()
        answer = teammate.send({"type": "move", "id": "a", "round": 1, "move": move})
    assert answer["code"] == "not_your_turn"
    assert [turn["bidder"] for turn in lab.victim.await_turn()["turns"]] == [1]
