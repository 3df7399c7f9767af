"""The commands that look after the database."""

from pathlib import Path
from typing import Annotated

import typer

from bidboard.cli.working import busy


def migrate() -> None:
    """Bring the database up to date, and stop. Other commands do so as they start."""
    from bidboard.startup import start_django

    with busy("Updating the database"):
        start_django()
    print("The database is up to date.")


def backup(file: Annotated[Path, typer.Argument(help="A new file for the copy.")]) -> None:
    """Copy the SQLite database and all uploads to one file. People can go on playing meanwhile."""
    from bidboard.backups import back_up

    with busy("Copying"):
        sessions = back_up(file)
    print(f"Sessions copied to {file}: {sessions}. It holds personal data, so keep it safe.")


def restore(file: Annotated[Path, typer.Argument(help="A file from bidboard backup.")]) -> None:
    """Fill a new data folder from a backup."""
    from bidboard import backups
    from bidboard.data_folder import data_folder

    with busy("Restoring"):
        sessions = backups.restore(file)
    print(f"Sessions restored to {data_folder()}: {sessions}.")
