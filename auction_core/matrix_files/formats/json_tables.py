"""This module finds the rows and names in the shapes that people and pandas give to JSON."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from auction_core.errors import InputError
from auction_core.matrix_files.limits import too_large
from auction_core.matrix_files.messages import quoted
from auction_core.matrix_files.names import are_names, count_up, is_corner_label

_MATRIX_KEYS = ("benefits", "matrix", "costs", "values", "data")
_TASK_KEYS = ("tasks", "index", "rows")
_ASSET_KEYS = ("assets", "columns")
_NESTED = (
    "Took the outer keys as assets and the inner keys as tasks, as pandas writes them by default. "
    'If it is the other way round, save with orient="split".'
)


@dataclass(frozen=True)
class JsonTable:
    rows: list[list[Any]]
    tasks: list[Any] | None = None
    assets: list[Any] | None = None
    notes: tuple[str, ...] = ()


def find_table(document: Any, name: str, max_side: int) -> JsonTable:
    table = _unpack(document, name, max_side)
    keys = table.assets or []
    if any(len(row) != len(keys) for row in table.rows):
        return table
    # A column of names outranks the numbers that pandas gives the rows.
    if table.tasks is None or count_up([str(task) for task in table.tasks]):
        for column, key in enumerate(keys):
            if _holds_names(str(key), [row[column] for row in table.rows]):
                return _named_by(table, key)
    return table


def _unpack(document: Any, name: str, max_side: int) -> JsonTable:
    match document:
        case list() if _are_all(list, document):
            return JsonTable(document)
        case list() if _are_all(dict, document):
            return _from_records(document, name, max_side)
        case {"schema": {"primaryKey": [str(label)]}, "data": list(rows)} if _are_all(dict, rows):
            return _named_by(_from_records(rows, name, max_side), label)
        case dict() if key := _matrix_key(document):
            return _from_object(document, key, name, max_side)
        case dict() if _are_all(dict, document.values()):
            columns = _from_records(list(document.values()), name, max_side)
            return JsonTable(_turned(columns.rows), columns.assets, list(document), (_NESTED,))
        case dict() if _are_all(list, document.values()):
            _check_size(max(map(len, document.values())), len(document), name, max_side)
            note = "Took each list as an asset's column."
            return JsonTable(_turned(document.values()), None, list(document), (note,))
    raise InputError(
        f"{name} is JSON, but no matrix was found in it. Write a list of rows, such as "
        '[[74, 85], [12, "x"]], or an object that has one under "benefits".'
    )


def _matrix_key(document: dict[str, Any]) -> str | None:
    for wanted in _MATRIX_KEYS:
        for key, value in document.items():
            if key.lower() == wanted and isinstance(value, list) and _are_all(list | dict, value):
                return key
    return None


def _from_object(document: dict[str, Any], key: str, name: str, max_side: int) -> JsonTable:
    table = _unpack(document[key], name, max_side)
    tasks, assets, notes = table.tasks, table.assets, list(table.notes)
    if key.lower() == "costs":
        notes.append("The file calls its numbers costs, which are to be minimised.")
    ignored = []
    for other, value in document.items():
        if other.lower() in _TASK_KEYS and isinstance(value, list):
            tasks = value
        elif other.lower() in _ASSET_KEYS and isinstance(value, list):
            assets = value
        elif other != key:
            ignored.append(quoted(other))
    if ignored:
        more = ", and more" if len(ignored) > 5 else ""
        notes.append(f"Read {quoted(key)}, and ignored {', '.join(ignored[:5])}{more}.")
    return JsonTable(table.rows, tasks, assets, tuple(notes))


def _from_records(records: list[dict[str, Any]], name: str, max_side: int) -> JsonTable:
    keys = list(dict.fromkeys(key for record in records for key in record))
    _check_size(len(records), len(keys), name, max_side)
    return JsonTable([[record.get(key) for key in keys] for record in records], None, keys)


def _check_size(rows: int, columns: int, name: str, max_side: int) -> None:
    """Refuse a table before its gaps are filled. A list of pairs has many short rows."""
    if rows * columns > (most := (max_side + 5) ** 2 + 10_000):
        raise too_large(name, f"has a table of more than {most:,} values", max_side)


def _turned(columns: Iterable[list[Any]]) -> list[list[Any]]:
    return [list(row) for row in zip_longest(*columns)]


def _holds_names(key: str, cells: list[Any]) -> bool:
    return is_corner_label(key) or (_are_all(str, cells) and are_names(cells))


def _named_by(table: JsonTable, key: Any) -> JsonTable:
    """Take the column `key`, if there is one, as the tasks' names."""
    if table.assets is None or key not in table.assets:
        return table
    column = table.assets.index(key)
    assets, *rows = (row[:column] + row[column + 1 :] for row in (table.assets, *table.rows))
    note = f"Took {quoted(str(key))} as the tasks' names."
    return JsonTable(rows, [row[column] for row in table.rows], assets, (*table.notes, note))


def _are_all(kind: Any, values: Iterable[Any]) -> bool:
    return all(isinstance(value, kind) for value in values)
