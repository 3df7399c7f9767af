"""These limits say how large a matrix file may be. Every refusal names the limit that it meets."""

from auction_core.errors import InputError
from auction_core.matrix_files.messages import counted

MAX_SIDE = 8_000
# These formats cost at least one Python object for each cell.
MAX_JSON_SIDE = 2_000
MAX_WORKBOOK_SIDE = 1_000
MAX_PAIRS = 1_000_000
MAX_NAME_LENGTH = 200
MAX_TITLE_ROWS = 20

# NumPy's savetxt writes longer cells than any other program: up to 27 bytes each.
_BYTES_PER_CELL = 32
_BYTES_FOR_NAMES_AND_TITLES = 2**20


def max_bytes(max_side: int = MAX_SIDE) -> int:
    """Return the size of the largest file that is read when a side may be `max_side` long."""
    return max_side**2 * _BYTES_PER_CELL + _BYTES_FOR_NAMES_AND_TITLES


def max_lines(max_side: int) -> int:
    """Return the most lines that a file may have. This leaves room for empty lines and comments."""
    return min(max_side**2, MAX_PAIRS) + 3 * max_side + 1_000


def check_bytes(size: int, name: str, max_side: int) -> None:
    if size > max_bytes(max_side):
        raise too_large(name, f"is larger than {max_bytes(max_side) / 1e6:,.1f} MB", max_side)


def check_shape(shape: tuple[int, int], name: str, max_side: int) -> None:
    if min(shape) < 1:
        raise InputError(
            f"{name} has no numbers. Give it a row per task and a column per asset, with commas, "
            "semicolons, tabs or spaces between the cells."
        )
    if max(shape) > max_side:
        raise InputError(
            f"{name} has {counted(shape[0], 'task')} and {counted(shape[1], 'asset')}. The limit "
            f"is {max_side:,} tasks (rows) by {max_side:,} assets (columns). Use a smaller matrix."
        )


def too_large(name: str, excess: str, max_side: int) -> InputError:
    """Make the error for a limit that follows from `max_side`. `excess` must state that limit."""
    return InputError(
        f"{name} {excess}, which is the limit for {max_side:,} tasks (rows) by {max_side:,} assets "
        "(columns). Use a smaller matrix, in a file that holds nothing else."
    )
