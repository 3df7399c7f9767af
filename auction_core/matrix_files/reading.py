"""These functions read a matrix: they load a file as a grid, and take it through the steps."""

import stat
from dataclasses import replace
from pathlib import Path

from auction_core.errors import InputError
from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.formats.loading import load_grid
from auction_core.matrix_files.formats.npy import is_npy, parse_npy
from auction_core.matrix_files.grid import Grid
from auction_core.matrix_files.limits import MAX_SIDE, check_bytes, check_shape, max_bytes
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.options import ReadingOptions
from auction_core.matrix_files.steps.currency import remove_currency
from auction_core.matrix_files.steps.margins import take_names
from auction_core.matrix_files.steps.pairs import is_list_of_pairs, read_pairs
from auction_core.matrix_files.steps.size_line import check_stated_size, take_size_line
from auction_core.matrix_files.steps.titles import trim_to_table
from auction_core.matrix_files.steps.totals import read_without_totals


def read_matrix(
    path: Path,
    *,
    max_side: int = MAX_SIDE,
    decimal: DecimalMark | None = None,
    options: ReadingOptions | None = None,
) -> Matrix:
    """Read the matrix in a file, or raise InputError. `parse_matrix` explains the arguments."""
    data = _read_bytes(path, max_side)
    return parse_matrix(data, str(path), max_side=max_side, decimal=decimal, options=options)


def parse_matrix(
    data: bytes,
    name: str,
    *,
    max_side: int = MAX_SIDE,
    decimal: DecimalMark | None = None,
    options: ReadingOptions | None = None,
) -> Matrix:
    """Read the matrix in a file's bytes, or raise an InputError that calls the file `name`.

    `max_side` limits both tasks and assets. `options` settle whatever could be read in two ways,
    and `decimal` is a short way to give the option of that name.
    """
    options = options or ReadingOptions()
    grid = Grid(name, max_side, replace(options, decimal=decimal or options.decimal))
    if is_npy(data):
        return parse_npy(data, grid)
    load_grid(data, grid)

    remove_currency(grid)
    trim_to_table(grid)
    stated_size = take_size_line(grid)
    if is_list_of_pairs(grid):
        matrix = read_pairs(grid)
    else:
        take_names(grid)
        matrix = read_without_totals(grid)

    shape = len(matrix.values), len(matrix.values.T)
    check_shape(shape, name, grid.max_side)
    check_stated_size(grid, stated_size, shape)
    return replace(matrix, notes=tuple(grid.notes))


def _read_bytes(path: Path, max_side: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Name the matrix file in it.")
        check_bytes(status.st_size, str(path), max_side)
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            return file.read(-1 if stat.S_ISREG(status.st_mode) else max_bytes(max_side) + 1)
    except InputError:
        raise
    except (
        FileNotFoundError,
        NotADirectoryError,
        ValueError,
    ):
        raise InputError(f"{path} does not exist. Check the file's name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Check that you may open it, and close it "
            "in other programs."
        ) from None
