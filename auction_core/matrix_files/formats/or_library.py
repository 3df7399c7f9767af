"""This module loads the OR-Library's format: the size, and then the cells wrapped over lines."""

import re
from itertools import chain, islice

from auction_core.matrix_files.grid import Grid, Row
from auction_core.matrix_files.limits import check_shape

_SIZE = re.compile(r"\s*+([1-9][0-9]{0,5})(?:[ \t]++([1-9][0-9]{0,5}))?[ \t]*+[\r\n]\s*+")
_BATCH = re.compile(r".{1,65536}\S*", re.DOTALL)


def load_wrapped(text: str, grid: Grid) -> bool:
    """Load the text if it has as many cells as its first line says. Return whether it did."""
    size = _SIZE.match(text)
    if not size or grid.options.size_line is False or grid.options.layout == "pairs":
        return False
    start = [line.split() for line in text[size.end() : size.end() + 200_000].splitlines()[:20]]
    if not start or not re.fullmatch(r"[-+\d.xX][^,;|]*", " ".join(start[0])):
        return False
    shape = int(size[1]), int(size[2] or size[1])
    # A first line that is as wide as the next may be a row, which the step `size_line` judges.
    if len(start[0]) == len(size[0].split()):
        if (size[2] or shape[0] < 3) and not grid.options.size_line:
            return False
    elif not size[2]:
        check_shape(shape, f"{grid.name}, going by the size on its first line,", grid.max_side)
    # The size may give the columns first. The OR-Library's sparse files list pairs, task by task.
    widths = {len(line) for line in start[:-1] if line}
    tasks = [(len(line[0]), line[0]) for line in start[:-1] if line]
    is_sparse = widths == {3} and shape[1] > 3 and tasks == sorted(tasks)
    if is_sparse or widths == {shape[0]} != {shape[1]}:
        return False
    return load_cells(text[size.end() :], shape, grid)


def load_cells(text: str, shape: tuple[int, int], grid: Grid) -> bool:
    """Load the words of the text as a matrix of this shape, if there are just enough of them."""
    words = chain.from_iterable(batch[0].split() for batch in _BATCH.finditer(text))
    rows = [Row.of(number + 1, list(islice(words, shape[1]))) for number in range(shape[0])]
    if not rows[-1].text or rows[-1].width < shape[1] or next(words, None):
        return False
    grid.rows, grid.is_exact = rows, True
    grid.assume(decimal=".", header=False, row_names=False, layout="matrix", totals="none")
    grid.notes.append(
        "Took the first line as the size, as in an OR-Library file. The numbers of such a file "
        "are usually costs, which are to be minimised."
    )
    return True
