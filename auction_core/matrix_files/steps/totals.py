"""This step finds a row or a column of totals by its sums, and leaves it out of the matrix."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auction_core.matrix_files.grid import SEPARATOR, Grid, Row
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import column_label, quoted
from auction_core.matrix_files.names import are_neighbours
from auction_core.matrix_files.steps.benefits import read_benefits
from auction_core.matrix_files.vocabulary import names_a_total

# Evidence is counted in bits: ten bits are a coincidence of about one in a thousand.
STRONG_EVIDENCE, _SOME_EVIDENCE = 10, 4


class _Suspect(NamedTuple):
    """A first or last line that may hold totals."""

    place: int
    name: str | None
    """The line's name, unless it has none or continues the series of the other names."""
    bits: float
    is_called_total: bool


def read_without_totals(grid: Grid) -> Matrix:
    # The corner where a row and a column of totals meet is often left empty.
    last, width = grid.rows[-1], len(grid.assets or "") or grid.rows[0].width
    has_gap = len(grid.rows) > 2 and last.width == width - 1 > 1 and not grid.options.blanks
    if has_gap:
        grid.rows[-1] = Row(last.number, last.text + SEPARATOR + "x")
    matrix = read_benefits(grid)
    allowed = None if matrix.forbidden is None else ~matrix.forbidden
    row = _find_suspect(matrix.values, allowed, matrix.tasks)
    column = _find_suspect(matrix.values.T, None if allowed is None else allowed.T, matrix.assets)
    totals = grid.options.totals or _decide(grid, row, column)
    rows, columns = list(range(len(grid.rows))), list(range(len(matrix.values.T)))
    if totals in ("row", "both"):
        index = rows.pop(row.place if row else -1)
        grid.notes.append(f"Left out row {grid.rows[index].number} as totals.")
    if totals in ("column", "both"):
        index = columns.pop(column.place if column else -1)
        grid.notes.append(f"Left out {column_label(grid.columns[index])} as totals.")
    if has_gap and len(grid.rows) - 1 in rows and width - 1 in columns:
        grid.rows[-1] = last
        read_benefits(grid)  # This refuses the empty cell.
    if totals != "none":
        matrix = _keep(matrix, rows, columns)
    for kind, names, place in (("task", matrix.tasks, 0), ("asset", matrix.assets, width - 1)):
        if names and not names[-1]:
            problem = f"this {kind} has no name. Name every {kind}, or none."
            raise grid.mistake(last if kind == "task" else grid.rows[0], place, problem)
    return matrix


def evidence_of_sums(line: NDArray[Any], others: NDArray[Any]) -> float:
    """Return how unlikely it is by chance that `line` holds the sums of the other lines."""
    unit = _unit(np.concatenate([line, others[0]]))
    # Totals may have been worked out before the cells were rounded.
    slack = np.minimum(unit * len(others) / 2, np.abs(line) / 100)
    if not (np.abs(others.sum(axis=0, dtype=float) - line) <= slack * 1.001).all():
        return 0
    telling = np.count_nonzero(others, axis=0) > 1
    return float(np.log2(1 + np.abs(line[telling]) / np.maximum(unit, slack[telling])).sum())


def _evidence_of_means(line: NDArray[Any], others: NDArray[Any], counts: NDArray[Any]) -> float:
    unit = _unit(line)
    slack = unit * 0.501 if unit < 1 else 0
    if not (np.abs(others.sum(axis=0, dtype=float) / counts - line) <= slack).all():
        return 0
    spread = others.max(axis=0).astype(float) - others.min(axis=0)
    return float(np.log2(1 + spread / max(unit, _unit(others[0]) if unit >= 1 else 0)).sum())


