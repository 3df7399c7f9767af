"""Copying the SQLite database to one file and back. A copy appears whole or not at all."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from auction_core.errors import InputError
from bidboard.data_folder import DATABASE, data_folder, setup_lock


def back_up(file: Path) -> int:
    """Copy the database, even during play, and return the number of sessions in the copy."""
    database = _database()
    if not database.exists():
        raise InputError(
            f"{database.parent}: has no database. Run this where you run bidboard serve, "
            "or set BIDBOARD_DATA."
        )
    if file.exists():
        raise InputError(f"{file}: exists already. Name a new file.")
    return _copy(database, file)


def restore(file: Path) -> int:
    """Restore a backup. An existing database is never replaced, as it may hold newer data."""
    database = _database()
    if not file.is_file():
        raise InputError(f"{file}: is not there. Name a file that bidboard backup wrote.")
    with setup_lock():
        if any(database.parent.glob(f"{DATABASE}*")):
            raise InputError(
                f"{database.parent}: has a database already. Stop the server and rename that "
                "folder, or set BIDBOARD_DATA to a new one."
            )
        return _copy(file, database)


def _database() -> Path:
    if os.environ.get("DATABASE_URL"):
        raise InputError(
            "This site is on PostgreSQL. Use pg_dump and pg_restore, as docs/deployment.md shows."
        )
    return data_folder() / DATABASE


def _copy(source: Path, target: Path) -> int:
    try:
        with TemporaryDirectory(prefix=".bidboard-draft-", dir=target.parent) as scratch:
            (draft := Path(scratch, DATABASE)).touch(mode=0o600)
            with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(draft)) as new:
                new.execute("PRAGMA fullfsync=ON")  # Otherwise a power cut may lose it on macOS.
                old.backup(new)
                new.execute("PRAGMA journal_mode=DELETE")  # This makes the copy a single file.
                if (fault := new.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
                    raise sqlite3.DatabaseError(fault)
                sessions = new.execute("SELECT count(*) FROM experiments_session").fetchone()[0]
            draft.rename(target)
    except OSError as error:
        raise InputError(
            f"{target}: cannot be written: {error.strerror}. Name another place."
        ) from None
    except sqlite3.Error as error:
        raise InputError(
            f"{source}: cannot be copied: {error}. Check that it is a whole bidboard database, "
            "and that the disk has room."
        ) from None
    return int(sessions)
