"""Answering repeated requests for static files from memory.

A browser asks for about twenty small files with each board. Django starts two threads for each of
them, which together takes longer than the page itself, and much longer on Windows.
"""

from typing import Any

from bidboard.page_queue import Application

_MOST_ANSWERS = 500
_DECIDING_HEADERS = {
    *(b"host", b"x-forwarded-proto", b"accept-encoding"),
    *(b"if-none-match", b"if-modified-since", b"range", b"if-range"),
}
"""The request's headers on which the answer can depend."""


class StaticCache:
    """ASGI middleware that repeats Django's own answer, so that all its headers are the same."""

    def __init__(self, application: Application) -> None:
        self._application = application
        self._answers: dict[object, list[Any]] = {}

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope.get("method") != "GET" or not scope["path"].startswith("/static/"):
            return await self._application(scope, receive, send)
        key = (scope["path"], *(pair for pair in scope["headers"] if pair[0] in _DECIDING_HEADERS))
        if known := self._answers.get(key):
            for message in known:
                await send(message)
            return None
        messages: list[Any] = []

        async def record(message: Any) -> None:
            messages.append(message)
            is_last = message["type"] == "http.response.body" and not message.get("more_body")
            if is_last and messages[0]["status"] in (200, 304):
                if len(self._answers) >= _MOST_ANSWERS:
                    self._answers.clear()
                self._answers[key] = messages
            await send(message)

        return await self._application(scope, receive, record)
