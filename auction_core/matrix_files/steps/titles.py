"""This step finds the table among the titles, footnotes and empty columns around it."""

from auction_core.errors import InputError
from auction_core.matrix_files.cells import CellKind, is_benefit, is_wordy, kind_of
from auction_core.matrix_files.grid import SEPARATOR, Grid, Row, usual_width
from auction_core.matrix_files.limits import MAX_TITLE_ROWS
from auction_core.matrix_files.messages import counted, listed, quoted
from auction_core.matrix_files.names import are_alike, are_names, count_up


def trim_to_table(grid: Grid) -> None:
    if grid.is_exact:
        return
    drop_footnotes(grid)
    # The last rows that end in a number show how wide the table is.
    sample = [row for row in grid.rows[-40:] if is_benefit(row.text.rpartition(SEPARATOR)[2])]
    sample = sample[len(sample) // 2 :] or grid.rows[-40:]
    indent = min(row.indent for row in sample)
    width = usual_width(sample) - indent
    count = 0
    while count + 1 < len(grid.rows):
        row, below = grid.rows[count : count + 2]
        cells, cells_below = (each.cells[min(indent, each.indent) :] for each in (row, below))
        is_like_a_task = are_alike(cells[0], grid.rows[-1].cell(indent))
        is_caption = _is_caption(cells, cells_below, width, below.number > row.number + 1)
        if not is_title(cells, cells_below, width) and (is_like_a_task or not is_caption):
            break
        if (count := count + 1) > MAX_TITLE_ROWS:
            raise too_many_titles(grid)
        grid.notes.append(f"Skipped row {row.number} as a title: {_shown(row)}.")
    del grid.rows[:count]
    if indent := min(row.indent for row in grid.rows):
        grid.notes.append(f"Skipped {counted(indent, 'empty column')} on the left.")
        grid.drop_columns(indent)
    _drop_spacers(grid)


def _drop_spacers(grid: Grid) -> None:
    """Drop the columns inside the table that have neither a heading nor any cell."""
    top = grid.rows[0].cells
    if "" not in top[1:] or (grid.options.blanks and any(map(is_benefit, top))):
        return  # Without headings, an empty column may be an asset that no task can have.
    empty = {index for index, cell in enumerate(top) if not cell}
    for row in grid.rows:
        if not (empty := empty.difference(index for index, cell in enumerate(row.cells) if cell)):
            return
    if len(grid.rows) > 1:
        numbers = [grid.columns[index] for index in sorted(empty)]
        grid.notes.append(f"Skipped the empty {listed('column', numbers)}.")
        grid.remove_columns(set(numbers))


def too_many_titles(grid: Grid) -> InputError:
    return InputError(
        f"{grid.name} has more than {MAX_TITLE_ROWS} rows of text before any table. The limit is "
        f"{MAX_TITLE_ROWS} title rows. Remove some of them, or begin them with #."
    )


def is_title(cells: list[str], below: list[str], width: int) -> bool:
    """Say whether a row is a title, given the row `below` it and the table's `width`."""
    filled = [cell for cell in cells if cell]
    if not any(map(is_wordy, filled)) or (cells[0] and are_alike(cells[0], below[0])):
        return False  # A task whose benefits are missing must not vanish.
    filled_below = [cell for cell in below if cell]
    above_names = are_names(filled_below) or (not below[0] and count_up(filled_below))
    if len(filled) >= width:
        # Only a title that was split at its spaces or commas is wider than the table.
        return (width == 1 and above_names) or (len(cells) > width and above_names)
    if len(cells) == width and len(filled) == width - 1 and not cells[0]:
        return False  # These are names after an empty corner.
    if above_names:
        return True
    if len(filled) == 1:
        return not (width == 2 and cells == ["V1"])  # V1 is R's name for an only column.
    numbers = sum(kind_of(cell) is CellKind.NUMBER for cell in filled)
    return len(cells) < width - 1 and numbers * 2 < len(filled)


def _is_caption(cells: list[str], below: list[str], width: int, is_set_apart: bool) -> bool:
    """Say whether a row that resembles a task or a header still stands outside the table."""
    if not any(map(is_wordy, cells)):
        return False
    if len(cells) == 1 == len(below) < width:
        return True
    is_above_header = len(below) >= width - 1 and len(below) > 1 and are_names(below[1:])
    # An empty row parts a title from the table. A heading over several columns repeats itself.
    return is_above_header and (is_set_apart or len(set(cells[1:])) == 1 < len(set(below[1:])))


def drop_footnotes(grid: Grid) -> None:
    """Drop the remarks below the table. Without an empty row above it, a remark may be a task."""
    rows, start = grid.rows, len(grid.rows)
    for index in range(len(rows) - 1, max(len(rows) - MAX_TITLE_ROWS - 1, 0), -1):
        filled = [cell for cell in rows[index].text.split(SEPARATOR, 50)[:50] if cell.strip()]
        if not filled or sum(map(is_benefit, filled)) * 2 >= len(filled):
            break
        above = rows[index - 1]
        if above.number + 1 < rows[index].number and is_benefit(above.cell(above.width - 1)):
            start = index if not are_alike(above.cell(0), rows[index].cell(0)) else start
    grid.notes += (
        f"Skipped row {row.number} as a footnote: {_shown(row)}." for row in rows[start:]
    )
    del rows[start:]


def _shown(row: Row) -> str:
    return quoted(" ".join(filter(None, row.cells)))
