"""This step takes the assets' names off the top of the table, and the tasks' off its left side."""

from collections import Counter

from auction_core.matrix_files.cells import CellKind, is_benefit, is_wordy, kind_of
from auction_core.matrix_files.grid import SEPARATOR, Grid, Row, usual_width
from auction_core.matrix_files.limits import check_shape, too_large
from auction_core.matrix_files.messages import column_label, counted, listed, quoted
from auction_core.matrix_files.names import (
    are_identifiers,
    are_mostly_names,
    are_names,
    are_neighbours,
    clean_name,
    count_up,
)
from auction_core.matrix_files.steps import ids
from auction_core.matrix_files.vocabulary import heads_ids, heads_subjects

_MOST_NAME_COLUMNS = 4
_ROOM_FOR_NAMES_AND_TOTALS = _MOST_NAME_COLUMNS + 1


def take_names(grid: Grid) -> None:
    most = grid.max_side + _ROOM_FOR_NAMES_AND_TOTALS
    if len(grid.rows) > most:
        raise too_large(grid.name, f"has more than {grid.max_side:,} rows", grid.max_side)
    if max(row.width for row in grid.rows) > most:
        raise too_large(grid.name, f"has more than {grid.max_side:,} columns", grid.max_side)
    _complete_short_header(grid)
    header, row_names = _judge_text(grid)
    if _has_names_after_ids(grid):
        row_names = True
    header, row_names = _judge_numbers(grid, header, row_names)
    split_off_names(grid, header, _count_name_columns(grid, header) if row_names else 0)
    ids.refuse_stray_ids(grid, row_names)
    numbers = [row.number for row in grid.rows]
    if 0 < (gaps := numbers[-1] - numbers[0] + 1 - len(numbers)) < max(len(numbers) - 1, 2):
        grid.notes.append(f"Skipped {counted(gaps, 'row')} between the tasks.")


def _complete_short_header(grid: Grid) -> None:
    """Insert the corner cell that R and pandas leave out where spaces separate the cells."""
    top, *body = grid.rows
    if not body or top.width != usual_width(body) - 1 or grid.options.row_names is False:
        return
    cells = top.cells
    if not cells[0] or grid.options.header is False or (heads_ids(cells[0]) and len(cells) > 1):
        return
    trial = Grid(grid.name, grid.max_side, grid.options, [Row(top.number, SEPARATOR + top.text)])
    trial.rows += body
    across, side = ids.margins_of(trial, True, True)
    has_names = grid.options.row_names or _are_text(side.cells)
    is_task = are_neighbours(cells[0], side.cells[0]) and not are_neighbours(*(cells * 2)[:2])
    if grid.options.header or (are_names(cells) and not is_task):
        if not (has_names or side.pattern_points or count_up(side.cells)):
            if side.numbers:
                raise ids.doubt(grid, side)
            return
    elif not (across.pattern_points and (has_names or side.pattern_points)):
        return
    grid.rows = trial.rows
    grid.assume(header=True, row_names=True)


def _judge_text(grid: Grid) -> tuple[bool | None, bool | None]:
    """Say whether the first row and the first column hold names. None means that text cannot tell.

    Whatever is not clearly names is left among the benefits, where a stray word is an error.
    """
    corner, *across = top = grid.rows[0].cells
    side = [row.cell(0) for row in grid.rows[1:]]
    header: bool | None
    row_names: bool | None
    if not side:
        header, row_names = are_names(top), bool(across) and is_wordy(corner)
    elif usual_width(grid.rows) == 1:
        header, row_names = is_wordy(corner), False
    elif _are_text(side):
        is_task = are_neighbours(corner, side[0]) and len(top) < max(3, grid.rows[1].width)
        has_words = are_names(across) or (len(across) > 2 and are_mostly_names(across))
        header = (has_words and not is_task) or None
        is_marked = header or not corner or len(side) > 1 or are_names([corner, *side])
        row_names = bool(is_marked) or None
    else:
        has_words = are_names(top) or (are_mostly_names(top) and not any(map(is_benefit, top)))
        is_marked = len(across) > 1 or not corner or heads_ids(corner)
        header = has_words or (is_marked and are_names(across)) or None
        row_names = are_names([corner, *side]) or None
    given = grid.options
    return (
        header if given.header is None else given.header,
        row_names if given.row_names is None else given.row_names,
    )


def _judge_numbers(grid: Grid, header: bool | None, row_names: bool | None) -> tuple[bool, bool]:
    """Decide whether the margins that text has left open hold ids."""
    corner = grid.rows[0].cell(0)
    if header is None and row_names is None:
        if ids.both_hold_ids(grid, *ids.margins_of(grid, True, True), corner):
            return True, True
        if not is_benefit(corner):
            return False, False  # The corner is then refused as a benefit.
    if header is None:
        top, side = ids.margins_of(grid, True, bool(row_names))
        header = ids.holds_ids(grid, top, corner, side.cells if row_names else [])
    if row_names is None:
        top, side = ids.margins_of(grid, header, True)
        row_names = ids.holds_ids(grid, side, corner, top.cells if header else [])
    return header, row_names


