"""The sockets: one for a seat, and one for watching a demo that agents play."""

import asyncio
import logging
import re
import secrets
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from channels.consumer import get_handler_name
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import Error as DatabaseError

from auction_core.game.commands import Join, Leave, Play, RefusalError, Start
from auction_core.game.view import View, observe, oversee
from experiments.live import duties, protocol
from experiments.live.connections import Connection
from experiments.live.keeper import keeper
from experiments.live.table import Table
from experiments.models import Participant, Team
from experiments.sessions import reachable_trial

logger = logging.getLogger(__name__)


class Place(NamedTuple):
    """Where a link leads."""

    trial: int
    number: int
    seat: int


class BoardConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    """Follows one trial, and sends its view whenever the log has grown."""

    # The referee tells each socket directly, so none needs a channel of its own.
    channel_layer_alias = None
    place: Place | None = None
    _sent = 0
    _beating: asyncio.Task[None] | None = None

    def find(self, token: str, number: int | None) -> Place | None:
        raise NotImplementedError

    def look(self, table: Table) -> View:
        raise NotImplementedError

    async def arrive(self, place: Place, query: dict[str, str]) -> bool:
        """Whether the socket may stay."""
        return True

    async def act(self, place: Place, message: protocol.Incoming) -> None:
        raise RefusalError("no_seat", "You are watching, and hold no seat.")

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels would hop to a thread before every message to close database connections,
        # which this class never opens. That hop costs a third of the throughput.
        try:
            await getattr(self, get_handler_name(message))(message)
        except DatabaseError as error:
            # Nothing was acknowledged, so the client reconnects and sends its move again.
            logger.error("The database failed: %s", error)
            await self.close(protocol.CLOSE_TRY_AGAIN)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        self.referee = keeper().referee
        try:
            await super().__call__(scope, receive, send)
        finally:
            await self.leave()

    async def connect(self) -> None:
        query = dict(parse_qsl(self.scope["query_string"].decode("latin-1")))
        token, number = self.scope["url_route"]["kwargs"]["token"], query.get("trial")
        if number is None or re.fullmatch(r"[0-9]{1,6}", number):
            self.place = await self.referee.database.run(
                self.find, token, int(number) if number else None
            )
        if self.place is None:
            await self.close()
            return
        await self.accept()
        if await self.arrive(self.place, query):
            await self.referee.follow(self.place.trial, self)
            self._beating = asyncio.create_task(self._beat())

    async def leave(self) -> None:
        if self._beating:
            self._beating.cancel()
        if self.place:
            self.referee.unfollow(self.place.trial, self)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self.place is None or self._beating is None:
            return
        try:
            message = protocol.read(text_data)
            if isinstance(message, protocol.SyncMessage):
                self._sent = 0
                await self.referee.catch_up(self.place.trial)
            else:
                await self.act(self.place, message)
        except RefusalError as refusal:
            command_id = protocol.command_id(text_data)
            await self.tell(protocol.Refused(command_id, refusal.code, refusal.reason))

    async def show(self, table: Table) -> None:
        if self.place is None or table.seq <= self._sent:
            return
        self._sent, state, clock = table.seq, table.state, table.clock
        await self.tell(
            protocol.ViewMessage(
                seq=table.seq,
                trial=self.place.number,
                now=self.referee.now(),
                starts_at=duties.start_time(state, clock),
                deadline=duties.deadline(state, clock),
                ends_at=duties.end_time(state, clock),
                can_start=_can_start(table),
                view=self.look(table),
            )
        )

    async def tell(self, message: protocol.Outgoing) -> None:
        await self.send(protocol.write(message))

    async def _beat(self) -> None:
        while True:
            await asyncio.sleep(protocol.BEAT_SECONDS)
            await self.tell(protocol.Beat(self._sent, self.referee.now()))


class SeatConsumer(BoardConsumer):
    _seat = 0
    _connection: str | None = None

    def find(self, token: str, number: int | None) -> Place | None:
        participant = Participant.objects.select_related("team").filter(token=token).first()
        trial = participant and reachable_trial(participant.team, number)
        return Place(trial.pk, trial.number, participant.seat) if participant and trial else None

    def look(self, table: Table) -> View:
        return observe(table.state, self._seat)

    async def arrive(self, place: Place, query: dict[str, str]) -> bool:
        tab = query.get("tab", "")
        tab = tab if re.fullmatch(r"[A-Za-z0-9]{1,32}", tab) else secrets.token_hex(4)
        holder = (await self.referee.catch_up(place.trial)).state.connections.get(place.seat)
        # A page that merely reconnects must not take the seat back from a newer one.
        if query.get("resume") == "1" and holder and Connection.parse(holder).tab != tab:
            await self._give_way()
            return False
        self._seat, self._connection = place.seat, str(Connection.new(self.referee.name, tab))
        await self.referee.submit(place.trial, Join(place.seat, self._connection))
        return True

    async def leave(self) -> None:
        await super().leave()
        if self.place and self._connection:
            try:
                await self.referee.depart(self.place.trial, Leave(self._seat, self._connection))
            except DatabaseError as error:
                logger.error("The database failed: %s", error)

    async def act(self, place: Place, message: protocol.Incoming) -> None:
        if isinstance(message, protocol.MoveMessage):
            play = Play(
                place.seat,
                message.round,
                message.move,
                "human",
                command_id=message.id,
                response_ms=message.response_ms,
            )
            await self.referee.submit(place.trial, play)
            await self.tell(protocol.Accepted(message.id))
        elif _can_start(await self.referee.catch_up(place.trial)):
            await self.referee.submit(place.trial, Start())
        else:
            raise RefusalError("cannot_start", "This trial starts by itself, or has started.")

    async def show(self, table: Table) -> None:
        holder = table.state.connections.get(self._seat)
        if holder == self._connection or table.state.phase == "over":
            await super().show(table)
        elif holder:
            await self._give_way()
        else:  # Another process took this one for dead.
            await super().leave()
            await self.close(protocol.CLOSE_TRY_AGAIN)

    async def _give_way(self) -> None:
        await super().leave()
        self._beating = None
        await self.tell(protocol.Replaced())
        await self.close(protocol.CLOSE_REPLACED)


class WatchConsumer(BoardConsumer):
    def find(self, token: str, number: int | None) -> Place | None:
        team = Team.objects.filter(token=token, session__demo=True).first()
        trial = team and reachable_trial(team, number)
        return Place(trial.pk, trial.number, 0) if trial else None

    def look(self, table: Table) -> View:
        return oversee(table.state)


def _can_start(table: Table) -> bool:
    return table.state.phase == "waiting" and table.state.setup.pacing.wait is None
