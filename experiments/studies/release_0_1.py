"""This module reads the tables of a study that release 0.1 froze, exactly as that release did.

Later releases freeze the tables as they were read, so they need no such module.
"""

import csv

from auction_core.matrix_files.release_0_1 import parse_as_0_1
from auction_core.problem import Problem
from experiments.studies.fitted import TRAITS, as_traits
from experiments.studies.matrices import as_problem
from experiments.studies.schema import LARGEST_SIDE, Game
from experiments.studies.source import Traits, decoded


def matrix_of_0_1(content: bytes, name: str, game: Game) -> Problem:
    return as_problem(parse_as_0_1(content, name, LARGEST_SIDE, game.decimal), name)[0]


def agents_of_0_1(content: bytes, name: str) -> tuple[Traits, ...]:
    """Return an agent for every row, even for a row of totals."""
    lines = decoded(content, name).splitlines()
    if lines[0].lower().startswith("sep="):
        del lines[0]
    reader = csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
    header, *rows = ([cell.strip() for cell in row] for row in reader if any(map(str.strip, row)))
    columns = {name.lower(): index for index, name in enumerate(header)}
    return tuple(
        as_traits({trait: row[columns[trait]].replace(",", ".") for trait in TRAITS})
        for row in rows
    )
