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
_LONGEST_FRAME = 2**17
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
    start_django()
    remember_address(addresses[0])

    # Importing daphne installs Twisted's reactor, so it waits until it is needed.
    from daphne.endpoints import build_endpoint_description_strings
    from daphne.server import Server, twisted_loop

    from bidboard.asgi import application
    from experiments.live.keeper import keeper

    background: list[asyncio.Task[None]] = []

    async def keep_house() -> None:
        referee = keeper().referee
        await tidy_memory(is_busy=lambda: bool(referee.rooms))

    def listening() -> None:
        # daphne pings only a silent client, so one that writes and never reads would have its
        # messages pile up for good. This way, any stalled client is dropped within 20 s.
        server.ws_factory.autoPingInterval = 5
        server.ws_factory.autoPingRestartOnAnyTraffic = False
        background.append(twisted_loop.create_task(keep_house()))
        twisted_loop.run_in_executor(None, ready, addresses)

    server = Server(
        application,
        endpoints=[f"{e}:backlog=1024" for e in build_endpoint_description_strings(host, port)],
        ready_callable=listening,
        ping_interval=math.inf,
        ping_timeout=15,
        websocket_handshake_timeout=20,
        websocket_max_message_size=_LONGEST_FRAME,
        websocket_max_frame_size=_LONGEST_FRAME,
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
