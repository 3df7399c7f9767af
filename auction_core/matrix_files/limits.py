"""How large a matrix file may be."""

from auction_core.errors import InputError
from auction_core.matrix_files.messages import counted

MAX_SIDE = 8_000
# These formats cost a Python object or more per cell.
MAX_JSON_SIDE = 2_000
MAX_WORKBOOK_SIDE = 1_000
MAX_NAME_LENGTH = 200
MAX_TITLE_ROWS = 20

# NumPy's savetxt, the most long-winded writer, takes up to 27 bytes a cell.
_BYTES_PER_CELL = 32
_BYTES_FOR_NAMES_AND_TITLES = 2**20


def max_bytes(max_side: int = MAX_SIDE) -> int:
    """The size of the largest file that is read when a side may be `max_side` long."""
    return max_side**2 * _BYTES_PER_CELL + _BYTES_FOR_NAMES_AND_TITLES


def check_bytes(size: int, name: str, max_side: int) -> None:
    if size > max_bytes(max_side):
        raise too_large(name, f"is larger than {max_bytes(max_side) / 1e6:,.1f} MB", max_side)


def check_shape(shape: tuple[int, int], name: str, max_side: int) -> None:
    if min(shape) < 1:
        raise InputError(f"{name} has no numbers. Give it a row per task and a column per asset.")
    if max(shape) > max_side:
        size = f"has {counted(shape[0], 'task')} and {counted(shape[1], 'asset')}"
        raise too_large(name, size, max_side)


def too_large(name: str, finding: str, max_side: int) -> InputError:
    return InputError(
        f"{name} {finding}. The limit is {max_side:,} tasks (rows) by {max_side:,} assets "
        "(columns). Use a smaller matrix, in a file that holds nothing else."
    )
