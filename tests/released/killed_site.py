"""Brings a session to a point where people are at every stage, and then kills its server."""

import re
from contextlib import ExitStack

from websockets.sync.client import connect

from tests.servers import eventually
from tests.sockets import Seat, finish
from tests.visitors import Visitor

STUDY = """
title = "Killed in mid-trial"
seed = 5

[game]
size = 4
dms = 2
trials = 2
aid = "suggest"
chat = true
deadline = 600
grace = 600

[agents]
pace = 0.05

[pay]
currency = "GBP"
fee = 3
per_point = 0.01

[pages]
practice = false
quiz = false

[recruiting]
service = "prolific"
completion_code = "C0DE"

[[surveys]]
name = "mood"
after = "each-trial"

[[surveys.questions]]
name = "words"
text = "How did it go?"
type = "text"
"""


def press_continue(visitor, link, answers=None):
    """Send the page that a participant sees. Returns False if it has no form."""
    stage = re.search(r'name="stage" value="([^"]+)"', visitor.get(link).text)
    answers = answers or {"q-words": "Gut"}
    return bool(stage) and visitor.post(link, data=answers | {"stage": stage[1]}).is_success


def run_until_killed(site):
    """Returns the session's code, and the path of each participant's link.

    Team 1 is in its second trial, with one sealed move. Team 2 is paused in its first trial.
    Participant 5 waits in the lobby, and participant 6 reads the instructions.
    """
    with ExitStack() as stack:
        experimenter = stack.enter_context(Visitor(site.start())).sign_up()
        experimenter.submit("/console/studies/new/", {"example": "classroom-demo"})
        code, _ = site.launch(STUDY, teams=3)
        page = experimenter.get(f"/console/sessions/{code}/links/").text
        join, links = re.search(r"/join/\w+/", page)[0], []
        for number in range(1, 7):
            person = stack.enter_context(Visitor(site))
            query = f"?PROLIFIC_PID={number:024x}&SESSION_ID={number + 0xA0:024x}"
            links.append(link := person.post(join + query, data={"consent": "yes"}).url.path)
            address = f"ws://127.0.0.1:{site.port}{link.replace('/play/', '/ws/v1/journey/')}"
            stack.enter_context(connect(address, origin=site.url, proxy=None))
            if number < 6:
                press_continue(person, link)
        eventually(lambda: all("/ws/v1/play/" in person.get(link).text for link in links[:4]))

        def sit(*numbers):
            return [stack.enter_context(Seat(site.url + links[n - 1])) for n in numbers]

        finish(*sit(1, 2))
        while press_continue(person, links[0]):
            pass
        first, _, third, _ = sit(1, 2, 3, 4)
        for seat in (first, third):
            assert seat.send(seat.suggested())["type"] == "accepted"
        assert first.send({"type": "say", "id": "a", "text": "Bis gleich"})["type"] == "accepted"
        for act in ({"action": "pause", "team": 2}, {"action": "message", "text": "One moment"}):
            experimenter.submit(f"/console/sessions/{code}/act/", act)
        site.kill()
    return code, links
