"""The process that talks to model servers, with a thread for each call under way.

The client is slow to import and does much work for each call. In the web process, it would hold
the interpreter's lock while people wait for their moves.
"""

import itertools
import multiprocessing
import threading
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from experiments.agent_runner.processes import prepare_child
from experiments.language_models.completions import ModelReply, complete

_NO_REPLY = ModelReply("unreachable")


class ModelProcess:
    """The process starts when it is first needed, and again if it has died."""

    def __init__(self) -> None:
        self._lock, self._numbers = threading.Lock(), itertools.count()
        self._pipe: Connection | None = None
        self._waiting: dict[int, Future[ModelReply]] = {}

    def complete(self, *arguments: Any) -> ModelReply:
        """Call `completions.complete` in the process, and wait. Many threads may do so at once."""
        reply = Future[ModelReply]()
        with self._lock:
            self._pipe = self._pipe or self._start()
            self._waiting[number := next(self._numbers)] = reply
            with suppress(OSError):  # The listener sees that the process has died, and answers.
                self._pipe.send((number, arguments))
        return reply.result()

    def _start(self) -> Connection:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        with theirs:
            context.Process(target=_serve, args=[theirs], name="models", daemon=True).start()
        threading.Thread(target=self._listen, args=[ours], daemon=True).start()
        return ours

    def _listen(self, pipe: Connection) -> None:
        with suppress(EOFError, OSError):
            while True:
                number, reply = pipe.recv()
                self._waiting.pop(number).set_result(reply)
        with self._lock, pipe:
            self._pipe = None
            while self._waiting:
                self._waiting.popitem()[1].set_result(_NO_REPLY)


def _serve(pipe: Connection) -> None:
    prepare_child()
    sending = threading.Lock()

    def answer(number: int, arguments: tuple[Any, ...]) -> None:
        reply = _NO_REPLY
        try:
            reply = complete(*arguments)
        finally:
            with sending, suppress(OSError):
                pipe.send((number, reply))

    with suppress(EOFError, OSError):
        while True:
            threading.Thread(target=answer, args=pipe.recv(), daemon=True).start()
