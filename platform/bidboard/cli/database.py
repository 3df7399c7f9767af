"""The commands that look after the database."""

from pathlib import Path
from typing import Annotated

import typer


def migrate() -> None:
    """Bring the database up to date, and stop. Other commands do so as they start."""
    from bidboard.startup import start_django

    start_django()
    print("The database is up to date.")


def backup(file: Annotated[Path, typer.Argument(help="A new file for the copy.")]) -> None:
    """Copy the SQLite database and all uploads to one file. People can go on playing meanwhile."""
    from bidboard.backups import back_up

    print(f"Sessions copied to {file}: {back_up(file)}. It holds personal data, so keep it safe.")


def restore(file: Annotated[Path, typer.Argument(help="A file from bidboard backup.")]) -> None:
    """Fill a new data folder from a backup."""
    from bidboard import backups
    from bidboard.data_folder import data_folder

    print(f"Sessions restored to {data_folder()}: {backups.restore(file)}.")
