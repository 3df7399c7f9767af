"""The JSON format."""

import json
import re
from collections import Counter
from typing import Any

from auction_core.errors import InputError
from auction_core.matrix_files.cells import DecimalMark, is_wordy, text_of
from auction_core.matrix_files.json_tables import JsonTable, find_table
from auction_core.matrix_files.layout import Layout, checked_names
from auction_core.matrix_files.limits import MAX_JSON_SIDE, check_bytes, check_shape, too_large
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import counted, mistake_at, quoted
from auction_core.matrix_files.rows import Row, trimmed
from auction_core.matrix_files.table import read_body, read_table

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


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def parse_json(text: str, name: str, max_side: int, decimal: DecimalMark | None) -> Matrix:
    max_side = min(max_side, MAX_JSON_SIDE)
    check_bytes(len(text), name, max_side)
    # Every value becomes a Python object, so they are counted first.
    if sum(map(text.count, ",[{")) > (max_side + 5) ** 2 + 10_000:
        raise too_large(name, "has too many values for a JSON file", max_side)
    table = find_table(_load(text, name), name, max_side)
    rows = [Row(number, list(map(text_of, row))) for number, row in enumerate(table.rows, 1)]
    if table.tasks is table.assets is None and _has_names(rows):
        # The names are among the cells, as on a sheet. A row of nulls is still a task.
        sheet = [Row(number, trimmed(list(cells)) or ["null"]) for number, cells in rows]
        return read_table(sheet, name, max_side, decimal, None).after(*table.notes)
    notes = list(table.notes)
    return read_body(rows, _layout(table, name, max_side, notes), name, decimal, ".", notes)


def _has_names(rows: list[Row]) -> bool:
    """Whether the first row has a name, or else every row below it begins with one."""
    if len(rows) > 1 and all(cells and is_wordy(cells[0]) for _, cells in rows[1:]):
        return True
    return bool(rows) and any(map(is_wordy, rows[0].cells))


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
        raise InputError(
            f"{name}, line {error.lineno}, character {error.colno}: this is not valid JSON "
            f'({error.msg.removesuffix(" at")}). Put names and "x" in double quotes, close every '
            "bracket, and leave out comments, ``` and final commas."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            f"{name} has lists nested too deeply, or a number of thousands of digits. "
            "Write a list of rows of ordinary numbers."
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _layout(table: JsonTable, name: str, max_side: int, notes: list[str]) -> Layout:
    lengths = Counter(map(len, table.rows))
    width = max(lengths, key=lambda length: (lengths[length], length), default=0)
    shape = (len(table.rows), width)
    check_shape(shape, name, max_side)
    for number, row in enumerate(table.rows, 1):
        if len(row) != width:
            problem = (
                f"this row has {counted(len(row), 'cell')}, but the table has {width}. "
                'Give every row a number or "x" for each asset.'
            )
            raise mistake_at(name, number, min(len(row), width) + 1, problem)
    down = [(number, 1) for number in range(1, shape[0] + 1)]
    across = [(1, number) for number in range(1, width + 1)]
    tasks = _names("task", table.tasks, down, name, notes)
    return Layout(1, 1, shape, tasks, _names("asset", table.assets, across, name, notes))


def _names(
    kind: str, given: list[Any] | None, places: list[tuple[int, int]], name: str, notes: list[str]
) -> tuple[str, ...] | None:
    if given is None:
        return None
    if len(given) != len(places):
        raise InputError(
            f"{name} has {counted(len(given), f'{kind} name')} for {counted(len(places), kind)}. "
            f"Name every {kind}, or none."
        )
    cells = ["" if value is None else str(value) for value in given]
    return checked_names(kind, cells, places, name, notes)
