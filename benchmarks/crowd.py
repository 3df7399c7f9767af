"""Simulated participants on real sockets, and the record of what they sent and received.

Each of five seats owns two tasks, and bids them by turns on an asset of its own. So every bid is
legal and displaces one, and the trial goes on until its round limit. A bid's amount is its serial
number, which ties what is shown and what is stored to what was sent.
"""

import asyncio
import math
import random
import time
from collections import Counter
from contextlib import suppress

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed

from tests.servers import Site, study
from tests.sockets import socket_address

TEAM_SIZE = 5
MEAN_GAP_SECONDS = 2.0
MOST_BIDS = 100_000
now = time.perf_counter


def launch(
    site: Site, teams: int, bids: int = MOST_BIDS, timing: str = "continuous"
) -> tuple[str, list[str]]:
    """The session's code and every seat's link. Each trial ends after `bids`."""
    rng, side = random.Random(1), 2 * TEAM_SIZE
    rows = (",".join(str(rng.randint(1, 99)) for _ in range(side)) for _ in range(side))
    (site.folder / "matrix.csv").write_text("\n".join(rows))
    game = {"matrix": '"matrix.csv"', "dms": TEAM_SIZE, "timing": f'"{timing}"', "aid": None}
    limits = {"epsilon": 1, "max_raise": MOST_BIDS, "round_limit": bids, "deadline": 0}
    code, seats = site.launch(study(**game, **limits), teams)
    return code, [link for team in seats for link in team.values()]


class _Award(msgspec.Struct):
    price: str


class _Round(msgspec.Struct):
    awards: list[_Award]


class _View(msgspec.Struct):
    history: list[_Round]
    round: int = 0


class _Message(msgspec.Struct):
    type: str
    view: _View | None = None
    changed: _View | None = None


_decode = msgspec.json.Decoder(_Message).decode


class Player:
    def __init__(self, socket: ClientConnection, seat: int) -> None:
        self.socket, self.seat = socket, seat
        self.round = self.bids = 0


class Crowd:
    def __init__(self) -> None:
        self.players: list[Player] = []
        self.readers: list[asyncio.Task[None]] = []
        self.sent_at: dict[int, float] = {}
        self.finished_at: dict[int, float] = {}
        self.pending: dict[int, asyncio.Event] = {}
        self.receipts: Counter[int] = Counter()
        self.errors = 0
        self.worst_send_lag = 0.0

    async def join(self, links: list[str], sites: list[Site], split: bool) -> None:
        """Each team is on one site, as behind nginx, unless teammates are to be `split`."""
        for index, link in enumerate(links):
            site = sites[(index if split else index // TEAM_SIZE) % len(sites)]
            # As the board in a browser does: ask for updates, answer pings, and send none.
            address = socket_address(link, site, updates=1)
            socket = await connect(address, origin=site.url, proxy=None, ping_interval=None)
            self.players.append(player := Player(socket, index % TEAM_SIZE + 1))
            self.readers.append(asyncio.create_task(self._read(player)))
        while not all(player.round for player in self.players):  # noqa: ASYNC110
            await asyncio.sleep(0.02)

    async def pass_second_tasks(self) -> None:
        """In rounds, a seat has two tasks to play at first. After this it has one in each round."""
        for player in self.players:
            move = {"kind": "pass", "bidder": 2 * player.seat}
            message = {"type": "move", "id": "pass", "round": 1, "move": move}
            await player.socket.send(msgspec.json.encode(message), text=True)

    async def leave(self) -> None:
        await asyncio.gather(*(player.socket.close() for player in self.players))

    async def _read(self, player: Player) -> None:
        with suppress(ConnectionClosed):
            while True:
                message = _decode(await player.socket.recv(decode=False))
                self.errors += message.type == "refused"
                if view := message.view or message.changed:
                    player.round = view.round or player.round
                    for past in view.history:
                        for award in past.awards:
                            self._receive(int(award.price))

    def _receive(self, serial: int) -> None:
        self.receipts[serial] += 1
        if self.receipts[serial] == TEAM_SIZE:
            self.finished_at[serial] = now()
            self.pending.pop(serial).set()

    async def bid(self, player: Player) -> asyncio.Event:
        """Returns an event that is set once the whole team has been shown the bid."""
        if (serial := len(self.sent_at) + 1) > MOST_BIDS:
            raise RuntimeError("The limit of bids is reached. Use fewer --seconds.")
        player.bids += 1
        task = 2 * player.seat - player.bids % 2
        move = {"kind": "bid", "bidder": task, "prize": player.seat, "amount": str(serial)}
        message = {"type": "move", "id": str(serial), "round": player.round, "move": move}
        done = self.pending[serial] = asyncio.Event()
        self.sent_at[serial] = now()
        await player.socket.send(msgspec.json.encode(message), text=True)
        return done

    async def one_at_a_time(self, player: Player, until: float, pause: float = 0) -> None:
        with suppress(ConnectionClosed):
            while now() < until:
                await (await self.bid(player)).wait()
                await asyncio.sleep(pause)

    async def poisson(self, player: Player, until: float) -> None:
        due = now()
        with suppress(ConnectionClosed):
            while (due := due + random.expovariate(1 / MEAN_GAP_SECONDS)) < until:
                await asyncio.sleep(due - now())
                self.worst_send_lag = max(self.worst_send_lag, now() - due)
                await self.bid(player)

    async def drain(self, seconds: float) -> None:
        """Wait for the backlog, until it is empty, has stalled for 3 s, or time is up."""
        until = now() + seconds
        while self.pending and now() < min(until, max(self.finished_at.values(), default=0) + 3):  # noqa: ASYNC110
            await asyncio.sleep(0.1)

    def percentile_ms(self, share: float) -> float | None:
        """By nearest rank, of all bids sent. None if that bid never reached the whole team."""
        times = sorted(self.finished_at.get(s, math.inf) - at for s, at in self.sent_at.items())
        seconds = times[math.ceil(share * len(times)) - 1]
        return None if seconds == math.inf else round(1000 * seconds, 1)
