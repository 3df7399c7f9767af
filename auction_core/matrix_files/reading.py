"""From a path or an upload to the reader of its format."""

import stat
from pathlib import Path

from auction_core.errors import InputError
from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.delimited import parse_delimited, split_lines
from auction_core.matrix_files.encoding import decode_with_guess
from auction_core.matrix_files.json_text import is_json, parse_json
from auction_core.matrix_files.limits import MAX_SIDE, check_bytes, max_bytes
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.npy import parse_npy
from auction_core.matrix_files.or_library import is_or_library, parse_or_library

_OTHER_FORMATS = {
    (b"\xd0\xcf\x11\xe0",): (
        "an old Excel workbook (.xls), or one with a password. Save it as .xlsx or CSV, with no "
        "password"
    ),
    (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf"): "a compressed file. Unpack it",
    (b"\x80\x04\x95", b"\x80\x05\x95"): "a Python pickle. Save the matrix as .npy or CSV",
    (b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"): "a MATLAB file. Save the matrix with writematrix",
    (b"%PDF-", b"{\\rtf", b"<?xml", b"<html", b"<!DOCTYPE"): "a document. Save the matrix as CSV",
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
    # Formats are told by content, since a file's ending is often wrong.
    if data.startswith(b"\x93NUMPY"):
        return parse_npy(data, name, max_side)
    if data.startswith(b"PK\x03\x04"):
        from auction_core.matrix_files.workbook import parse_workbook  # openpyxl is slow to import

        return parse_workbook(data, name, max_side, decimal)
    for signatures, problem in _OTHER_FORMATS.items():
        if data.startswith(signatures):
            raise InputError(f"{name} looks like {problem}, and use that.")
    return _parse_text(data, name, max_side, decimal)


def _parse_text(data: bytes, name: str, max_side: int, decimal: DecimalMark | None) -> Matrix:
    text, code_page = decode_with_guess(data, name)
    if is_json(text):
        matrix = parse_json(text, name, max_side, decimal)
    elif is_or_library(text):
        matrix = parse_or_library(text, name, max_side, decimal)
    else:
        lines = split_lines(text, name, max_side)
        del text  # as large as the file
        matrix = parse_delimited(lines, name, max_side, decimal)
    if code_page is None:
        return matrix
    return matrix.after(
        f"The file is not in UTF-8, so its encoding was guessed ({code_page}). "
        "If names look wrong, save it as UTF-8."
    )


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
