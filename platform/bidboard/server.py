"""Running daphne in this process, on an address that participants can reach."""

import asyncio
import math
import os
import socket
import sys
from collections.abc import Callable

from auction_core.errors import InputError
from bidboard.addresses import network_addresses
from bidboard.capacity import claim_capacity
from bidboard.data_folder import remember_address
from bidboard.embedded import embedded_workers
from bidboard.memory import tidy_memory
from bidboard.occupancy import occupancy
from bidboard.page_queue import PageQueue
from bidboard.startup import start_django
from bidboard.static_cache import StaticCache

_EVERYWHERE = "0.0.0.0"


def run_server(
    host: str, port: int, demo: bool, workers: int, ready: Callable[[list[str]], None]
) -> None:
    """Serve until interrupted. `ready` gets the site's addresses, the best one first."""
    _check_free(host, port)
    names = network_addresses() if host == _EVERYWHERE else [f"[{host}]" if ":" in host else host]
    own = [socket.gethostname(), f"{socket.gethostname()}.local"] if host == _EVERYWHERE else []
    os.environ["BIDBOARD_HOSTS"] = " ".join([os.environ.get("BIDBOARD_HOSTS", ""), *names, *own])
    os.environ["BIDBOARD_DEMO"] = "1" if demo else "0"
    addresses = [f"http://{name}:{port}" for name in names]
    if public := os.environ.get("BIDBOARD_URL"):
        addresses = [public.rstrip("/")]
    elif host == _EVERYWHERE:
        os.environ["BIDBOARD_URL"] = addresses[0]
    capacity = claim_capacity()
    occupancy.most = capacity.participants
    # Otherwise the database's thread waits 5 ms for each of its turns.
    sys.setswitchinterval(0.001)
    start_django()
    remember_address(addresses[0])

    # This import must come first, or daphne would install a reactor of its own.
    from bidboard.reactor import loop  # isort: skip

    from daphne.endpoints import build_endpoint_description_strings

    from bidboard import sockets
    from bidboard.asgi import application
    from bidboard.connections import ConnectionLimit
    from bidboard.graceful import GracefulServer
    from experiments.realtime.background_tasks import background_tasks

    background: list[asyncio.Task[None]] = []

    async def tidy_memory_when_idle() -> None:
        referee = background_tasks().referee
        await tidy_memory(is_busy=lambda: bool(referee.trials))

    def listening() -> None:
        sockets.configure(server.ws_factory)
        for listener in server.ports:
            ConnectionLimit(capacity.connections).apply(listener)
        background.append(loop.create_task(tidy_memory_when_idle()))
        loop.run_in_executor(None, ready, addresses)

    server = GracefulServer(
        PageQueue(StaticCache(application)),
        endpoints=[f"{e}:backlog=1024" for e in build_endpoint_description_strings(host, port)],
        ready_callable=listening,
        ping_interval=math.inf,  # `sockets.configure` arranges for pings.
    )
    with embedded_workers(workers):
        server.run()


def _check_free(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).split(" (while")[0]
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. Is bidboard running already? "
            f"If not, try another --host, or --port {port % 65535 + 1}."
        ) from None
