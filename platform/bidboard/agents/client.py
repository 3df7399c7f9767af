"""An agent in a live seat: the socket protocol's client, with reconnection."""

import math
import re
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from random import Random
from urllib.parse import urlsplit

import msgspec
from websockets.exceptions import InvalidStatus, WebSocketException
from websockets.sync.client import ClientConnection, connect
from websockets.typing import Origin

from auction_core.agents.base import Agent, as_sent, ask
from auction_core.errors import InputError
from auction_core.game.control_commands import LONGEST_MESSAGE
from auction_core.game.view import View
from bidboard.agents.loading import explain
from experiments.realtime import protocol

RECONNECT_SECONDS = 600
"""How long the client keeps trying to reach a server that has gone."""
_SILENCE_SECONDS = 3 * protocol.BEAT_SECONDS
_CHAT_SECONDS = 2
"""The least time between two of the agent's chat messages."""
_CHAT_ID = "chat-"
_RETRYABLE_CODES = ("overtaken", "late", "played", "not_your_turn", "paused")
_decode = msgspec.json.Decoder(protocol.Outgoing).decode
_encode = msgspec.json.Encoder(decimal_format="string").encode


class _GoneError(Exception):
    """The seat is no longer this agent's."""


class Client:
    def __init__(self, link: str, agent: Agent, say: Callable[[str], object]) -> None:
        url = urlsplit(link.strip())
        token = re.fullmatch(r"/play/(\w+)/?", url.path)
        if url.scheme not in ("http", "https") or not token:
            raise InputError(
                f"{link[:80]} is not a personal link. Use one that ends in /play/…/, from "
                "`bidboard launch` or the console's Links page."
            )
        self._origin, self._token = Origin(f"{url.scheme}://{url.netloc}"), token[1]
        self._agent, self._say, self._tab = agent, say, secrets.token_hex(8)
        self._unanswered: protocol.MoveMessage | None = None
        self._given_up: set[tuple[int, str, int]] = set()
        self._key = 0, "", 0
        """The round, phase and line of the latest move."""
        self._has_connected = False
        self._news: object = None
        """What the view had told when the agent was last asked for a chat message."""
        self._said_at = -math.inf

    def run(self) -> None:
        """Play until the team's last trial is over."""
        try:
            self._await_seat()
            last = 0
            while (number := self._play(last)) > last:
                last = number
        except _GoneError as reason:
            self._say(str(reason))

    def _await_seat(self) -> None:
        for _, messages in self._messages(lambda: f"journey/{self._token}/?actor=agent"):
            if statuses := [m.status for m in messages if isinstance(m, protocol.StatusMessage)]:
                if "seated" in statuses:
                    return
                self._say("Waiting in the lobby.")

    def _play(self, last: int) -> int:
        """Play the team's current trial, and return its number."""
        view, number = None, 0

        def path() -> str:
            again = f"&resume=1&trial={number}" if number else ""
            return f"play/{self._token}/?tab={self._tab}{again}"

        self._unanswered, self._given_up = None, set()
        for socket, messages in self._messages(path):
            for message in messages:
                if isinstance(message, protocol.ViewMessage):
                    view, number = message.view, message.trial
                elif isinstance(message, protocol.Accepted | protocol.Refused):
                    self._handle_reply(message)
            if view and view.ending:
                if number > last:
                    self._say(f"Trial {number} is over: {view.ending}.")
                break
            if view and not (view.paused or self._unanswered):
                self._move(socket, view)
                self._talk(socket, view)
        return number

    def _move(self, socket: ClientConnection, view: View) -> None:
        asked = view.probe is not None or view.releasable is not None or view.must_read
        for turn in [None] if asked else view.turns:
            if (key := (view.round, view.phase, turn.bidder if turn else 0)) in self._given_up:
                continue
            try:
                move = as_sent(ask(self._agent, view, turn, self._tab))
            except Exception as error:
                self._say(f"The agent crashed, so its time will run out. {explain(error)}")
                self._given_up.add(key)
                continue
            self._unanswered, self._key = (
                protocol.MoveMessage(secrets.token_hex(8), view.round, move),
                key,
            )
            with suppress(WebSocketException):  # It is sent again on reconnecting.
                socket.send(_encode(self._unanswered), text=True)
            return

    def _talk(self, socket: ClientConnection, view: View) -> None:
        """Ask the agent for a message, once for each round and for each message of a teammate."""
        heard = [message for message in view.chat if message.seat != view.seat]
        news = view.round, len(heard), heard[-1:]
        is_open = (
            view.settings.chat and view.round and time.monotonic() > self._said_at + _CHAT_SECONDS
        )
        if not is_open or news == self._news:
            return
        self._news = news
        try:
            text = self._agent.chat_message(view, Random(f"{self._tab}/{news}"))
        except Exception as error:
            self._say(f"The agent crashed, so it writes nothing. {explain(error)}")
            return
        if text:
            self._said_at = time.monotonic()
            message = protocol.SayMessage(
                f"{_CHAT_ID}{secrets.token_hex(8)}", str(text)[:LONGEST_MESSAGE]
            )
            with suppress(WebSocketException):
                socket.send(_encode(message), text=True)

    def _handle_reply(self, answer: protocol.Accepted | protocol.Refused) -> None:
        if answer.id and answer.id.startswith(_CHAT_ID):
            if isinstance(answer, protocol.Refused):
                self._say(f"A chat message was refused. {answer.reason}")
            return
        self._unanswered = None
        if not isinstance(answer, protocol.Refused):
            return
        if answer.code == "too_fast":
            time.sleep(1)
        elif answer.code not in _RETRYABLE_CODES:
            self._say(f"A move was refused, so its time will run out. {answer.reason}")
            self._given_up.add(self._key)

    def _messages(
        self, path: Callable[[], str]
    ) -> Iterator[tuple[ClientConnection, list[protocol.Outgoing]]]:
        """Yield the socket with each batch of messages, and reconnect whenever it is lost."""
        lost_at = None
        while True:
            address = f"ws{self._origin.removeprefix('http')}/ws/v1/{path()}"
            try:
                with connect(address, origin=self._origin, max_queue=None, max_size=None) as socket:
                    self._has_connected, lost_at = True, None
                    if self._unanswered:
                        socket.send(_encode(self._unanswered), text=True)
                    while True:
                        yield socket, _arrived(socket)
            except (OSError, WebSocketException) as error:
                if isinstance(error, InvalidStatus) and error.response.status_code == 403:
                    raise InputError(f"{self._origin} does not know this link. Check it.") from None
                if not self._has_connected or (
                    lost_at and time.monotonic() - lost_at > RECONNECT_SECONDS
                ):
                    raise InputError(f"{self._origin} cannot be reached: {error}.") from None
                if lost_at is None:
                    self._say("The connection is lost. Reconnecting…")
                lost_at = lost_at or time.monotonic()
                time.sleep(0.5)


def _arrived(socket: ClientConnection) -> list[protocol.Outgoing]:
    """Return all messages that have arrived, so that a slow agent is never shown an old board."""
    messages: list[protocol.Outgoing] = []
    while True:
        try:
            text = socket.recv(0 if messages else _SILENCE_SECONDS)
        except TimeoutError:
            if messages:
                return messages
            raise
        with suppress(msgspec.ValidationError):  # A newer server may have more kinds of message.
            messages.append(message := _decode(text))
            if isinstance(message, protocol.Replaced):
                raise _GoneError("Another connection has taken the seat.")
            if isinstance(message, protocol.StatusMessage) and message.status == "released":
                raise _GoneError("The session has released this seat.")
