"""Running daphne in this process, on an address that participants can reach."""

import asyncio
import ipaddress
import math
import os
import socket
import sys
from collections.abc import Callable

import ifaddr

from auction_core.errors import InputError
from bidboard.data_folder import remember_address
from bidboard.embedded import embedded_workers
from bidboard.memory import tidy_memory
from bidboard.startup import start_django

_EVERYWHERE = "0.0.0.0"
_MOST_FILES = 10_240
"""The most that every macOS allows."""


def run_server(
    host: str, port: int, demo: bool, workers: int, ready: Callable[[list[str]], None]
) -> None:
    """Serve until interrupted. `ready` gets the site's addresses, the best one first."""
    _check_free(host, port)
    names = _network_addresses() if host == _EVERYWHERE else [f"[{host}]" if ":" in host else host]
    own = [socket.gethostname(), f"{socket.gethostname()}.local"] if host == _EVERYWHERE else []
    os.environ["BIDBOARD_HOSTS"] = " ".join([os.environ.get("BIDBOARD_HOSTS", ""), *names, *own])
    os.environ["BIDBOARD_DEMO"] = "1" if demo else "0"
    addresses = [f"http://{name}:{port}" for name in names]
    if public := os.environ.get("BIDBOARD_URL"):
        addresses = [public.rstrip("/")]
    elif host == _EVERYWHERE:
        os.environ["BIDBOARD_URL"] = addresses[0]
    _allow_many_sockets()
    sys.setswitchinterval(0.001)  # Or the database's thread waits 5 ms for each of its turns.
    start_django()
    remember_address(addresses[0])

    # First of all, or daphne would install a reactor of its own.
    from bidboard.reactor import loop  # isort: skip

    from daphne.endpoints import build_endpoint_description_strings

    from bidboard import sockets
    from bidboard.asgi import application
    from bidboard.graceful import GracefulServer
    from experiments.realtime.background_tasks import background_tasks

    background: list[asyncio.Task[None]] = []

    async def keep_house() -> None:
        referee = background_tasks().referee
        await tidy_memory(is_busy=lambda: bool(referee.trials))

    def listening() -> None:
        sockets.configure(server.ws_factory)
        background.append(loop.create_task(keep_house()))
        loop.run_in_executor(None, ready, addresses)

    server = GracefulServer(
        application,
        endpoints=[f"{e}:backlog=1024" for e in build_endpoint_description_strings(host, port)],
        ready_callable=listening,
        ping_interval=math.inf,  # `sockets.configure` arranges for pings.
    )
    with embedded_workers(workers):
        server.run()


def _allow_many_sockets() -> None:
    """Each socket is an open file, of which macOS allows 256 by default, and Linux 1,024."""
    if sys.platform == "win32":
        return
    import resource

    now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_FILES if most == resource.RLIM_INFINITY else min(most, _MOST_FILES)
    if 0 <= now < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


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


def _network_addresses() -> list[str]:
    """This machine's IPv4 addresses, with those that other machines can use first."""
    found = [
        ipaddress.IPv4Address(ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if ip.is_IPv4
    ]
    usable = [address for address in found if not address.is_link_local]
    return [str(address) for address in sorted(usable, key=lambda address: address.is_loopback)]
