"""The sockets: one for a seat, one for watching a team, and one for the pages between trials."""

import asyncio
import logging
import re
import secrets
import time
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl

from autobahn.exception import Disconnected
from channels.consumer import get_handler_name
from channels.exceptions import StopConsumer
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import Error as DatabaseError

from auction_core.game.commands import (
    Actor,
    Command,
    Cover,
    Join,
    Leave,
    MarkActive,
    Play,
    RefusalError,
    Say,
    Start,
    Wake,
)
from auction_core.game.view import View
from experiments.realtime import admission, protocol, rate_limit, silence
from experiments.realtime.admission import Admission, Destination
from experiments.realtime.attendance import ConnectedParticipant
from experiments.realtime.background_tasks import background_tasks
from experiments.trials.connections import Connection
from experiments.trials.snapshot import TrialSnapshot

logger = logging.getLogger(__name__)


class Consumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    """What all sockets share: a heartbeat, a rate limit, and what to do when the database fails."""

    sent = 0
    guest: ConnectedParticipant | None = None
    _heartbeat_task: asyncio.Task[None] | None = None
    _is_blocked = False

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        self.referee, self.attendance = background_tasks().referee, background_tasks().attendance
        self.rate_limits = background_tasks().rate_limits
        self.token: str = scope["url_route"]["kwargs"]["token"]
        self.query = dict(parse_qsl(scope["query_string"].decode("latin-1")))
        self.scope, self.base_send = scope, send
        self._silence = silence.Silence()
        # This loop replaces that of Channels, which for each message starts a task and switches to
        # a thread to close database connections that this class never opens. Both cost throughput.
        # The referee tells each socket directly, so no socket needs a channel of its own.
        try:
            with suppress(StopConsumer):
                while True:
                    await self.dispatch(await receive())
        finally:
            self.stop_heartbeat()
            await self.leave()

    async def dispatch(self, message: dict[str, Any]) -> None:
        # The client's next message waits meanwhile, which is not silence.
        self._silence.is_suspended = True
        try:
            if message["type"] == "websocket.disconnect" or await self._check_rate_limit(message):
                await getattr(self, get_handler_name(message))(message)
        except DatabaseError as error:
            # Nothing was acknowledged, so the client reconnects and sends its move again.
            logger.error("The database failed: %s", error)
            await self.close(protocol.CLOSE_TRY_AGAIN)
        finally:
            self._silence.end()

    async def _check_rate_limit(self, message: dict[str, Any]) -> bool:
        """Charge a connection or a message to the link's rate limit, and return whether it fits."""
        if self._is_blocked:
            return False
        left, connecting = self.rate_limits.left(self.token), message["type"] == "websocket.connect"
        if left <= -rate_limit.BURST or (connecting and left <= 0):
            self._is_blocked = True
            self.stop_heartbeat()
            if connecting:
                await self.accept()  # A refused handshake would say that the link is wrong.
            await self.close(protocol.CLOSE_TOO_FAST)
            return False
        self.rate_limits.charge(
            self.token, rate_limit.CONNECTION if connecting else rate_limit.MESSAGE
        )
        if left <= 0:
            reason = "Too many messages. Wait a few seconds, and send it again."
            await self.tell(
                protocol.Refused(protocol.command_id(message.get("text")), "too_fast", reason)
            )
        return left > 0

    async def tell(self, message: protocol.Outgoing) -> None:
        self._told_at = time.monotonic()
        # daphne says that a socket has closed only a moment after it refuses to send on it.
        with suppress(Disconnected):
            await self.base_send({"type": "websocket.send", "text": protocol.write(message)})

    async def hear(self, status: protocol.StatusMessage) -> None:
        await self.tell(status)

    async def leave(self) -> None:
        """Clean up after the socket has closed."""

    async def hang_up(self) -> None:
        """Close the socket. A page that still runs connects again."""
        self.stop_heartbeat()
        await self.close(protocol.CLOSE_TRY_AGAIN)

    async def close_as_unresponsive(self) -> None:
        """Close the socket of a page that has stopped answering beats.

        Its person counts as absent.
        """
        self.attendance.mark_silent(self)
        await self.hang_up()

    def start_beating(self) -> None:
        if self.guest:
            self.attendance.add(self, self.guest)
        self._heartbeat_task = asyncio.create_task(self._beat())

    def stop_heartbeat(self) -> None:
        self.attendance.remove(self)
        if self._heartbeat_task and self._heartbeat_task is not asyncio.current_task():
            self._heartbeat_task.cancel()
        self._heartbeat_task = None

    async def _beat(self) -> None:
        self._told_at = time.monotonic()
        # Only a client that has promised to answer beats can be taken for frozen.
        patience = self.guest.patience if self.guest and self.query.get("beats") == "1" else None
        while True:
            until_beat = self._told_at + protocol.BEAT_SECONDS - time.monotonic()
            await asyncio.sleep(min(until_beat, silence.LOOK_SECONDS) if patience else until_beat)
            silent = self._silence.seconds() if patience else 0
            if patience and silent >= patience.total_seconds():
                await self.close_as_unresponsive()
                return
            if max(time.monotonic() - self._told_at, silent) >= protocol.BEAT_SECONDS:
                await self.tell(protocol.Beat(self.sent, self.referee.now()))


