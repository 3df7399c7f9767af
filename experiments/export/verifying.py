"""Verifying an export folder: the logs replay, and the tables follow from them."""

import csv
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

from auction_core.errors import InputError
from experiments.export.columns import Table
from experiments.export.package import EVENTS, PACKAGE, Resource, file_hash, read_resources
from experiments.export.reading import DamageError, read_export
from experiments.export.rows import tabulate
from experiments.export.tables import tables
from experiments.spreadsheets import csv_rows


def verify_export(folder: Path) -> Counter[str]:
    """Return the number of rows in each file, or raise `InputError` at the first fault."""
    try:
        return _verify(folder)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be read: {error.strerror}. Check its permissions."
        ) from None


def _verify(folder: Path) -> Counter[str]:
    log, resources = read_export(folder), read_resources(folder)
    counts = Counter({EVENTS: len(log.entries)})
    with ExitStack() as stack:
        checks = []
        for table in tables(log):
            path = folder / table.file
            if table.file not in resources and not table.in_every_export:
                continue
            if table.file not in resources or not path.is_file():
                raise InputError(f"{path}: is missing. Export the session again.")
            file = path.open(encoding="utf-8-sig", errors="replace", newline="")
            checks.append(_Check(table, resources[table.file], path, stack.enter_context(file)))
        for entries, tabled in tabulate(log):
            counts[EVENTS] += len(entries)
            for check in checks:
                counts[check.table.file] += check.expect(csv_rows(tabled.get(check.table.file, [])))
        for check in checks:
            check.expect_end()
    for name in (EVENTS, *(check.table.file for check in checks)):
        listed = resources[name]
        if (listed.rows or listed.lines, listed.hash) != (counts[name], file_hash(folder / name)):
            raise InputError(
                f"{folder / name}: agrees with the log, but not with its hash or row count in "
                f"{PACKAGE}, so one of the two was saved again. Export the session again."
            )
    return counts


class _Check:
    """Reads one table alongside the rows that the log gives.

    New columns are added at the end of a table, so an older export has only the first of them.
    """

    def __init__(self, table: Table, listed: Resource, path: Path, file: TextIO) -> None:
        self.table, self._path, self._reader = table, path, csv.reader(file)
        self._names = listed.columns
        if not self._names or self._next() != self._names:
            raise DamageError(path, 1, "these are not the columns that were written")
        if self._names != [column.name for column in table.columns][: len(self._names)]:
            raise InputError(f"{path}: has columns from a newer bidboard. Upgrade to verify it.")

    def expect(self, rows: Iterable[list[str]]) -> int:
        count = 0
        for expected in rows:
            found, count = self._next(), count + 1
            if found is None:
                raise self._damage("the table ends after this line, but the log gives more rows")
            if len(found) != len(self._names):
                raise self._damage(f"has {len(found)} fields, not {len(self._names)}")
            for name, got, wanted in zip(self._names, found, expected, strict=False):
                if got != wanted:
                    raise self._damage(f"{name} is {got[:40]!r}, but the log gives {wanted!r}")
        return count

    def expect_end(self) -> None:
        if self._next() is not None:
            raise self._damage("this row is not in the log")

    def _next(self) -> list[str] | None:
        try:
            return next(self._reader, None)
        except csv.Error as error:
            raise self._damage(f"is not CSV ({error})") from None

    def _damage(self, what: str) -> DamageError:
        return DamageError(self._path, self._reader.line_num, what)
