"""Recognising the title lines above a table."""

from auction_core.matrix_files.cells import CellKind, is_wordy, kind_of
from auction_core.matrix_files.names import are_alike, are_names, count_up


def is_title(cells: list[str], below: list[str], width: int) -> bool:
    """Whether a row is a title, given the row `below` it and the table's `width`."""
    filled = [cell for cell in cells if cell]
    if not any(map(is_wordy, filled)) or (cells[0] and are_alike(cells[0], below[0])):
        return False  # a task whose benefits are missing must not vanish
    filled_below = [cell for cell in below if cell]
    above_names = are_names(filled_below) or (not below[0] and count_up(filled_below))
    if len(filled) >= width:
        # Only a title that was split at its spaces or commas is wider than the table.
        return (width == 1 and above_names) or (len(cells) > width and above_names)
    if len(cells) == width and len(filled) == width - 1 and not cells[0]:
        return False  # names after an empty corner
    if above_names:
        return True
    if len(filled) == 1:
        return not (width == 2 and cells == ["V1"])  # R's name for an only column
    numbers = sum(kind_of(cell) is CellKind.NUMBER for cell in filled)
    return len(cells) < width - 1 and numbers * 2 < len(filled)