class StatusConsumer(Consumer):
    """The socket of the pages between trials, which ignores incoming messages.

    It keeps the participant marked as present, and sends their status and the experimenter's
    messages.
    """

    async def connect(self) -> None:
        if self.query.get("actor") == "agent":
            await self.referee.database.run(admission.hand_to_agent, self.token)
        self.guest = await self.referee.database.run(admission.find_guest, self.token)
        if not self.guest:
            await self.close()
            return
        await self.accept()
        self.start_beating()


class BoardConsumer(Consumer):
    """Follows one trial, and sends its view whenever the log has grown."""

    destination: Destination | None = None
    actor: Actor = "human"
    missed_in_a_row = 0
    _shown: View | None = None
    """The latest view, if the client takes updates to it."""

    def find(self, number: int | None) -> Admission:
        raise NotImplementedError

    async def arrive(self, destination: Destination) -> bool:
        """Prepare a newly accepted socket, and return whether it may stay open."""
        return True

    async def act(self, destination: Destination, message: protocol.Incoming) -> None:
        raise RefusalError("no_seat", "You are watching, and hold no seat.")

    async def connect(self) -> None:
        number, found = self.query.get("trial"), Admission(None, None)
        if number is None or re.fullmatch(r"[0-9]{1,6}", number):
            found = await self.referee.database.run(self.find, int(number) if number else None)
        if found.released:
            await self.accept()
            await self.tell(protocol.StatusMessage("released", ()))
        if found.destination is None:
            await self.close()
            return
        self.guest, self.destination, self.actor = found.guest, found.destination, found.actor
        self.missed_in_a_row = found.missed_in_a_row
        await self.accept()
        if await self.arrive(self.destination):
            self.start_beating()
            await self.referee.follow(self.destination.trial, self)

    def stop_heartbeat(self) -> None:
        super().stop_heartbeat()
        if self.destination:
            self.referee.unfollow(self.destination.trial, self)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self.destination is None or self._heartbeat_task is None:
            return
        try:
            message = protocol.read(text_data)
            if isinstance(message, protocol.SyncMessage):
                self.sent, self._shown = 0, None
                await self.referee.catch_up(self.destination.trial)
            elif not isinstance(message, protocol.BeatMessage):
                await self.act(self.destination, message)
        except RefusalError as refusal:
            command_id = protocol.command_id(text_data)
            await self.tell(protocol.Refused(command_id, refusal.code, refusal.reason))

    async def show(self, snapshot: TrialSnapshot) -> None:
        if self.destination is None:
            return
        _, number, seat = self.destination
        if snapshot.seq_for(seat) <= self.sent:
            return
        message, shown = (
            protocol.view_message(snapshot, number, seat, self.referee.now()),
            self._shown,
        )
        self.sent = message.seq
        self._shown = message.view if self.query.get("updates") == "1" else None
        await self.tell(protocol.update_since(shown, message) if shown else message)

    async def hear(self, status: protocol.StatusMessage) -> None:
        if status.messages or status.status == "released":
            await self.tell(status)


