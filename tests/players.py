"""Teams that keep playing through whatever happens to their servers, as people in browsers do."""

import json
import threading
import time
from collections import Counter
from contextlib import contextmanager
from decimal import Decimal
from itertools import cycle

from websockets.exceptions import WebSocketException

from tests.servers import eventually, read_table, study
from tests.sockets import Seat

EPSILON = Decimal("0.001")
LONG_GAME = study(dms=3, epsilon=EPSILON, round_limit=20_000, deadline=0, grace=3600)
"""With the least raises it lasts for thousands of rounds, and with the suggested ones for few."""


class Player(threading.Thread):
    def __init__(self, link, sites, finishing, **options):
        super().__init__(daemon=True)
        self.link, self.sites, self.finishing, self.options = link, sites, finishing, options
        self.acknowledged, self.unanswered, self.connections = [], None, 0
        self.done = self.dismissed = False

    def run(self):
        for site in cycle(self.sites):
            if self.done or self.dismissed:
                return
            try:
                with Seat(self.link, site, updates=1, **self.options) as seat:
                    self.connections += 1
                    self._play(seat)
            except (OSError, WebSocketException):
                time.sleep(0.3)

    def _play(self, seat):
        while not self.dismissed:
            if not self.unanswered:
                if seat.until(lambda view: view["turns"] or view["ending"])["ending"]:
                    self.done = True
                    return
                self.unanswered = self._choice(seat)
            if seat.send(self.unanswered)["type"] == "accepted":
                self.acknowledged.append(self.unanswered["id"])
            self.unanswered = None

    def _choice(self, seat):
        message = seat.suggested()
        if not self.finishing.wait(0.03):
            price = seat.view["prizes"][message["move"]["prize"] - 1]["price"]
            message["move"] = message["move"] | {"amount": str(Decimal(price) + EPSILON)}
        return message


class Teams:
    def __init__(self, session, players):
        self.session, self.players = session, players

    @property
    def acknowledged(self):
        return [move for team in self.players for player in team for move in player.acknowledged]

    def play_on(self, moves=8):
        """Returns once every team has made this many more."""
        for team in self.players:
            before = _moves(team)
            eventually(lambda team=team, before=before: _moves(team) >= before + moves, 60)


def _moves(team):
    return sum(len(player.acknowledged) for player in team)


@contextmanager
def teams_at_play(*sites, count=2, **options):
    """Teammates begin on different sites. On leaving they finish, and their log is checked."""
    session, links = sites[0].launch(LONG_GAME, count)
    finishing, turns = threading.Event(), [sites[n:] + sites[:n] for n in range(len(sites))]
    players = [
        [Player(link, turn, finishing, **options) for link, turn in zip(t.values(), cycle(turns))]
        for t in links
    ]
    teams, everyone = Teams(session, players), [player for team in players for player in team]
    try:
        for player in everyone:
            player.start()
        teams.play_on()
        yield teams
        teams.play_on()
        finishing.set()
        eventually(lambda: all(player.done for player in everyone), 90)
    finally:
        for player in everyone:
            player.dismissed = True
    _assert_nothing_is_lost(sites[0].export(session), teams.acknowledged, count)


def _assert_nothing_is_lost(export, acknowledged, teams):
    events = [json.loads(line)["event"] for line in (export / "events.jsonl").open()]
    logged = [event["command_id"] for event in events if event["type"] == "moved"]
    assert Counter(logged) == Counter(acknowledged)
    assert len(set(logged)) == len(logged)
    results = [(trial["status"], trial["value"]) for trial in read_table(export, "trials")]
    assert results == [("complete", "432")] * teams
