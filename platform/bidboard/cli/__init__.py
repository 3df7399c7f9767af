"""The `bidboard` command. Commands import what they need as they run, so that help is quick."""

import atexit
import gc
import sys

import typer

from auction_core.errors import InputError
from bidboard.cli import (
    agents,
    analysing,
    database,
    reproducing,
    serving,
    sessions,
    solving,
    studies,
    sweeping,
)
from bidboard.streams import use_utf8

app = typer.Typer(
    help="Experiments on teams that decide together while each member knows only part of the "
    "problem. Begin with: bidboard demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    serving.demo,
    serving.serve,
    serving.worker,
    serving.account,
    database.migrate,
    database.backup,
    database.restore,
    studies.check,
    studies.schema,
    sessions.launch,
    sessions.simulate,
    sessions.export,
    sessions.payments,
    sessions.delete,
    sessions.verify,
    analysing.xlsx,
    analysing.analyze,
    analysing.power,
    agents.agent,
    agents.check_agent,
    solving.solve,
    sweeping.sweep,
    reproducing.reproduce,
):
    app.command()(command)


def main() -> None:
    use_utf8()
    # Searching the modules for garbage would take a quarter of a short command's time.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="bidboard")
    except InputError as error:
        sys.exit(str(error))