def _unit(numbers: NDArray[Any]) -> float:
    """Return the largest step, such as 0.01 or 50, of which all the numbers are multiples."""
    for places in range(7):
        scaled = numbers * 10.0**places
        if (np.abs(scaled) < 2**53).all() and np.allclose(scaled, np.rint(scaled), 0, 1e-6):
            return int(max(np.gcd.reduce(np.rint(scaled).astype(np.int64)), 1)) / 10.0**places
    return 1e-9 * float(np.abs(numbers).max())


def _find_suspect(
    values: NDArray[Any], allowed: NDArray[np.bool_] | None, names: tuple[str, ...] | None
) -> _Suspect | None:
    if len(values) < 2:
        return None
    for place, rest, neighbour in ((-1, slice(-1), -2), (0, slice(1, None), 1)):
        name = (
            names[place] if names and not are_neighbours(names[place], names[neighbour]) else None
        )
        is_called_total = name is not None and (not name or names_a_total(name))
        filled = slice(None) if allowed is None or allowed[place].all() else allowed[place]
        line, others = values[place, filled].astype(float), values[rest, filled]
        bits = 0.0
        if len(others) > 1 and len(line):
            counts = np.array(len(others)) if allowed is None else allowed[rest, filled].sum(axis=0)
            with np.errstate(all="ignore"):
                sums, means = (
                    evidence_of_sums(line, others),
                    _evidence_of_means(line, others, counts),
                )
                bits = max(sums, means)
                if bits and not is_called_total:
                    is_usual = sums and place == -1 and name is not None
                    is_telling = bits >= (_SOME_EVIDENCE if is_usual else STRONG_EVIDENCE)
                    bits *= is_telling and not _is_multiplication_table(line, others)
        if bits or (is_called_total and place == -1 and name):
            return _Suspect(place, name, bits, is_called_total)
    return None


def _is_multiplication_table(line: NDArray[Any], others: NDArray[Any]) -> bool:
    """Say whether the lines are multiples of each other, as in 1 2 3, 2 4 6 and 3 6 9."""
    products = np.outer(others[:, 0], line), others * line[0]
    return len(line) > 1 and np.allclose(*products, atol=0)


def _decide(grid: Grid, row: _Suspect | None, column: _Suspect | None) -> str:
    """Leave totals out where both their sums and their names show them. Ask about any others."""
    found = [each for each in (row, column) if each]
    totals = "both" if row and column else "row" if row else "column" if column else "none"
    is_crossed = len(found) == 2 and all(each.name and each.bits for each in found)
    if all(each.bits and each.is_called_total for each in found) or (
        is_crossed and sum(each.bits for each in found) >= STRONG_EVIDENCE
    ):
        return totals
    suspect = found[0]
    line, others = ("row", "rows") if row else ("column", "columns")
    subject = quoted(suspect.name) if suspect.name else f"this {line}"
    problem = f"{subject} looks like a sum"
    problem += f" or a mean of the other {others}" if suspect.bits else ", but does not add up"
    problem += ", and so does a column." if row and column else "."
    problem += (
        f" To leave the totals out, {grid.advice(totals=totals)}. To read them as benefits, "
        f"{grid.advice(totals='none')}."
    )
    index = 0 if row else suspect.place % len(grid.assets or grid.rows[0].cells)
    raise grid.mistake(grid.rows[suspect.place if row else 0], index, problem)


def _keep(matrix: Matrix, rows: list[int], columns: list[int]) -> Matrix:
    cells = np.ix_(np.array(rows, np.intp), np.array(columns, np.intp))
    values = matrix.values[cells]
    # The means may have been the only fractions.
    if values.dtype == np.float64 and ((values == np.rint(values)) & (abs(values) < 2**53)).all():
        values = values.astype(np.int64)
    forbidden = None if matrix.forbidden is None else matrix.forbidden[cells]
    return Matrix(
        values,
        forbidden if forbidden is not None and forbidden.any() else None,
        tuple(matrix.tasks[index] for index in rows) if matrix.tasks else None,
        tuple(matrix.assets[index] for index in columns) if matrix.assets else None,
    )
