"""Copying the SQLite database to one file and back. A copy appears whole or not at all.

A study's files are in the database. The jobs' folders, with the matrices that were uploaded to the
solver, go into one more table of the copy.
"""

import os
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from auction_core.errors import InputError
from bidboard.data_folder import DATABASE, data_folder, setup_lock

_JOBS = "jobs"
_PIECE_BYTES = 2**24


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
    return _copy(database, file, _pack_files)


def back_up_before_upgrade() -> Path:
    """Copy the database alone, which is all that an upgrade changes, and return the copy's path."""
    file = data_folder() / f"before-upgrade-{datetime.now().astimezone():%Y-%m-%d-%H%M%S}.sqlite3"
    _copy(_database(), file)
    return file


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
        return _copy(file, database, _unpack_files)


def _database() -> Path:
    if os.environ.get("DATABASE_URL"):
        raise InputError(
            "This site is on PostgreSQL. Use pg_dump and pg_restore, as docs/deployment.md shows."
        )
    return data_folder() / DATABASE


def _pack_files(copy: sqlite3.Connection) -> None:
    copy.execute("CREATE TABLE backup_files (path TEXT, piece BLOB)")
    for path in filter(Path.is_file, (data_folder() / _JOBS).rglob("*")):
        name = path.relative_to(data_folder()).as_posix()
        with suppress(FileNotFoundError), path.open("rb") as file:  # A job may be deleted now.
            copy.execute("INSERT INTO backup_files VALUES (?, ?)", (name, file.read(_PIECE_BYTES)))
            pieces = ((name, piece) for piece in iter(partial(file.read, _PIECE_BYTES), b""))
            copy.executemany("INSERT INTO backup_files VALUES (?, ?)", pieces)
    copy.commit()


def _unpack_files(copy: sqlite3.Connection) -> None:
    if not copy.execute("SELECT 1 FROM sqlite_master WHERE name = 'backup_files'").fetchone():
        return
    last = None
    for name, piece in copy.execute("SELECT path, piece FROM backup_files ORDER BY rowid"):
        path = (data_folder() / name).resolve()
        if not path.is_relative_to((data_folder() / _JOBS).resolve()):
            raise sqlite3.DatabaseError(f"it holds a file that belongs to no job, {name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab" if name == last else "wb") as file:
            file.write(piece)
        last = name
    copy.executescript("DROP TABLE backup_files; VACUUM")


def _copy(
    source: Path, target: Path, finish: Callable[[sqlite3.Connection], None] | None = None
) -> int:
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
                if finish:
                    finish(new)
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
