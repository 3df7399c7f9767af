"""Finding where a table's titles, names and benefits are."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from auction_core.errors import InputError
from auction_core.matrix_files.cells import CellKind, as_typed, kind_of
from auction_core.matrix_files.limits import MAX_NAME_LENGTH, MAX_TITLE_ROWS, check_shape, too_large
from auction_core.matrix_files.margins import Margins, Unclear, judge_margins
from auction_core.matrix_files.messages import column_label, counted, mistake_at, quoted
from auction_core.matrix_files.rows import Row
from auction_core.matrix_files.titles import is_title

_TOTALS = frozenset({"total", "totals", "sum", "grand total"})


@dataclass(frozen=True)
class Layout:
    first_row: int  # of the benefits, counting from 1
    first_column: int
    shape: tuple[int, int]
    tasks: tuple[str, ...] | None
    assets: tuple[str, ...] | None


class _Outline(NamedTuple):
    """The little that is kept of each row."""

    number: int
    indent: int
    lead: str  # the first cell that is not empty
    length: int


def find_layout(rows: Iterable[Row], name: str, max_side: int, notes: list[str]) -> Layout:
    """Find the benefits and the names, and add to `notes` what was decided."""
    head, outlines = _survey(rows, name, max_side)
    titles = _count_titles(head, outlines)
    for row in head[:titles]:
        title = quoted(" ".join(filter(None, row.cells)))
        notes.append(f"Skipped row {row.number} as a title: {title}.")
    outlines = outlines[titles:]

    indent = min(outline.indent for outline in outlines)
    if indent:
        notes.append(f"Skipped {counted(indent, 'empty column')} on the left.")
    top_row, top = head[titles].number, list(head[titles].cells[indent:])
    side = [outline.lead if outline.indent == indent else "" for outline in outlines[1:]]
    width = _usual_length(outlines) - indent
    try:
        margins = judge_margins(top, side, width)
    except Unclear as doubt:
        raise mistake_at(name, top_row, indent + 1, str(doubt)) from None

    body = outlines[1:] if margins.asset_names else outlines
    header_indent = 0 if margins.short_header else margins.task_names
    # Asset names outrank rows that all lack their last cells.
    width = max(width, len(top)) if margins.asset_names else width
    shape = (len(body), width - margins.task_names)
    _check_shape(shape, name, max_side)
    _check_lengths(body, indent + width, name)

    first_column = indent + margins.task_names + 1
    tasks = assets = None
    if margins.asset_names:
        cells = top[header_indent:] + [""] * (shape[1] - len(top) + header_indent)
        places = [(top_row, first_column + index) for index in range(len(cells))]
        assets = checked_names("asset", cells, places, name, notes)
        notes.append(f"Took row {top_row} as the assets' names.")
    if margins.task_names:
        cells = side if margins.asset_names else [top[0], *side]
        tasks = checked_names(
            "task", cells, [(row.number, indent + 1) for row in body], name, notes
        )
        notes.append(f"Took {column_label(indent + 1)} as the tasks' names.")
    notes.extend(_remarks(margins, body))
    return Layout(body[0].number, first_column, shape, tasks, assets)


def _survey(rows: Iterable[Row], name: str, max_side: int) -> tuple[list[Row], list[_Outline]]:
    head: list[Row] = []
    outlines: list[_Outline] = []
    for number, cells in rows:
        indent = next(index for index, cell in enumerate(cells) if cell.strip())
        length = len(cells)
        if length - indent > max_side + 1 and len(outlines) > MAX_TITLE_ROWS:
            raise too_large(name, f"has {length:,} cells in row {number}", max_side)
        if len(outlines) > max_side + MAX_TITLE_ROWS:
            raise too_large(name, f"has more than {max_side:,} rows", max_side)
        if len(head) <= MAX_TITLE_ROWS:
            head.append(Row(number, [cell.strip() for cell in cells]))
        outlines.append(_Outline(number, indent, cells[indent].strip(), length))
    if not outlines:
        raise InputError(f"{name} is empty. Give it a row per task and a column per asset.")
    return head, outlines


def _usual_length(outlines: list[_Outline]) -> int:
    counts = Counter(outline.length for outline in outlines)
    # A row of one cell is more likely a title or a footnote than a row of the table.
    return max(counts, key=lambda length: (length > 1 or counts[1] > 2, counts[length], length))


def _count_titles(head: list[Row], outlines: list[_Outline]) -> int:
    lower_half = outlines[len(outlines) // 2 :]
    indent = min(outline.indent for outline in lower_half)
    width = _usual_length(lower_half) - indent
    count = 0
    while count + 1 < len(head):
        cells, below = (
            head[index].cells[min(indent, outlines[index].indent) :] for index in (count, count + 1)
        )
        if not is_title(list(cells), list(below), width):
            break
        count += 1
    return count


def _check_shape(shape: tuple[int, int], name: str, max_side: int) -> None:
    if min(shape) < 1:
        raise InputError(
            f"{name} has no numbers. Give it a row per task and a column per asset, with commas, "
            "semicolons, tabs or spaces between the cells."
        )
    check_shape(shape, name, max_side)


def _check_lengths(body: list[_Outline], length: int, name: str) -> None:
    for row in body:
        if row.length > length:
            problem = (
                f"this row has {counted(row.length, 'cell')}, but the table has {length}. "
                "Remove the extra cells, or fill these columns in every row."
            )
            raise mistake_at(name, row.number, length + 1, problem)
        if row.length == 1 < length and kind_of(row.lead) in (CellKind.TEXT, CellKind.MISSING):
            problem = f"{quoted(row.lead)} has no benefits beside it. Add them, or remove the row."
            raise mistake_at(name, row.number, 2, problem)


def checked_names(
    kind: str, cells: list[str], places: list[tuple[int, int]], name: str, notes: list[str]
) -> tuple[str, ...]:
    names = []
    for cell, place in zip(cells, places, strict=True):
        text = unicodedata.normalize("NFC", " ".join(as_typed(cell).split()))
        if not text:
            raise mistake_at(name, *place, f"this {kind} has no name. Name every {kind}, or none.")
        if len(text) > MAX_NAME_LENGTH:
            problem = f"the name {quoted(text)} is over {MAX_NAME_LENGTH} characters. Shorten it."
            raise mistake_at(name, *place, problem)
        if any(unicodedata.category(char) in ("Cc", "Cs") for char in text):
            raise mistake_at(name, *place, "the name has a control character. Type it again.")
        names.append(text)
    if names[-1].lower() in _TOTALS:
        problem = f"{quoted(names[-1])} looks like a sum. Remove the sums, or rename this {kind}."
        raise mistake_at(name, *places[-1], problem)
    commonest, count = Counter(names).most_common(1)[0]
    if kind == "task" and count == len(names) > 1:
        # "Task 1 74 85" split at its spaces would otherwise gain an asset with benefits 1, 2, 3…
        problem = (
            f"every row starts with {quoted(commonest)}. Give each task a name of its own, in "
            "quotation marks if it has a space."
        )
        raise mistake_at(name, *places[0], problem)
    if count > 1:
        notes.append(f"{count} {kind}s are called {quoted(commonest)}.")
    return tuple(names)


def _remarks(margins: Margins, body: list[_Outline]) -> list[str]:
    remarks = list(margins.remarks)
    gaps = body[-1].number - body[0].number + 1 - len(body)
    if gaps:
        remarks.append(f"Skipped {counted(gaps, 'row')} without cells between the tasks.")
    return remarks
