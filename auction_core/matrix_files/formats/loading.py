"""This module tells a file's format from its content, since the ending of a name is often wrong."""

from auction_core.errors import InputError
from auction_core.matrix_files.encoding import decode_with_guess
from auction_core.matrix_files.formats import delimited, or_library, printed
from auction_core.matrix_files.formats.aligned import load_aligned
from auction_core.matrix_files.formats.json_text import JsonSyntaxError, is_json, load_json
from auction_core.matrix_files.grid import Grid
from auction_core.matrix_files.limits import check_bytes
from auction_core.matrix_files.steps.currency import without_signs

WORKBOOK_SIGNATURE = b"PK\x03\x04"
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


def load_grid(data: bytes, grid: Grid, heading: str | None = None) -> None:
    """Fill the grid with a file's cells. `heading` is a column name that the file should have."""
    check_bytes(len(data), grid.name, grid.max_side)
    for signatures, problem in _OTHER_FORMATS.items():
        if data.startswith(signatures):
            raise InputError(f"{grid.name} looks like {problem}, and use that.")
    if data.startswith(WORKBOOK_SIGNATURE):
        # Importing openpyxl is slow, so only a workbook pays for it.
        from auction_core.matrix_files.formats.workbook import load_workbook

        load_workbook(data, grid)
    elif lines := _load_whole_text(_decode(data, grid), grid):
        _load_lines(lines, grid, heading)
    if not grid.rows:
        raise InputError(f"{grid.name} is empty. Put a table in it.")


def _decode(data: bytes, grid: Grid) -> str:
    text, code_page = decode_with_guess(data, grid.name)
    if code_page:
        grid.notes.append(
            f"The file is not in UTF-8, so its encoding was guessed ({code_page}). "
            "If names look wrong, save it as UTF-8."
        )
    return text


def _load_whole_text(text: str, grid: Grid) -> list[str] | None:
    """Load a format in which a row need not be a line. For any other, return the lines."""
    try:
        if is_json(text):
            load_json(text, grid)
            return None
    except JsonSyntaxError:
        if not printed.is_printed(text):
            raise
    if printed.load_brackets(text, grid) or or_library.load_wrapped(text, grid):
        return None
    return delimited.split_lines(text, grid)


def _load_lines(lines: list[str], grid: Grid, heading: str | None) -> None:
    delimiter = delimited.take_declaration(lines)
    printed.remove_output_marks(lines)
    delimited.blank_comments(lines, grid)
    delimiter = printed.blank_decoration(lines, grid) or delimiter
    if not delimiter:
        # The last lines are part of the sample, in case the first ones are all titles.
        filled = [line for line in lines if line.strip()]
        sample = filled[:30] + filled[30:][-10:]
        if heading:
            sample = [line for line in sample if heading in line.lower()][-1:] or sample
        sample = list(map(without_signs, sample))
        delimiter = delimited.find_delimiter(lines, sample, grid, name_columns=2)
    if delimiter != " " or not load_aligned(lines, grid):
        delimited.load_delimited(lines, delimiter, grid)
