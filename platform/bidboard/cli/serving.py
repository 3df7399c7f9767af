"""The commands that run a server."""

from typing import Annotated

import typer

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

    run_server(host, port, demo=True, ready=ready)


def serve(host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Serve the sessions that you launch, in a lab or on a server."""
    from bidboard.server import run_server

    run_server(host, port, demo=False, ready=lambda addresses: _announce("bidboard", addresses))


def _announce(what: str, addresses: list[str]) -> None:
    from bidboard.data_folder import data_folder

    print(f"Data folder: {data_folder()}")
    print(f"{what} is running at {' and '.join(f'{address}/' for address in addresses)}")
    print("Press Ctrl+C to stop. Games go on from where they were when you start it again.")
