"""The commands that run a site."""

import os
from functools import partial
from typing import Annotated

import typer

from bidboard.cli.output import remark

_NETWORK_DRIVE = (
    "The data folder is on a network drive. Play is slower there, and stops if the drive is lost. "
    "Never use the folder from two computers at once. Before a real session, move it to this "
    "computer's own disk, and set BIDBOARD_DATA to its new place."
)

Host = Annotated[str, typer.Option(help="Use 0.0.0.0 to let other devices on your network in.")]
Port = Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")]


def demo(
    port: Port = 8000,
    host: Host = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the home page in a browser.")] = True,
) -> None:
    """Start everything, ready to play. Any visitor can start a game."""
    import threading
    import webbrowser

    from bidboard.server import run_server

    def ready(addresses: list[str]) -> None:
        _announce("The bidboard demo", addresses)
        if browser:
            threading.Thread(target=webbrowser.open, args=addresses[:1], daemon=True).start()

    run_server(host, port, demo=True, workers=1, ready=ready)


def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    workers: Annotated[
        int | None,
        typer.Option(min=0, max=64, help="Workers to start. Default: 1, or 0 with REDIS_URL."),
    ] = None,
) -> None:
    """Serve the sessions that you launch, in a lab or on a server."""
    from bidboard.server import run_server

    workers = int(not os.environ.get("REDIS_URL")) if workers is None else workers
    run_server(host, port, demo=False, workers=workers, ready=partial(_announce, "bidboard"))


def worker() -> None:
    """Do jobs for a site, beside any number of other workers."""
    from bidboard.data_folder import data_folder
    from bidboard.worker import run_worker

    print(f"Data folder: {data_folder()}")
    print("Waiting for jobs. Press Ctrl+C to stop: another worker redoes the part under way.")
    run_worker(embedded=False)


def account() -> None:
    """Print a one-time link that makes an experimenter's account, or resets its password."""
    from bidboard.data_folder import public_address
    from bidboard.startup import start_django

    start_django()
    from experiments.console.accounts import invite

    print(public_address() + invite())


def _announce(what: str, addresses: list[str]) -> None:
    from django.conf import settings

    from bidboard.data_folder import data_folder
    from experiments.console.accounts import has_accounts, invite

    print(f"Data folder: {data_folder()}")
    if settings.BIDBOARD_ON_NETWORK_DRIVE:
        remark([_NETWORK_DRIVE], "Warning: ")
    print(f"{what} is running at {' and '.join(f'{address}/' for address in addresses)}")
    if has_accounts():
        print(f"The experimenter's console is at {addresses[0]}/console/")
    elif addresses[0].startswith("https://"):  # On a public server, this output goes into a log.
        print("For a link that makes your experimenter's account, run: bidboard account")
    else:
        print(f"Make your experimenter's account with this one-time link: {addresses[0]}{invite()}")
    print("Press Ctrl+C to stop. Games go on from where they were when you start it again.")
