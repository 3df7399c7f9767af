"""This step reads a list of pairs, in which each row has a task, an asset and their benefit."""

import math
import unicodedata
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auction_core.errors import InputError
from auction_core.matrix_files.cells import CellKind, is_benefit, kind_of, whole_number
from auction_core.matrix_files.grid import Grid, Row, usual_width
from auction_core.matrix_files.limits import check_shape
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import counted, quoted
from auction_core.matrix_files.names import are_names, clean_name
from auction_core.matrix_files.steps.benefits import read_benefits
from auction_core.matrix_files.vocabulary import heads_ids, heads_quantities, heads_subjects

_SAMPLE = 20_000


def is_list_of_pairs(grid: Grid) -> bool:
    """Tell a list of pairs from a matrix of two or three assets, or ask which of them it is."""
    if grid.options.layout:
        return grid.options.layout == "pairs"
    if usual_width(grid.rows[:40]) not in (3, 4):
        return False
    headings, body, first = _split_header(grid)
    rows = [row.cells[first:] for row in body[:_SAMPLE]]
    rows = [cells for cells in rows if len(cells) == 3 and all(cells)]
    if len(rows) * 2 <= len(body[:_SAMPLE]) or not any(is_benefit(row[2]) for row in rows[:9]):
        return False
    tasks, assets, values = ([cells[index] for cells in rows] for index in range(3))
    is_pairs = _judge(headings, tasks, assets, values)
    if is_pairs is None:
        problem = (
            "each row could be a task, an asset and their benefit, or one task of a matrix. For a "
            f"list of pairs, {grid.advice(layout='pairs')}. For a matrix, "
            f"{grid.advice(layout='matrix')}."
        )
        raise grid.mistake(body[0], first, problem)
    return is_pairs


def _judge(
    headings: list[str], tasks: list[str], assets: list[str], values: list[str]
) -> bool | None:
    """Return whether the three columns are a list of pairs, or None if that is unclear."""
    task_set, asset_set, count = set(tasks), set(assets), len(tasks)
    subjects = [heads_subjects(heading) for heading in headings[:2]] or [False, False]
    has_quantity = bool(headings) and heads_quantities(headings[2])
    has_repeats = min(len(task_set), len(asset_set)) < count
    if all(subjects) and has_quantity:
        return True
    if count > 1 and are_names(list(dict.fromkeys(assets))):
        return True if has_repeats and len(asset_set) > 1 else None
    has_named_tasks = are_names(list(dict.fromkeys(tasks)))
    keys = [{whole_number(cell) for cell in cells} for cells in (task_set, asset_set)]
    if len(task_set) == count or None in keys[1] or (None in keys[0] and not has_named_tasks):
        return False
    if subjects[0] and (subjects[1] or has_quantity):
        return True
    pairs = list(zip(tasks, assets, strict=True))
    if len(set(pairs)) < count or len(asset_set) in (1, count) or len(task_set) == 1 or count < 3:
        return False
    # Benefits seldom meet in every combination, come in order, or use each number from 1 up.
    is_complete = count == len(task_set) * len(asset_set)
    order = {task: whole_number(task) or 0 for task in tasks}
    if has_named_tasks:
        order = {task: index for index, task in enumerate(order)}
    ranks = [(order[task], whole_number(asset) or 0) for task, asset in pairs]
    is_ordered = any(each == sorted(each) for each in (ranks, [rank[::-1] for rank in ranks]))
    is_numbered = not set(values) <= task_set | asset_set and all(
        numbers in (set(range(len(numbers))), set(range(1, len(numbers) + 1)))
        for numbers in keys[has_named_tasks:]
    )
    signs = is_complete + is_ordered + is_numbered + (has_quantity or any(subjects))
    if signs + (count >= 6) + (count >= 9) + (bool(headings) or has_named_tasks) >= 4 and signs > 1:
        return True
    repeats_often = count > 5 and 2 * max(len(task_set), len(asset_set)) <= count
    is_grouped = count > 4 and len(list(groupby(tasks))) == len(task_set) <= count - 2
    is_possible = repeats_often or is_grouped or (signs and count > 3 + is_ordered)
    return None if signs > 1 or is_possible else False


