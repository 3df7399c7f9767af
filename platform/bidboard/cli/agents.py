"""The commands for agents of one's own."""

from typing import Annotated

import typer

from auction_core.errors import InputError
from bidboard.cli.output import counted
from bidboard.cli.working import busy


def agent(
    link: Annotated[str, typer.Argument(help="A personal link, as a participant would get.")],
    own: Annotated[
        str,
        typer.Option("--agent", metavar="FILE.py[:CLASS]|KIND", help="Yours, or a built-in one."),
    ] = "ideal",
) -> None:
    """Put an agent in a live seat, from any machine."""
    from bidboard.agents.client import Client
    from bidboard.agents.loading import load_agent

    Client(link, load_agent(own)(), print).run()


def check_agent(own: Annotated[str, typer.Argument(metavar="FILE.py[:CLASS]")]) -> None:
    """Test that your agent plays legally in every kind of seat and game."""
    from bidboard.agents import conformance
    from bidboard.agents.loading import explain, load_agent

    try:
        with busy("Playing test games"):
            moves = conformance.check_agent(load_agent(own))
    except AssertionError as failure:
        cause = f" {explain(failure.__cause__)}" if failure.__cause__ else ""
        raise InputError(f"{failure}{cause}") from None
    print(f"The agent made {counted(moves, 'move')}, all legal, and repeats from its seed.")
