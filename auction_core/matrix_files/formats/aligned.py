"""This module loads a table that is aligned with spaces, as R, pandas and MATLAB print one.

Such a table may have spaces inside its names. A wide one is printed as several blocks of columns.
"""

import re
from itertools import pairwise

from auction_core.matrix_files.cells import CellKind, is_benefit, kind_of
from auction_core.matrix_files.formats.printed import refuse_if_shortened
from auction_core.matrix_files.grid import Grid, Row
from auction_core.matrix_files.limits import MAX_TITLE_ROWS

_MATLAB_BLOCK = re.compile(r"\s*Columns? \d+(?: (?:through|and) \d+)?:?")
_MATLAB_FACTOR = re.compile(r"\s*1\.0+(e[-+]\d+) \*")
_TWO_NUMBERS = re.compile(r"(?:^|\s)[-\d.,]+ +[-\d.,]+$")
_LARGEST_PRINT = 5_000_000  # Programs shorten a print long before it has this many characters.


def load_aligned(lines: list[str], grid: Grid) -> bool:
    """Load the lines if splitting them at every space would be wrong. Return whether it did."""
    if sum(map(len, lines)) > _LARGEST_PRINT or any('"' in line or "\t" in line for line in lines):
        return False
    # pandas ends the lines of a continued block with a backslash.
    filled = [Row(n, line.rstrip(" \\")) for n, line in enumerate(lines, 1) if line.strip(" \\")]
    if len(filled) < 2 or _is_bare(filled):
        return False
    refuse_if_shortened("\n".join(line.text for line in filled[len(filled) // 2 :]), grid)
    # pandas prints the name of the index on a line of its own, below the headings.
    if has_index_name := len(filled) > 2 and re.fullmatch(r"\D\S* {2,}", lines[filled[1][0] - 1]):
        del filled[1]
    if filled[0].text.startswith("[,1]"):  # Pasting has lost the spaces before it.
        filled[0] = Row(filled[0].number, filled[0].text.rjust(len(filled[1].text)))
    factor = _MATLAB_FACTOR.fullmatch(filled[0].text)
    blocks = _split_blocks(filled[1:] if factor else filled)
    if len({len(block) for block in blocks[1:]}) > 1 or len(blocks[0]) < len(blocks[-1]):
        return False
    table = _cut(blocks[0])
    for block in blocks[1:]:
        has_names = _has_blank_corner(block)
        for cells, more in zip(table[-len(block) :], _cut(block), strict=True):
            cells += more[has_names:]
    if factor:
        table = [[re.sub(r"(?<=\d)$", factor[1], cell) for cell in cells] for cells in table]
        grid.notes.append(f"Multiplied every number by 1{factor[1]}, as the file says.")
    grid.rows = [Row.of(line.number, cells) for line, cells in zip(blocks[0], table, strict=True)]
    is_from_r = _drop_r_indices(grid)
    has_spaces = any(" " in row.text for row in grid.rows)
    is_printed = is_from_r or factor or has_index_name or len(blocks) > 1 or has_spaces
    if is_printed or _has_blank_corner(filled):
        grid.usual_mark, grid.has_spaces = ".", True
        return True
    return False


def _is_bare(lines: list[Row]) -> bool:
    """Say whether the lines begin with benefits alone, and all have as many words."""
    top = lines[0].text.split()
    return all(map(is_benefit, top)) and all(len(line.text.split()) == len(top) for line in lines)


def _split_blocks(lines: list[Row]) -> list[list[Row]]:
    """Begin a block at each of MATLAB's captions, and wherever the rows' names begin again."""
    blocks: list[list[Row]] = [[]]
    first_name = None
    for index, line in enumerate(lines):
        if _MATLAB_BLOCK.fullmatch(line.text):
            blocks.append([])
            continue
        if _has_blank_corner(lines[index : index + 2]):
            name = lines[index + 1].text.split()[0]
            if name == first_name:
                blocks.append([])
            first_name = first_name or name
        blocks[-1].append(line)
    return [block for block in blocks if block] or [lines]


def _has_blank_corner(lines: list[Row]) -> bool:
    """Say whether the first line holds headings, with nothing above the next line's first word."""
    if len(lines) < 2:
        return False
    top, below = lines[0].text, lines[1].text
    first_word = below.lstrip(" ").partition(" ")[0]
    if top[: below.index(first_word) + len(first_word)].strip():
        return False
    has_words = any(kind_of(word) is CellKind.TEXT for word in top.split()[:2])
    return has_words or len(top.split()) < len(below.split())


def _cut(block: list[Row]) -> list[list[str]]:
    """Cut the lines into cells. Titles, and lines that are not aligned, are cut at every space."""
    words = [re.split(" +", line.text.strip()) for line in block]
    for start in range(min(len(block), MAX_TITLE_ROWS + 1)):
        lines = [line.text for line in block[start:]]
        table = _cut_at_right_edges(lines) if _has_blank_corner(block[start:]) else None
        table = table or _cut_at_wide_gaps(lines)
        if table and not any(_TWO_NUMBERS.search(cell) for cells in table for cell in cells):
            return words[:start] + table
        if kind_of(words[start][-1]) is not CellKind.TEXT:
            break
    return words


def _cut_at_right_edges(lines: list[str]) -> list[list[str]] | None:
    """Cut where a word ends in every line, since numbers and headings are aligned to the right."""
    edges = sorted(set.intersection(*(set(_word_ends(line)) for line in lines)))
    if not edges or any(len(line) != edges[-1] for line in lines):
        return None
    top, *body = ([line[a:b].strip() for a, b in pairwise([0, *edges])] for line in lines)
    for cells in body:
        # The first piece has the row's name as well as its first cell.
        ends_in_text = kind_of(cells[0].split()[-1]) is CellKind.TEXT
        cells[:1] = cells[0].split(None, 1) if ends_in_text else cells[0].rsplit(None, 1)
    return [["", *top], *body] if {len(cells) for cells in body} == {len(top) + 1} else None


def _cut_at_wide_gaps(lines: list[str]) -> list[list[str]] | None:
    top, *body = table = [re.split(r" {2,}", line.strip()) for line in lines]
    widths = {len(cells) for cells in body}
    if widths not in ({len(top)}, {len(top) + 1}) or widths == {1}:
        return None
    # "Task 1" and "Task 2" are names, but "Ann 10" and "Bob 12" each include a benefit.
    stems = [re.fullmatch(r"(.*) [-\d.,]+", cells[0]) for cells in body]
    return None if all(stems) and len({stem[1] for stem in stems if stem}) > 1 else table


def _word_ends(line: str) -> list[int]:
    return [word.end() for word in re.finditer(r"[^ ]+", line)]


def _drop_r_indices(grid: Grid) -> bool:
    """Drop the [,1] and [1,] that R prints where a matrix has no names. Say if there were any."""
    has_columns = grid.rows[0].text.lstrip().startswith("[,1]")
    has_rows = len(grid.rows) > 1 and grid.rows[1].cell(0) == "[1,]"
    if (has_columns or has_rows) and not grid.rows[0].cell(0):
        grid.assume(header=not has_columns, row_names=not has_rows)
        del grid.rows[:has_columns]
        grid.drop_columns(has_rows)
    return has_columns or has_rows