def read_pairs(grid: Grid) -> Matrix:
    """Read the list as a matrix, in which every pair that is not listed is forbidden."""
    headings, grid.rows, first = _split_header(grid)
    grid.drop_columns(first)
    if not grid.rows:
        check_shape((0, 0), grid.name, grid.max_side)
    for row in grid.rows:
        if row.width > 3:
            problem = "a list of pairs has three columns: task, asset and benefit. Remove the rest."
            raise grid.mistake(row, 3, problem)
    values, is_forbidden = _read_values(grid)
    last = grid.rows[-1]
    is_unpaired = len(values) > 1 and not (last.cell(0) and last.cell(1))
    if is_unpaired and math.isclose(values[-1], sum(values[:-1].tolist()), rel_tol=1e-3):
        grid.notes.append(f"Left out row {grid.rows.pop().number}, which holds the total.")
        values, is_forbidden = values[:-1], is_forbidden[:-1]
    is_swapped = bool(headings) and headings[0].lower().startswith("asset")
    tasks, task_of = _read_names(grid, "task", int(is_swapped))
    assets, asset_of = _read_names(grid, "asset", int(not is_swapped))
    shape = len(tasks), len(assets)
    check_shape(shape, grid.name, grid.max_side)
    _refuse_repeats(grid, task_of * len(assets) + asset_of)
    meaning = grid.options.blanks or "forbidden"
    benefits: NDArray[Any] = np.zeros(shape, values.dtype)
    forbidden = np.full(shape, meaning == "forbidden")
    benefits[task_of, asset_of] = values
    forbidden[task_of, asset_of] = is_forbidden
    note = f"Read a list of {counted(len(values), 'pair')} of a task and an asset."
    if missing := benefits.size - len(values):
        note += f" Took the {counted(missing, 'missing pair')} as {meaning}."
    grid.notes.append(note)
    return Matrix(benefits, forbidden if forbidden.any() else None, tasks, assets)


def _split_header(grid: Grid) -> tuple[list[str], list[Row], int]:
    """Return the three headings if there are any, the other rows, and the tasks' column."""
    top, header = grid.rows[0].cells, grid.options.header
    if header is None:
        header = kind_of(top[-1]) is CellKind.TEXT
    body = grid.rows[header:]
    # pandas, R and databases put a row number before the three columns.
    has_index = (
        header
        and bool(body)
        and body[0].width == 4
        and (len(top) == 3 or top[0] in ("", "task" * grid.is_exact) or heads_ids(top[0]))
        and all(row.cell(0).isdecimal() for row in body[:40])
        and len({row.cell(0) for row in body[:40]}) == len(body[:40])
    )
    return ["", "", *top][-3:] if header else [], body, int(has_index)


def _read_values(grid: Grid) -> tuple[NDArray[np.int64] | NDArray[np.float64], NDArray[np.bool_]]:
    """Read the third column as if it were one row, which is far quicker than row by row."""
    column = replace(grid, rows=[Row.of(0, [row.cell(2) for row in grid.rows])])
    try:
        read = read_benefits(column)
    except InputError:
        # Reading it again row by row gives the same error with the right place.
        column.rows, column.columns = [row.without_first(2) for row in grid.rows], grid.columns[2:]
        column.tasks = column.assets = ("",)
        read_benefits(column)
        raise
    values = read.values[0]
    return values, np.zeros(len(values), np.bool_) if read.forbidden is None else read.forbidden[0]


def _read_names(grid: Grid, kind: str, column: int) -> tuple[tuple[str, ...], NDArray[np.intp]]:
    """Return the names in a column, and each row's index among them. Numbers are put in order."""
    cells = [row.cell(column) for row in grid.rows]
    cleaned: dict[str, str] = {}
    for cell, row in zip(cells, grid.rows, strict=True):
        if cell not in cleaned:
            cleaned[cell] = clean_name(cell, kind, grid, row, column)
    names = list(dict.fromkeys(cleaned.values()))
    if None not in map(whole_number, names):
        names.sort(key=lambda name: whole_number(name) or 0)
    _remark_on_spellings(grid, kind, names)
    index = {name: place for place, name in enumerate(names)}
    return tuple(names), np.array([index[cleaned[cell]] for cell in cells], np.intp)


def _remark_on_spellings(grid: Grid, kind: str, names: list[str]) -> None:
    """A name that is typed in two ways adds a task or an asset, so point the first such one out."""
    seen: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().strip(".*_ ")
        if (other := seen.setdefault(plain, name)) != name:
            grid.notes.append(
                f"Took {quoted(other)} and {quoted(name)} as two {kind}s. If they are one, spell "
                "them alike."
            )
            return


def _refuse_repeats(grid: Grid, places: NDArray[np.intp]) -> None:
    first_rows: dict[int, Row] = {}
    for place, row in zip(places.tolist(), grid.rows, strict=True):
        if (first := first_rows.setdefault(place, row)) is not row:
            problem = (
                f"the pair of {quoted(row.cell(0))} and {quoted(row.cell(1))} is in row "
                f"{first.number} too. Keep one of them. If the file is not a list of pairs, "
                f"{grid.advice(layout='matrix')}."
            )
            raise grid.mistake(row, 0, problem)
