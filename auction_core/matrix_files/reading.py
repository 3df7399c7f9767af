"""From a path or an upload to the reader of its format."""

import stat
from pathlib import Path

from auction_core.errors import InputError
from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.delimited import parse_delimited
from auction_core.matrix_files.limits import MAX_SIDE, check_bytes, max_bytes
from auction_core.matrix_files.matrix import Matrix

# Told by content, since a file's ending is often wrong.
_OTHER_FORMATS = {
    b"PK\x03\x04": "an Excel or OpenDocument workbook, or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook or another Office file",
    b"\x93NUMPY": "a NumPy .npy file",
    b"\x1f\x8b": "a compressed file",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich text document",
    b"[[": "JSON or program code",
    b'{"': "JSON",
}


def read_matrix(
    path: Path, *, max_side: int = MAX_SIDE, decimal: DecimalMark | None = None
) -> Matrix:
    """Read the matrix in a file, or raise InputError. See `parse_matrix` for the options."""
    return parse_matrix(_load(path, max_side), str(path), max_side=max_side, decimal=decimal)


def parse_matrix(
    data: bytes, name: str, *, max_side: int = MAX_SIDE, decimal: DecimalMark | None = None
) -> Matrix:
    """Read the matrix in a file's bytes, or raise an InputError that calls the file `name`.

    `max_side` limits both tasks and assets. `decimal` is the file's decimal mark, which is
    otherwise told from the numbers.
    """
    check_bytes(len(data), name, max_side)
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{name} looks like {kind}. Save the matrix as CSV, and use that.")
    return parse_delimited(data, name, max_side, decimal)


def _load(path: Path, max_side: int) -> bytes:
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
    except (FileNotFoundError, NotADirectoryError, ValueError):  # ValueError: an impossible name
        raise InputError(f"{path} does not exist. Check the file's name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Check that you may open it, and close it "
            "in other programs."
        ) from None
