"""The format of delimited text: CSV, TSV and numbers between spaces."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, dropwhile, islice

from auction_core.errors import InputError
from auction_core.matrix_files.cells import CellKind, DecimalMark, is_wordy, kind_of
from auction_core.matrix_files.limits import MAX_NAME_LENGTH, too_large
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import counted, mistake_at
from auction_core.matrix_files.rows import Row, UnsplitCells, trimmed
from auction_core.matrix_files.table import read_table

# In order of preference: a later one is often part of a name or a number.
_DELIMITERS = "\t;|, "
_DECLARATION = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)
# Not comments: a row whose task is called #1, a column headed #, and Excel's #N/A or #DIV/0!.
_COMMENT = re.compile(r"#+ |#$|#(?![\d,;\t|]|N/?[AV]\b|\S*[!?]|#*$)(?!.*[,;\t|] *-?\d)")
_QUOTED_NAME = re.compile(r'"([^"]+)"')  # as R starts every row
_COMMA_NUMBER = re.compile(r"-?(?:0|[1-9]\d*)(?:,\d+)?")
_SAMPLE_ROWS = 40
_SAMPLE_CELLS = 50


def parse_delimited(
    lines: list[str], name: str, max_side: int, decimal: DecimalMark | None
) -> Matrix:
    notes = []
    declared = _DECLARATION.fullmatch(lines[0])
    if declared:
        del lines[0]  # Excel neither shows nor counts this line
    comments = [index for index, line in enumerate(lines) if _COMMENT.match(line.lstrip(" "))]
    for index in comments:
        lines[index] = ""
    if comments:
        notes.append(f"Skipped {counted(len(comments), 'comment line')} starting with #.")

    delimiter = declared[1] if declared else _find_delimiter(lines, name, decimal)
    # Where the comma is the decimal mark, spreadsheets separate cells with semicolons or tabs.
    usual_mark: DecimalMark | None = "." if delimiter in ", " else None
    matrix = read_table(_Rows(lines, delimiter, name), name, max_side, decimal, usual_mark)
    if not declared and not decimal and matrix.values.shape[1] == 2 and _may_be_a_column(lines):
        notes.append(
            "Took the commas to separate two assets. If they are decimal commas in one column, "
            "begin the file with the line sep=;"
        )
    return matrix.after(*notes)


def split_lines(text: str, name: str, max_side: int) -> list[str]:
    if "\r" in text:
        # Python's csv module ends lines with \r\r\n on Windows unless told otherwise.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    most = 3 * max_side + 1_000  # room for empty rows, titles and comments
    lines = text.split("\n", most)
    if len(lines) > most and re.search(r"[^\s,;]", lines.pop()):
        raise too_large(name, f"has more than {most:,} lines", max_side)
    longest = (max_side + 1) * MAX_NAME_LENGTH + 20_000  # Excel may pad to 16,384 columns
    for number, line in enumerate(lines, 1):
        if len(line) > longest:
            raise too_large(name, f"has {len(line):,} characters in row {number}", max_side)
    return lines


@dataclass(frozen=True)
class _Rows:
    """The rows that hold something. Each pass splits them anew, so that no cells are kept."""

    lines: list[str]
    delimiter: str
    name: str

    def __iter__(self) -> Iterator[Row]:
        lines = iter(self.lines)
        # A quoted cell may take further lines from `lines`; they count as one row, as in Excel.
        for number, line in enumerate(lines, 1):
            if (unsplit := self._leave_unsplit(line)) is not None:
                yield Row(number, unsplit)
            elif cells := trimmed(self._split(line, lines, number)):
                yield Row(number, cells)

    def _leave_unsplit(self, line: str) -> Sequence[str] | None:
        """The cells of a line that needs no more than cutting at each delimiter."""
        if (quoted := _QUOTED_NAME.match(line)) and line.startswith(self.delimiter, quoted.end()):
            if self.delimiter in quoted[1]:
                return None
            line = quoted[1] + line[quoted.end() :]
        line = line.rstrip(self.delimiter)
        if '"' in line or not line[-1:].isalnum():
            return None
        if self.delimiter == " " and (line[0] == " " or "  " in line or not line.isprintable()):
            return None
        return UnsplitCells(line, self.delimiter)

    def _split(self, line: str, further: Iterator[str], number: int) -> list[str]:
        if '"' in line:
            return self._split_quoted(chain([line], further), number)
        if self.delimiter != " ":
            return line.split(self.delimiter)
        if line.isascii():
            return line.split()
        # A non-breaking space may be grouping thousands.
        return [cell for cell in re.split(r"[ \t]+", line) if cell.strip()]

    def _split_quoted(self, lines: Iterator[str], number: int) -> list[str]:
        if self.delimiter == " ":
            lines = (line.replace("\t", " ").strip() for line in lines)
        else:
            padding = re.compile(rf'" +(?={re.escape(self.delimiter)}|$)')
            lines = (padding.sub('"', line) for line in lines)
        reader = csv.reader(
            (line + "\n" for line in lines),
            delimiter=self.delimiter,
            skipinitialspace=True,
            strict=True,
        )
        try:
            return next(reader)
        except csv.Error:
            problem = 'a quotation mark (") is unclosed or misplaced. Close it or remove it.'
            raise mistake_at(self.name, number, None, problem) from None


def _find_delimiter(lines: list[str], name: str, decimal: DecimalMark | None) -> str:
    sample = list(islice(filter(str.strip, lines), _SAMPLE_ROWS))
    scores = {delimiter: _score(_Rows(sample, delimiter, name)) for delimiter in _DELIMITERS}
    # Where no delimiter finds a number, one that occurs at all still places the error better.
    best = max(scores, key=lambda each: (scores[each], any(each in line for line in sample)))
    if best == "," and scores[","][0]:
        if decimal == "," and all(kind_of(line) is CellKind.NUMBER for line in sample):
            return "\t"  # one column of decimal commas
        # Nobody writes the second of two benefits as 05, unless the first is padded too.
        if not decimal and _may_be_a_column(lines) and re.search(r",0\d", "\n".join(lines)):
            return "\t"
        if scores[" "][0] == scores[","][0] and re.search(r"\d \d", sample[-1]):
            if decimal:
                return " " if decimal == "," else ","
            raise InputError(
                f"{name}: either the commas or the spaces could separate the cells. "
                "Separate them with semicolons."
            )
    return best


def _may_be_a_column(lines: list[str]) -> bool:
    """Whether the lines, below any title or name, are each one number with a decimal comma."""
    filled = filter(None, map(str.strip, lines))
    body = list(dropwhile(lambda line: "," not in line and is_wordy(line), filled))
    return len(body) > 1 and all(map(_COMMA_NUMBER.fullmatch, body))


def _score(rows: _Rows) -> tuple[int, int]:
    """Count the rows that are all benefits after their first cell, and those that end in one."""
    whole = ending = 0
    with suppress(InputError):  # quotes seem misplaced under the wrong delimiter
        for row in rows:
            kinds = [kind_of(cell) for cell in row.cells[1:_SAMPLE_CELLS]]
            if kinds and kinds[-1] is not CellKind.TEXT:
                ending += 1
                whole += CellKind.TEXT not in kinds
    return whole, ending
