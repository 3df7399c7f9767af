"""Converting a user's matrix file into a game's problem."""

from decimal import Decimal

from auction_core.amounts import PLACES, places
from auction_core.errors import InputError
from auction_core.matrix_files import Matrix
from auction_core.optimum import find_optimum
from auction_core.problem import Problem


def as_problem(matrix: Matrix, name: str) -> tuple[Problem, list[str]]:
    """Return the problem, and notes for the user on how the file was read."""
    notes = [f"Read {matrix.describe()}.", *matrix.notes]
    # The shortest text that gives the float back is the text that the file had.
    rows: list[list[Decimal | None]] = [
        [Decimal(repr(x)) for x in r] for r in matrix.values.tolist()
    ]
    rounded = False
    for i, row in enumerate(rows):
        for j, benefit in enumerate(row):
            if matrix.forbidden is not None and matrix.forbidden[i, j]:
                row[j] = None
            elif benefit is not None and places(benefit) > PLACES:
                row[j], rounded = round(benefit, PLACES), True
    if rounded:
        notes.append(f"Benefits were rounded to {PLACES} decimal places.")
    try:
        problem = Problem.of(rows, matrix.tasks, matrix.assets)
        find_optimum(problem)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return problem, [f"{name}: {note}" for note in notes]
