"""Telling other processes that a trial has moved on. A lost hint only delays them."""

import asyncio
from collections.abc import AsyncIterator

from channels.layers import get_channel_layer

_GROUP = "trials"
_REJOIN_SECONDS = 3600
"""The time after which a process joins the group again. A layer forgets members after a day."""


class Hints:
    """Sends and receives hints on one channel per process. Local sockets are told directly."""

    def __init__(self) -> None:
        self._layer = get_channel_layer()
        self._unsent: dict[int, int] = {}
        self._news = asyncio.Event()

    def announce(self, trial: int, seq: int) -> None:
        """Queue a hint. This never waits, because a move must not depend on the channel layer."""
        self._unsent[trial] = seq
        self._news.set()

    async def send(self) -> None:
        """Wait for news, and send all of it as one message."""
        await self._news.wait()
        self._news.clear()
        trials, self._unsent = list(self._unsent.items()), {}
        await self._layer.group_send(_GROUP, {"type": "trials.moved", "trials": trials})

    async def receive(self) -> AsyncIterator[tuple[int, int]]:
        """Yield the trial and seq of each hint, until it is time to join the group again."""
        channel = await self._layer.new_channel()
        await self._layer.group_add(_GROUP, channel)
        until = asyncio.get_running_loop().time() + _REJOIN_SECONDS
        try:
            while True:
                try:
                    async with asyncio.timeout_at(until):
                        message = await self._layer.receive(channel)
                except TimeoutError:
                    return
                for trial, seq in message["trials"]:
                    yield trial, seq
        finally:
            await self._layer.group_discard(_GROUP, channel)
