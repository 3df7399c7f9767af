"""The ASGI application, which serves pages and sockets and starts the background tasks."""

import os
from contextlib import suppress
from typing import Any

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application
from django.db import Error as DatabaseError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bidboard.settings")
_pages = get_asgi_application()

# These need Django to be set up.
import bidboard.celery  # noqa: E402, F401
from experiments.realtime.background_tasks import background_tasks  # noqa: E402
from experiments.realtime.routing import sockets  # noqa: E402

_router = ProtocolTypeRouter({"http": _pages, "websocket": sockets})


async def application(scope: Any, receive: Any, send: Any) -> None:
    # daphne has no start-up hook, so under plain `daphne` the first request starts the tasks.
    heartbeat = background_tasks().referee.heartbeat
    if scope.get("method") == "POST":
        # A form may be the first thing to arrive after a laptop's sleep. The jump in time must be
        # accounted for before the form's events are logged.
        with suppress(DatabaseError):
            await heartbeat.now()
    await _router(scope, receive, send)
