"""Writing an export folder. It streams, and appears whole or not at all."""

import csv
import secrets
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from auction_core.errors import InputError
from experiments.eventlog.entries import to_line
from experiments.eventlog.logs import SessionLog
from experiments.export.codebook import write_codebook
from experiments.export.package import EVENTS, PACKAGE, read_resources, write_package
from experiments.export.rows import tabulate
from experiments.export.tables import tables
from experiments.spreadsheets import csv_rows

_SYSTEM_FILES = {".DS_Store", "desktop.ini", "Thumbs.db"}
"""macOS and Windows put these into folders that someone has looked at."""


def write_export(log: SessionLog, out: Path, overwrite: bool = False) -> Counter[str]:
    """Write an export folder, and return the number of rows in each file."""
    counts = Counter({EVENTS: len(log.entries)})
    with _whole_or_nothing(out, overwrite) as folder:
        with ExitStack() as stack:
            events = stack.enter_context((folder / EVENTS).open("wb"))
            events.writelines(map(to_line, log.entries))
            writers = {}
            for table in tables(log):
                file = (folder / table.file).open("w", encoding="utf-8", newline="")
                writers[table.file] = csv.writer(stack.enter_context(file))
                writers[table.file].writerow(column.name for column in table.columns)
            for entries, tabled in tabulate(log):
                events.writelines(map(to_line, entries))
                counts[EVENTS] += len(entries)
                for name, rows in tabled.items():
                    writers[name].writerows(csv_rows(rows))
                    counts[name] += len(rows)
        write_codebook(folder, log)
        write_package(folder, log, counts)
    return counts


@contextmanager
def _whole_or_nothing(out: Path, overwrite: bool) -> Iterator[Path]:
    try:
        _check_vacant(out, overwrite)
        target = out.resolve()
        draft = target.with_name(f".bidboard-draft-{secrets.token_hex(4)}")
        draft.mkdir(parents=True)
        try:
            yield draft
            # Check again, because someone may have saved a file there during a long export.
            _check_vacant(out, overwrite)
            _swap(draft, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"{out}: cannot be written: {error.strerror}. Name another folder, or close any of "
            "its files that are open."
        ) from None


def _swap(draft: Path, target: Path) -> None:
    old = draft.with_name(f"{draft.name}.old")
    if target.exists():
        target.rename(old)
    try:
        draft.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
    shutil.rmtree(old, ignore_errors=True)


def _check_vacant(out: Path, overwrite: bool) -> None:
    if out.is_file():
        raise InputError(f"{out}: is a file. Name a new folder, as in --out results.")
    if out.resolve() == Path.cwd():
        raise InputError(f"{out}: is the current folder. Name a new one, as in --out results.")
    present = [p for p in out.iterdir() if p.name not in _SYSTEM_FILES] if out.exists() else []
    if not present:
        return
    try:
        exported = {PACKAGE, *read_resources(out)}
    except InputError:
        exported = set()
    if other := sorted(p.name for p in present if p.name not in exported or not p.is_file()):
        raise InputError(
            f"{out}: holds {other[0]}, which is not part of an export. Name a new folder."
        )
    if not overwrite:
        raise InputError(f"{out}: already holds an export. Name a new folder, or add --overwrite.")
