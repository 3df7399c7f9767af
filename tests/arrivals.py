"""Many participants who use sockets as browsers do, without the cost of real browsers."""

import asyncio
import json
import re
import resource
from collections import Counter
from http.cookies import SimpleCookie
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import h11
from websockets.asyncio.client import connect

import experiments
from tests.servers import study

SELECT_512 = str(Path(__file__).with_name("select_512"))
"""As PYTHONPATH, it gives a server the select() of python.org's build for Windows."""
_STATIC = Path(experiments.__file__).with_name("static")
BOARD_FILES = [f"/static/{p.relative_to(_STATIC)}" for p in _STATIC.glob("bidboard/board/*.js")]
WITH_INSTRUCTIONS = study(rest="[pages]\npractice = false\nquiz = false\n")


def launch(site, teams):
    """Returns the link for everyone, and the personal links."""
    (site.folder / "crowd.toml").write_text(WITH_INSTRUCTIONS, encoding="utf-8")
    words = site.run("launch", "crowd.toml", "--teams", teams).stdout.split()
    return next(word for word in words if "/join/" in word), [w for w in words if "/play/" in w]


class Reply(NamedTuple):
    status: int
    headers: dict
    text: str


class Browser:
    """It has one WebSocket, and up to six connections for pages, which it never closes itself."""

    def __init__(self, site):
        self.site, self.socket, self.link = site, None, None
        self._idle, self._slots, self._cookies = [], asyncio.Semaphore(6), SimpleCookie()

    async def connect_ahead(self):
        """Browsers open connections before they need them."""
        while len(self._idle) < 6:
            self._idle.append(await asyncio.open_connection("127.0.0.1", self.site.port))

    async def load(self, address, form=None, headers=()):
        """Follows redirects, and remembers the last address as `link`."""
        reply = await self.fetch(path := urlsplit(address).path, form, headers)
        if reply.status == 302:
            return await self.load(reply.headers["location"])
        self.link = path
        return reply

    async def join(self, address, files=BOARD_FILES[:6]):
        """Agree to take part, load the next page with its files, and open its socket."""
        reply = await self.load(address, "consent=yes")
        if reply.status == 200:
            assert {each.status for each in await asyncio.gather(*map(self.fetch, files))} == {200}
            path = re.search(r'data-socket="([^"]+)"', reply.text)[1].replace("&amp;", "&")
            self.socket = await connect(
                f"ws://127.0.0.1:{self.site.port}{path}",
                origin=self.site.url,
                proxy=None,
                open_timeout=120,
                ping_interval=None,
                max_queue=None,
            )
        return reply

    async def hear(self, kind):
        while (message := json.loads(await self.socket.recv()))["type"] != kind:
            pass
        return message

    async def fetch(self, path, form=None, headers=()):
        async with self._slots:
            while self._idle:
                try:
                    return await self._ask(self._idle.pop(), path, form, headers)
                except (OSError, h11.RemoteProtocolError):
                    continue  # Browsers try again, but only on a connection that was idle.
            streams = await asyncio.open_connection("127.0.0.1", self.site.port)
            return await self._ask(streams, path, form, headers)

    async def _ask(self, streams, path, form, headers):
        (reader, writer), http, body = streams, h11.Connection(h11.CLIENT), b""
        headers = [
            ("Host", f"127.0.0.1:{self.site.port}"),
            ("Cookie", "; ".join(f"{name}={c.value}" for name, c in self._cookies.items())),
            ("Content-Type", "application/x-www-form-urlencoded"),
            ("Content-Length", str(len(form or ""))),
            *headers,
        ]
        request = h11.Request(method="POST" if form else "GET", target=path, headers=headers)
        try:
            writer.write(http.send(request) + (form or "").encode())
            while not isinstance(event := http.next_event(), h11.EndOfMessage):
                if event is h11.NEED_DATA:
                    http.receive_data(await reader.read(2**16))
                elif isinstance(event, h11.Response):
                    response = event
                else:
                    body += event.data
        except BaseException:
            writer.close()
            raise
        self._idle.append(streams)
        answered = {name.decode(): value.decode() for name, value in response.headers}
        self._cookies.load(answered.get("set-cookie", ""))
        return Reply(response.status_code, answered, body.decode())

    def close(self):
        for _, writer in self._idle:
            writer.close()
        if self.socket:
            self.socket.transport.abort()


async def crowd_joins_and_goes_on(browsers, link):
    await asyncio.gather(*(browser.connect_ahead() for browser in browsers))
    replies = await asyncio.gather(*(browser.join(link) for browser in browsers))
    assert Counter(reply.status for reply in replies) == {200: len(browsers)}
    await asyncio.gather(*(browser.hear("standing") for browser in browsers))
    replies = await asyncio.gather(*(browser.load(browser.link) for browser in browsers))
    assert all("Instructions" in reply.text for reply in replies)
    assert not any(browser.socket.close_code for browser in browsers)


def with_browsers(site, count, scene):
    """Run the coroutine function `scene` with that many browsers, and close them afterwards."""

    async def run():
        browsers = [Browser(site) for _ in range(count)]
        try:
            return await asyncio.wait_for(scene(browsers), 240)
        finally:
            for browser in browsers:
                browser.close()

    now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(now, min(most, 8192)), most))
    return asyncio.run(run())