class SeatConsumer(BoardConsumer):
    _seat = 0
    _connection: str | None = None
    _is_idle = False

    def find(self, number: int | None) -> Admission:
        return admission.find_seat(self.token, number)

    async def arrive(self, destination: Destination) -> bool:
        tab, self._seat = self.query.get("tab", ""), destination.seat or 0
        tab = tab if re.fullmatch(r"[A-Za-z0-9]{1,32}", tab) else secrets.token_hex(4)
        holder = (await self.referee.catch_up(destination.trial)).state.connections.get(self._seat)
        # A page that merely reconnects must not take the seat back from a newer one.
        if self.query.get("resume") == "1" and holder and Connection.parse(holder).tab != tab:
            await self._close_as_replaced()
            return False
        self._connection = str(Connection.new(self.referee.name, tab))
        join = Join(self._seat, self._connection, self.actor, self.missed_in_a_row)
        await self.referee.submit(destination.trial, join)
        return True

    async def close_as_unresponsive(self) -> None:
        """Let an agent stand in at once, because the silence has used up the grace period."""
        await super().close_as_unresponsive()
        await self.leave()
        if self.destination:
            with suppress(DatabaseError):  # Then the agent stands in after the grace period.
                await self.referee.submit(self.destination.trial, Cover(self._seat))

    async def leave(self) -> None:
        if self.destination and self._connection:
            try:
                await self.referee.depart(
                    self.destination.trial, Leave(self._seat, self._connection)
                )
            except DatabaseError as error:
                logger.error("The database failed: %s", error)

    async def act(self, destination: Destination, message: protocol.Incoming) -> None:
        command: Command
        if self._is_idle and not isinstance(message, protocol.HereMessage):
            # Any action shows that the person is back, even from a client without that question.
            await self.referee.submit(destination.trial, MarkActive(self._seat))
        match message:
            case protocol.HereMessage(id):
                command = MarkActive(self._seat)
            case protocol.WakeMessage(id, bidder):
                command = Wake(self._seat, bidder)
            case protocol.MoveMessage(id, round, move, response_ms):
                command = Play(self._seat, round, move, self.actor, "choice", id, response_ms)
            case protocol.SayMessage(id, text):
                command = Say(self._seat, text, id)
                self.rate_limits.charge(self.token, rate_limit.CHAT - rate_limit.MESSAGE)
            case _:
                if not protocol.can_start(await self.referee.catch_up(destination.trial)):
                    raise RefusalError(
                        "cannot_start", "This trial starts by itself, or has started."
                    )
                await self.referee.submit(destination.trial, Start())
                return
        before = self.sent
        await self.referee.submit(destination.trial, command)
        # An accepted move is free, unless it was a repeat.
        if isinstance(command, Play) and self.sent > before:
            self.rate_limits.charge(self.token, -rate_limit.MESSAGE)
        await self.tell(protocol.Accepted(id))

    async def show(self, snapshot: TrialSnapshot) -> None:
        holder = snapshot.state.connections.get(self._seat)
        self._is_idle = self._seat in snapshot.state.idle
        if holder == self._connection or snapshot.state.phase == "over":
            await super().show(snapshot)
        elif holder:
            await self._close_as_replaced()
        else:  # The experimenter gave the seat to an agent, or this process was taken for dead.
            await self.hang_up()

    async def _close_as_replaced(self) -> None:
        self.stop_heartbeat()
        await self.tell(protocol.Replaced())
        await self.close(protocol.CLOSE_REPLACED)


class WatchConsumer(BoardConsumer):
    def find(self, number: int | None) -> Admission:
        return admission.admit_spectator(self.token, number, self.scope["user"].is_authenticated)
