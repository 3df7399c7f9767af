"""This module loads delimited text: CSV, TSV and numbers between spaces."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, dropwhile

from auction_core.errors import InputError
from auction_core.matrix_files.cells import CellKind, is_wordy, kind_of
from auction_core.matrix_files.grid import SEPARATOR, Grid, Row, filled_rows
from auction_core.matrix_files.limits import MAX_NAME_LENGTH, max_lines, too_large
from auction_core.matrix_files.messages import counted, mistake_at

# These are in order of preference, because a later one is often part of a name or a number.
_DELIMITERS = "\t;|, "
_DECLARATION = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)
# A row whose task is called #1, a column headed #, and Excel's #N/A or #DIV/0! are not comments.
_COMMENT = re.compile(r"#+ |#$|#(?![\d,;\t|]|N/?[AV]\b|\S*[!?]|#*$)(?!.*[,;\t|] *-?\d)")
_COMMA_NUMBER = re.compile(r"-?(?:0|[1-9]\d*)(?:,\d+)?")
_SAMPLE_CELLS = 50


def split_lines(text: str, grid: Grid) -> list[str]:
    if "\r" in text:
        # Python's csv module ends lines with \r\r\n on Windows unless it is told otherwise.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    most = max_lines(grid.max_side)
    lines = text.replace(SEPARATOR, " ").split("\n", most)
    if len(lines) > most and re.search(r"[^\s,;]", lines.pop()):
        raise too_large(grid.name, f"has more than {most:,} lines", grid.max_side)
    longest = (grid.max_side + 1) * MAX_NAME_LENGTH + 20_000  # Excel may pad to 16,384 columns.
    for number, line in enumerate(lines, 1):
        if len(line) > longest:
            excess = f"has more than {longest:,} characters in row {number}"
            raise too_large(grid.name, excess, grid.max_side)
    return lines


def take_declaration(lines: list[str]) -> str | None:
    """Remove a first line such as sep=; and return its delimiter. Excel does not count the line."""
    if declared := _DECLARATION.fullmatch(lines[0]):
        del lines[0]
    return declared[1] if declared else None


def blank_comments(lines: list[str], grid: Grid) -> None:
    comments = [index for index, line in enumerate(lines) if _COMMENT.match(line.lstrip(" "))]
    for index in comments:
        lines[index] = ""
    if comments:
        grid.notes.append(f"Skipped {counted(len(comments), 'comment line')} starting with #.")


def load_delimited(lines: list[str], delimiter: str, grid: Grid) -> None:
    grid.rows = filled_rows(_split_rows(lines, delimiter, grid.name))
    # Where the comma is the decimal mark, spreadsheets separate cells with semicolons or tabs.
    grid.usual_mark = "." if delimiter in ", " else None
    grid.has_spaces = delimiter == " "


def find_delimiter(lines: list[str], sample: list[str], grid: Grid, name_columns: int) -> str:
    """Choose the delimiter under which most lines have only benefits after their names."""
    scores = {delimiter: _score(sample, delimiter, name_columns) for delimiter in _DELIMITERS}
    # Where no delimiter finds a number, one that occurs at all still places the error better.
    best = max(scores, key=lambda each: (scores[each], any(each in line for line in sample)))
    if best != "," or not scores[","][0]:
        return best
    decimal = grid.options.decimal
    if decimal == "," and all(kind_of(line) is CellKind.NUMBER for line in sample):
        return "\t"  # The file is one column of numbers with decimal commas.
    if not decimal and _may_be_one_column(lines):
        # Nobody writes the second of two benefits as 05, unless the first is padded too.
        if re.search(r",0\d", "\n".join(lines)):
            return "\t"
        grid.notes.append(
            "Took the commas to separate two assets. If they are decimal commas in one column, "
            "begin the file with the line sep=;"
        )
    if scores[" "][0] == scores[","][0] and re.search(r"\d \d", sample[-1]):
        if not decimal:
            raise InputError(
                f"{grid.name}: either the commas or the spaces could separate the cells. If the "
                f"commas do, {grid.advice(decimal='.')}. If not, {grid.advice(decimal=',')}."
            )
        return " " if decimal == "," else ","
    return best


def _split_rows(lines: list[str], delimiter: str, name: str) -> Iterator[Row]:
    remaining = iter(lines)
    # A quoted cell may take further lines. They count as one row, as they do in Excel.
    for number, line in enumerate(remaining, 1):
        if '"' in line:
            try:
                yield Row.of(number, _split_quoted(chain([line], remaining), delimiter))
            except csv.Error:
                problem = 'a quotation mark (") is unclosed or misplaced. Close it or remove it.'
                raise mistake_at(name, number, None, problem) from None
        elif delimiter != " ":
            yield Row(number, line.replace(delimiter, SEPARATOR))
        elif line.isascii():
            yield Row.of(number, line.split())
        else:  # A non-breaking space separates no cells, because it may be grouping thousands.
            yield Row.of(number, [cell for cell in re.split(r"[ \t]+", line) if cell.strip()])


def _split_quoted(lines: Iterator[str], delimiter: str) -> list[str]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    else:
        padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
        lines = (padding.sub('"', line) for line in lines)
    ended = (line + "\n" for line in lines)
    return next(csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True))


def _may_be_one_column(lines: list[str]) -> bool:
    """Say whether each line below any title or name is one number with a decimal comma."""
    filled = filter(None, map(str.strip, lines))
    body = list(dropwhile(lambda line: "," not in line and is_wordy(line), filled))
    return len(body) > 1 and all(map(_COMMA_NUMBER.fullmatch, body))


def _score(sample: list[str], delimiter: str, name_columns: int) -> tuple[int, int]:
    """Count the rows that are all benefits after their names, and those that end in one."""
    whole = ending = 0
    with suppress(InputError):  # Quotation marks seem misplaced under the wrong delimiter.
        for row in _split_rows(sample, delimiter, ""):
            cells = row.text.rstrip().split(SEPARATOR, _SAMPLE_CELLS)[1:_SAMPLE_CELLS]
            kinds = [kind_of(cell) for cell in cells]
            if kinds and kinds[-1] is not CellKind.TEXT:
                ending += 1
                names = sum(any(map(str.isalpha, cell)) for cell in cells[: name_columns - 1])
                whole += CellKind.TEXT not in kinds[names:]
    return whole, ending
