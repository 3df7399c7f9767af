"""A seat's client over a real socket, written from docs/protocol.md."""

import json
import secrets
import time
from contextlib import ExitStack
from urllib.parse import urlencode, urlsplit

from websockets.sync.client import connect


def socket_address(link, site=None, **query):
    address = (site.url + urlsplit(link).path if site else link).replace("http", "ws", 1)
    return f"{address.replace('/play/', '/ws/v1/play/')}?{urlencode(query)}"


def updated(message, update):
    """The view message that an update stands for."""
    changed, view = update["changed"], message["view"]
    view = view | changed | {"history": view["history"][: update["kept"]] + changed["history"]}
    return {key: update[key] for key in message if key != "view"} | {"type": "view", "view": view}


def question(view):
    """An answer to the notice, the probe or the review that waits for one, if any does."""
    if view.get("must_read"):
        return {"kind": "ready"}
    if view["probe"]:
        return {"kind": "guess", "prize": view["probe"]["prizes"][0]}
    return view["releasable"] is not None and {"kind": "vote", "release": None}


class Seat:
    """Keeps every message that it gets. With `site`, it uses that server in place of the link's."""

    def __init__(self, link, site=None, origin="http://127.0.0.1", **query):
        self._stack, address = ExitStack(), socket_address(link, site, **query)
        options = {"origin": origin, "ssl": site and site.tls, "proxy": None, "max_queue": None}
        self.socket = self._stack.enter_context(connect(address, **options))
        self.heard, self.message, self.view = [], None, None

    def hear(self, seconds=20):
        message = json.loads(self.socket.recv(seconds))
        self.heard.append(message)
        if message["type"] == "update":
            message = updated(self.message, message)
        if message["type"] == "view":
            self.message, self.view = message, message["view"]
        return message

    def until(self, holds, seconds=30):
        """Listen until the latest view passes a check."""
        end = time.monotonic() + seconds
        while not (self.view and holds(self.view)):
            self.hear(end - time.monotonic())
        return self.view

    def await_turn(self):
        return self.until(lambda view: view["turns"])

    def send(self, message):
        """Returns the server's answer."""
        self.socket.send(message if isinstance(message, str | bytes) else json.dumps(message))
        while (answer := self.hear())["type"] not in ("accepted", "refused"):
            pass
        return answer

    def suggested(self):
        view = self.until(lambda view: view["turns"] or question(view))
        move = question(view) or view["suggestions"][0]
        return {
            "type": "move",
            "id": secrets.token_hex(8),
            "round": self.view["round"],
            "move": move,
        }

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._stack.close()


def finish(*seats, seconds=60):
    """Everyone sends what is suggested, until the trial is over."""
    end = time.monotonic() + seconds
    while playing := [seat for seat in seats if not seat.view or seat.view["phase"] != "over"]:
        assert time.monotonic() < end, "the trial did not finish"
        for seat in playing:
            if seat.view and (seat.view["turns"] or question(seat.view)):
                assert seat.send(seat.suggested())["type"] == "accepted"
                continue
            try:
                seat.hear(0.02)
            except TimeoutError:
                continue
