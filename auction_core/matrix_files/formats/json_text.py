"""This module loads JSON."""

import json
import re
import sys
from collections import Counter
from typing import Any

from auction_core.errors import InputError
from auction_core.matrix_files.cells import is_wordy, text_of
from auction_core.matrix_files.formats.json_tables import JsonTable, find_table
from auction_core.matrix_files.grid import Grid, Row
from auction_core.matrix_files.limits import MAX_JSON_SIDE, check_bytes, check_shape, too_large
from auction_core.matrix_files.messages import counted, mistake_at, quoted

# A bracket alone is not enough: a table's title may be "[Draft] Benefits".
_START = re.compile(
    r"""\s*+ (?: (?://|/\*|```) .*+ \s*+ )*+     # invalid, but best explained as JSON
    (?: \[ \s*+ [\[{/]                          # a list of rows or records
      | \{ \s*+ (?: ["'}/] | \w++ \s*+ : )      # an object
      | \[ [^\[\]]*+ \] (?: \s*+ \Z | \r?\n\[ )  # one flat list, or one to a line
    )""",
    re.VERBOSE,
)
_WORD = re.compile(r"\S")


class JsonSyntaxError(InputError):
    """The text begins like JSON, but is not valid."""


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def load_json(text: str, grid: Grid) -> None:
    name, max_side = grid.name, min(grid.max_side, MAX_JSON_SIDE)
    check_bytes(len(text), name, max_side)
    # Every value becomes a Python object, so they are counted first.
    if sum(map(text.count, ",[{")) > (most := (max_side + 5) ** 2 + 10_000):
        raise too_large(name, f"has too many values for JSON: more than {most:,}", max_side)
    table = find_table(_load(text, name), name, max_side)
    grid.max_side = max_side
    grid.notes += table.notes
    rows = [list(map(text_of, row)) for row in table.rows]
    if table.tasks is table.assets is None and _has_names(rows):
        # The names are among the cells, as on a sheet. A row of nulls is still a task.
        texts = (Row.of(0, cells).text.rstrip() or "null" for cells in rows)
        grid.rows = [Row(number, text) for number, text in enumerate(texts, 1)]
        return
    _check_lengths(table, name)
    # The names become row 0 and column 0, so that a benefit keeps the place that it has in JSON.
    if table.assets is not None:
        rows.insert(0, _as_names(table.assets))
    if table.tasks is not None:
        names = ["task"] * (table.assets is not None) + _as_names(table.tasks)
        rows = [[name, *cells] for name, cells in zip(names, rows, strict=True)]
        grid.columns = range(2**31)
    grid.rows = [Row.of(n, cells) for n, cells in enumerate(rows, int(table.assets is None))]
    grid.is_exact, grid.usual_mark = True, "."
    grid.assume(header=table.assets is not None)
    if table.tasks is not None or table.assets is None:  # Otherwise the first key may hold ids.
        grid.assume(row_names=table.tasks is not None)


def _has_names(rows: list[list[str]]) -> bool:
    """Say whether the first row has a name, or else every row below it begins with one."""
    if len(rows) > 1 and all(cells and is_wordy(cells[0]) for cells in rows[1:]):
        return True
    return bool(rows) and any(map(is_wordy, rows[0]))


def _as_names(values: list[Any]) -> list[str]:
    return ["" if value is None else str(value) for value in values]


def _load(text: str, name: str) -> Any:
    """Load a document, or a list of them if there is one to a line."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries = dict(pairs)
        if len(entries) < len(pairs):
            key = quoted(Counter(key for key, _ in pairs).most_common(1)[0][0])
            raise InputError(f"{name} has the key {key} twice in one object. Rename or remove one.")
        return entries

    decoder = json.JSONDecoder(object_pairs_hook=without_repeats)
    documents, end = [], 0
    try:
        while word := _WORD.search(text, end):
            document, end = decoder.raw_decode(text, word.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise JsonSyntaxError(
            f"{name}, line {error.lineno}, character {error.colno}: this is not valid JSON "
            f'({error.msg.removesuffix(" at")}). Put names and "x" in double quotes, close every '
            "bracket, and leave out comments, ``` and final commas."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            f"{name} has lists nested too deeply, or too long a number. The limits are about "
            f"{sys.getrecursionlimit():,} levels and {sys.get_int_max_str_digits():,} digits. "
            "Write a list of rows of ordinary numbers."
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _check_lengths(table: JsonTable, name: str) -> None:
    lengths = Counter(map(len, table.rows))
    width = max(lengths, key=lambda length: (lengths[length], length), default=0)
    if not width:
        check_shape((0, 0), name, MAX_JSON_SIDE)
    for number, row in enumerate(table.rows, 1):
        if len(row) != width:
            problem = (
                f"this row has {counted(len(row), 'cell')}, but the table has {width}. "
                'Give every row a number or "x" for each asset.'
            )
            raise mistake_at(name, number, min(len(row), width) + 1, problem)
    sides = ("task", table.tasks, len(table.rows)), ("asset", table.assets, width)
    for kind, names, count in sides:
        if names is not None and len(names) != count:
            raise InputError(
                f"{name} has {counted(len(names), f'{kind} name')} for {counted(count, kind)}. "
                f"Name every {kind}, or none."
            )
