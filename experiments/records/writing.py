"""Writing an export folder. It streams, and appears whole or not at all."""

import csv
import secrets
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from auction_core.errors import InputError
from experiments.records.columns import tables
from experiments.records.entries import to_line
from experiments.records.logs import SessionLog
from experiments.records.package import EVENTS, PACKAGE, read_resources, write_package
from experiments.records.rows import table_rows


def write_export(log: SessionLog, out: Path, overwrite: bool = False) -> Counter[str]:
    """Returns the number of rows in each file."""
    counts = Counter({EVENTS: len(log.entries)})
    with _whole_or_nothing(out, overwrite) as folder:
        with ExitStack() as stack:
            events = stack.enter_context((folder / EVENTS).open("wb"))
            events.writelines(map(to_line, log.entries))
            writers = {}
            for table in tables(log.opened.factors):
                file = (folder / table.file).open("w", encoding="utf-8", newline="")
                writers[table] = csv.writer(stack.enter_context(file))
                writers[table].writerow(column.name for column in table.columns)
            for trial in log.trials:
                events.writelines(map(to_line, trial.entries))
                counts[EVENTS] += len(trial.entries)
                for table, writer in writers.items():
                    rows = list(table_rows(table, trial))
                    writer.writerows(rows)
                    counts[table.file] += len(rows)
        write_package(folder, log, counts)
    return counts


@contextmanager
def _whole_or_nothing(out: Path, overwrite: bool) -> Iterator[Path]:
    target = out.resolve()
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
    old = draft.with_name(f"{draft.name}.old")
    try:
        _check_vacant(out, overwrite)
        draft.mkdir(parents=True)
        yield draft
        if target.exists():
            target.rename(old)
        draft.rename(target)
        shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}.") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _check_vacant(out: Path, overwrite: bool) -> None:
    if out.resolve() == Path.cwd():
        raise InputError(f"{out}: is the current folder. Name a new one, as in --out results.")
    present = {path.name for path in out.iterdir()} if out.exists() else set()
    if not present:
        return
    if PACKAGE not in present or present - {PACKAGE, ".DS_Store", *read_resources(out)}:
        raise InputError(f"{out}: holds files that are not part of an export. Name a new folder.")
    if not overwrite:
        raise InputError(f"{out}: already holds an export. Name a new folder, or add --overwrite.")
