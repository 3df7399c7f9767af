"""A daphne server that answers the requests it has taken before it stops."""

import asyncio
from typing import Any

from daphne.http_protocol import WebRequest
from daphne.server import Server
from twisted.internet.defer import Deferred

_DRAIN_TIMEOUT_SECONDS = 3


class GracefulServer(Server):  # type: ignore[misc]
    _stopping = False
    ports: tuple[Any, ...] = ()

    def listen_success(self, port: Any) -> None:
        super().listen_success(port)
        self.ports += (port,)

    def create_application(self, protocol: Any, scope: Any) -> Any:
        if self._stopping:
            return asyncio.Queue()  # Nothing reads this queue, as if the server had stopped.
        return super().create_application(protocol, scope)

    def kill_all_applications(self) -> Deferred[None]:
        self._stopping = True
        return Deferred.fromFuture(asyncio.ensure_future(self._wind_down()))

    async def _wind_down(self) -> None:
        """Let pages finish, and then close the sockets.

        Sockets go last, or their people's seats would be empty while the clocks still run.
        """
        pages = [task for client, task in self._running() if isinstance(client, WebRequest)]
        if pages:
            await asyncio.wait(pages, timeout=_DRAIN_TIMEOUT_SECONDS)
        running = self._running()
        for client, task in running:
            if isinstance(client, WebRequest):
                # Django's handler, if it is cancelled, abandons the tasks that it has started.
                client.send_disconnect()
            else:
                task.cancel()
        await asyncio.gather(*(task for _, task in running), return_exceptions=True)

    def _running(self) -> list[tuple[Any, asyncio.Task[None]]]:
        return [
            (client, task)
            for client, details in self.connections.items()
            if (task := details.get("application_instance")) and not task.done()
        ]
