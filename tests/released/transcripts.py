"""Records what passes over a team's sockets, and plays such a transcript against a server.

People hold every seat and nothing has a deadline, so a game goes the same way each time.
"""

import json
from contextlib import ExitStack

from tests.servers import study
from tests.sockets import Seat, question

_TIMES = ("now", "starts_at", "deadline", "ends_at")
_QUIET_SECONDS = 0.3
_TEAM = {"dms": 2, "deadline": 3600, "chat": "true", "show_value": "true"}
_SPLIT = {"structure": '"block-diagonal"', "people": 3}
_STORY = {"matrix": None, "scenario": '"maritime"', "epsilon": 5}
_CHANGES = '[[changes]]\nkind = "new-tasks"\n[[changes]]\nkind = "asset-changes"\n'
GAMES = {
    "whole-lines": study(**_TEAM, probe_every=1, time_limit=7200),
    "split-lines": study(**_TEAM, **_SPLIT, offers_seen_by='"coordinator"'),
    "reverse-by-consensus": study(**_TEAM, structure='"vertical"', finish='"consensus"'),
    "continuous": study(**_TEAM, **_SPLIT, timing='"continuous"', offers_carry='"best"'),
    "network": study(**_TEAM | {"dms": 3}, network='"line"'),
    "scenario": "seed = 3\n" + study(**_TEAM, matrix=None, size=4, scenario='"maritime"'),
    "mission": "seed = 3\n" + study(**_TEAM, **_STORY, size=4) + _CHANGES,
    "packages": "seed = 3\n" + study(**_TEAM, **_STORY, size='"2x4"', packages="true"),
}
_MISTAKES = [
    {"type": "move", "id": "early", "round": 9, "move": {"kind": "pass", "bidder": 1}},
    {"type": "move", "id": "line", "round": 1, "move": {"kind": "pass", "bidder": 9}},
    {"type": "say", "id": "empty", "text": " "},
    {"type": "start"},
    {"type": "move", "id": "broken"},
]


def record(site, game):
    """Each step is what one seat did, and what every seat heard afterwards."""
    _, [links] = site.launch(game)
    steps, seats = [], {}
    with ExitStack() as stack:

        def take(step):
            _act(step, links, seats, stack)
            steps.append(step | {"heard": {n: _until_quiet(seat) for n, seat in seats.items()}})

        for number in links:
            take({"seat": number, "connect": {"updates": 1} if number == 2 else {}})
        for message in [*_MISTAKES, {"type": "say", "id": "a", "text": "Grüße"}, {"type": "sync"}]:
            take({"seat": 1, "send": message})
        while not seats[1].view["ending"]:
            number = next(n for n, s in seats.items() if s.view["turns"] or question(s.view))
            take({"seat": number, "send": seats[number].suggested() | {"id": f"m{len(steps)}"}})
        take({"seat": number, "send": steps[-1]["send"]})  # A move sent twice counts once.
    return {"study": game, "steps": steps}


def replay(site, transcript):
    """Yields each recorded message with the one that the server sends in its place."""
    _, [links] = site.launch(transcript["study"])
    seats = {}
    known = {m["type"] for step in transcript["steps"] for h in step["heard"].values() for m in h}
    with ExitStack() as stack:
        for step in transcript["steps"]:
            _act(step, links, seats, stack)
            for number, messages in step["heard"].items():
                for recorded in messages:
                    # The protocol tells clients to ignore the types that they do not know.
                    while (heard := _hear(seats[int(number)], 20))["type"] not in known:
                        pass
                    yield recorded, heard


def _act(step, links, seats, stack):
    if "connect" in step:
        seats[step["seat"]] = stack.enter_context(Seat(links[step["seat"]], **step["connect"]))
    else:
        seats[step["seat"]].socket.send(json.dumps(step["send"]))


def _until_quiet(seat):
    messages = []
    try:
        while True:
            messages.append(_hear(seat, _QUIET_SECONDS))
    except TimeoutError:
        return [message for message in messages if message["type"] != "beat"]


def _hear(seat, seconds):
    """The next message as it was sent. Of a time it keeps only whether there is one."""
    seat.hear(seconds)
    message = {key: value for key, value in seat.heard[-1].items() if key != "reason"}
    return message | {key: bool(message[key]) for key in _TIMES if key in message}
