"""The OR-Library's format: the size n on a line of its own, then n² costs wrapped over lines."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from auction_core.errors import InputError
from auction_core.matrix_files.benefits import BenefitReader
from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.limits import check_shape
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import counted
from auction_core.matrix_files.rows import Row

# No table has a lone number above a row of several. A lone number above another is a column.
_START = re.compile(
    r"\s*+([1-9][0-9]{0,5})(?=[ \t]*+[\r\n]\s*+[-+\d.xX]\S*+[ \t]++[-+\d.xX][^,;|\r\n]*+(?![,;|]))"
)
_BATCH = re.compile(r".{1,65536}\S*", re.DOTALL)


def is_or_library(text: str) -> bool:
    return _START.match(text) is not None


def parse_or_library(text: str, name: str, max_side: int, decimal: DecimalMark | None) -> Matrix:
    words = _words(text)
    side = int(next(words))
    check_shape((side, side), f"{name}, going by the size on its first line,", max_side)
    reader = BenefitReader((side, side), name, decimal or ".")
    for index in range(side):
        cells = list(islice(words, side))
        if len(cells) < side:
            raise _miscounted(name, side, index * side + len(cells))
        reader.read(index, Row(index + 1, cells))
    if extra := sum(1 for _ in words):
        raise _miscounted(name, side, side**2 + extra)
    note = "Read as an OR-Library file. Its numbers are usually costs, which are to be minimised."
    return Matrix(reader.values, reader.forbidden, notes=(note, *reader.notes()))


def _words(text: str) -> Iterator[str]:
    return chain.from_iterable(batch[0].split() for batch in _BATCH.finditer(text))


def _miscounted(name: str, side: int, count: int) -> InputError:
    return InputError(
        f"{name} starts like an OR-Library file of size {side}, which has "
        f"{counted(side**2, 'cost')}, but it has {count:,}. Correct the size or the costs. "
        "If the file is a table, complete or remove its first row."
    )