def _has_names_after_ids(grid: Grid) -> bool:
    first_column = [row.cell(0) for row in grid.rows[1:]]
    is_open = grid.options.row_names is None
    return is_open and are_identifiers(first_column) and _is_name_column(grid.rows[1:], 1)


def _count_name_columns(grid: Grid, header: bool) -> int:
    """Count the leading columns that describe the task, such as an id and then a name."""
    top, body, count = grid.rows[0], grid.rows[header:], 1
    while body and count < min(_MOST_NAME_COLUMNS, top.width - 1):
        heading = top.cell(count) if header else ""
        # pandas and R put their row numbers before the table's own column of ids.
        is_after_index = count == 1 and _is_index(grid, body) and heads_subjects(heading)
        has_ids = is_after_index and are_identifiers([row.cell(1) for row in body])
        if not (_is_name_column(body, count) or has_ids or heads_ids(heading)):
            break
        count += 1
    columns = [{row.cell(index) for row in body} for index in range(count)]
    if count > 1 and all(len(names) < len(body) for names in columns):
        problem = (
            "both of the first two columns repeat their names, as in a list of pairs, but several "
            "columns follow. Keep only the task, the asset and the benefit."
        )
        raise grid.mistake(body[0], count, problem)
    return count


def _is_index(grid: Grid, body: list[Row]) -> bool:
    is_unnamed = grid.rows[0].cell(0) in ("", "Unnamed: 0") or grid.is_exact
    return is_unnamed and count_up([row.cell(0) for row in body])


def _is_name_column(body: list[Row], index: int) -> bool:
    cells = [row.cell(index) for row in body]
    return len(set(cells)) > 1 and body[0].width > index + 1 and are_names(cells)


def _are_text(cells: list[str]) -> bool:
    return are_names(cells) or are_mostly_names(cells)


def split_off_names(grid: Grid, header: bool, name_columns: int) -> None:
    """Move the names from the grid's rows to its `tasks` and `assets`.

    The last name of each side may be empty, because a total often has none.
    """
    top, body = grid.rows[0], grid.rows[header:]
    # Asset names outrank rows that all lack their last cells.
    width = max(usual_width(grid.rows), top.width if header else 0)
    if grid.options.blanks and not header:
        width = max(row.width for row in body)
    if not body or width <= name_columns:
        check_shape((0, 0), grid.name, grid.max_side)
    _check_widths(grid, body, width)
    if header:
        cells = top.cells + [""] * (width - top.width)
        places = [(cells[column], top, column) for column in range(name_columns, width)]
        grid.assets = _clean_names(grid, "asset", places)
        if not grid.is_exact:
            grid.notes.append(f"Took row {top.number} as the assets' names.")
    if name_columns:
        used = range(name_columns > 1 and _is_index(grid, body), name_columns)
        places = [(" ".join(map(row.cell, used)), row, used[0]) for row in body]
        grid.tasks = _clean_names(grid, "task", places)
        if not grid.is_exact or name_columns > 1:
            numbers = [grid.columns[index] for index in used]
            columns = listed("column", numbers) if used[1:] else column_label(numbers[0])
            grid.notes.append(f"Took {columns} as the tasks' names.")
    del grid.rows[:header], body
    grid.drop_columns(name_columns)


def _check_widths(grid: Grid, body: list[Row], width: int) -> None:
    for row in body:
        if (own := row.width) > width:
            problem = (
                f"this row has {counted(own, 'cell')}, but the table has {width}. "
                "Remove the extra cells, or fill these columns in every row."
            )
            raise grid.mistake(row, width, problem)
        if own == 1 < width and kind_of(row.text) in (CellKind.TEXT, CellKind.MISSING):
            problem = f"{quoted(row.text)} has no benefits beside it. Add them, or remove the row."
            raise grid.mistake(row, 1, problem)


def _clean_names(grid: Grid, kind: str, places: list[tuple[str, Row, int]]) -> tuple[str, ...]:
    is_last_empty = len(places) > 2 and not places[-1][0].strip()
    filled = places[:-1] if is_last_empty else places
    names = [clean_name(cell, kind, grid, row, column) for cell, row, column in filled]
    commonest, count = Counter(names).most_common(1)[0]
    if kind == "task" and count == len(places) > 1:
        # "Task 1 74 85" split at its spaces would otherwise gain an asset with benefits 1, 2, 3…
        problem = (
            f"every row starts with {quoted(commonest)}. Give each task a name of its own, in "
            "quotation marks if it has a space."
        )
        raise grid.mistake(*places[0][1:], problem)
    if count > 1:
        grid.notes.append(f"{count} {kind}s are called {quoted(commonest)}.")
    return (*names, *[""] * is_last_empty)
