"""Working on only a few requests for pages at a time, while the others wait their turn.

Django gives each request a thread and a database connection. When a whole lab arrives at once,
hundreds of them compete for the processor and for SQLite's lock, and the games under way stop.
"""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

_AT_ONCE = 4
Application = Callable[[Any, Any, Any], Awaitable[None]]


class PageQueue:
    """ASGI middleware. Static files have a queue of their own, since they need no database."""

    def __init__(self, application: Application) -> None:
        self._application = application
        self._pages, self._files = asyncio.Semaphore(_AT_ONCE), asyncio.Semaphore(_AT_ONCE)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] != "http" or scope["path"] == "/health/":
            return await self._application(scope, receive, send)
        turns = self._files if scope["path"].startswith("/static/") else self._pages
        await turns.acquire()
        has_turn = True

        def end_turn() -> None:
            nonlocal has_turn
            if has_turn:
                has_turn = False
                turns.release()

        async def answer(message: Any) -> None:
            end_turn()  # The work is done once the answer begins. A long download holds nobody up.
            await send(message)

        try:
            return await self._application(scope, receive, answer)
        finally:
            end_turn()
