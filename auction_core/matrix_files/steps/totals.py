"""This step finds rows and columns of totals by their sums, and leaves them out of the matrix."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auction_core.matrix_files.grid import SEPARATOR, Grid, Row
from auction_core.matrix_files.matrix import Matrix
from auction_core.matrix_files.messages import column_label, quoted
from auction_core.matrix_files.names import are_neighbours
from auction_core.matrix_files.steps import sums
from auction_core.matrix_files.steps.benefits import read_benefits
from auction_core.matrix_files.vocabulary import names_a_total

_MOST_AT_THE_EDGES = 4


class _Suspect(NamedTuple):
    """A row or a column that may hold totals."""

    place: int
    name: str | None
    """The line's name, unless it has none or continues the series of the other names."""
    bits: float

    @property
    def is_called_total(self) -> bool:
        return self.name is not None and (not self.name or names_a_total(self.name))


class _Lines(NamedTuple):
    """The rows of a matrix, or its columns."""

    values: NDArray[Any]
    forbidden: NDArray[np.bool_] | None
    names: tuple[str, ...] | None

    def name_beside(self, place: int, neighbour: int) -> str | None:
        if not self.names or are_neighbours(self.names[place], self.names[neighbour]):
            return None
        return self.names[place]

    def weigh(self, suspect: _Suspect, others: list[int], enough: float) -> _Suspect:
        """Add the evidence that the line sums the others up. Without a name it needs `enough`."""
        place, forbidden = suspect.place, self.forbidden
        filled = slice(None) if forbidden is None else ~forbidden[place]
        if len(others) < 2 or not len(line := self.values[place, filled].astype(float)):
            return suspect
        # A slice spares a large matrix the copy that a list of places would make.
        is_run = others[-1] - others[0] + 1 == len(others)
        chosen = slice(others[0], others[-1] + 1) if is_run else others
        rest, counts = self.values[chosen][:, filled], np.array(len(others))
        if forbidden is not None:
            counts = counts - forbidden[chosen].sum(axis=0)[filled]
        as_sums = sums.evidence_of_sums(line, rest)
        as_means = sums.evidence_of_means(line, rest, counts)
        if suspect.is_called_total:
            return suspect._replace(bits=max(as_sums, as_means))
        is_telling = as_sums >= enough or as_means >= sums.STRONG_EVIDENCE
        if is_telling and not sums.is_multiplication_table(line, rest):
            return suspect._replace(bits=max(as_sums, as_means))
        return suspect


def read_without_totals(grid: Grid) -> Matrix:
    # The corner where a row and a column of totals meet is often left empty.
    last, width = grid.rows[-1], len(grid.assets or "") or grid.rows[0].width
    has_gap = len(grid.rows) > 2 and last.width == width - 1 > 1 and not grid.options.blanks
    if has_gap:
        grid.rows[-1] = Row(last.number, last.text + SEPARATOR + "x")
    matrix = read_benefits(grid)
    turned = None if matrix.forbidden is None else matrix.forbidden.T
    with np.errstate(all="ignore"):
        in_rows = _find_suspects(_Lines(matrix.values, matrix.forbidden, matrix.tasks))
        in_columns = _find_suspects(_Lines(matrix.values.T, turned, matrix.assets))
    totals = grid.options.totals or _decide(grid, in_rows, in_columns)
    rows, columns = list(range(len(grid.rows))), list(range(len(matrix.values.T)))
    if totals in ("row", "both"):
        for index in sorted(each.place for each in in_rows) or rows[-1:]:
            rows.remove(index)
            grid.notes.append(f"Left out row {grid.rows[index].number} as totals.")
    if totals in ("column", "both"):
        for index in sorted(each.place for each in in_columns) or columns[-1:]:
            columns.remove(index)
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


def _find_suspects(lines: _Lines) -> list[_Suspect]:
    found = _find_subtotals(lines)
    rest = sorted(set(range(len(lines.values))).difference(each.place for each in found))
    for _ in range(_MOST_AT_THE_EDGES):
        if len(rest) < 2 or not (suspect := _find_at_an_edge(lines, rest, is_first=not found)):
            break
        found.append(suspect)
        rest.remove(suspect.place)
    return found


def _find_subtotals(lines: _Lines) -> list[_Suspect]:
    """Find the named lines, before the last, that add up all the lines since the previous one."""
    found, start, running = [], 0, 0.0
    for place, own in enumerate(lines.values[:-1].sum(axis=1, dtype=float) if lines.names else ()):
        suspect = _Suspect(place, None, 0)
        if own and math.isclose(own, running, rel_tol=0.01):
            suspect = suspect._replace(name=lines.name_beside(place, place - 1))
        if suspect.name:
            suspect = lines.weigh(suspect, list(range(start, place)), sums.STRONG_EVIDENCE)
        running += own
        if suspect.bits:
            found.append(suspect)
            start, running = place + 1, 0.0
    return found


def _find_at_an_edge(lines: _Lines, places: list[int], is_first: bool) -> _Suspect | None:
    """Try the last of these lines and then the first. A further find needs stronger evidence."""
    last = _Suspect(places[-1], lines.name_beside(places[-1], places[-2]), 0)
    is_usual = is_first and last.name is not None
    last = lines.weigh(last, places[:-1], sums.SOME_EVIDENCE if is_usual else sums.STRONG_EVIDENCE)
    if last.bits or (last.name and last.is_called_total):
        return last
    first = _Suspect(places[0], lines.name_beside(places[0], places[1]), 0)
    first = lines.weigh(first, places[1:], sums.STRONG_EVIDENCE)
    return first if first.bits else None


def _decide(grid: Grid, rows: list[_Suspect], columns: list[_Suspect]) -> str:
    """Leave totals out where both their sums and their names show them. Ask about any others."""
    found = rows + columns
    totals = "both" if rows and columns else "row" if rows else "column" if columns else "none"
    is_crossed = totals == "both" and all(each.name and each.bits for each in found)
    unclear = [each for each in found if not (each.bits and each.is_called_total)]
    if not unclear or (is_crossed and sum(each.bits for each in found) >= sums.STRONG_EVIDENCE):
        return totals
    suspect = unclear[0]
    line = "row" if suspect in rows else "column"
    problem = f"{quoted(suspect.name) if suspect.name else f'this {line}'} looks like a sum"
    problem += f" or a mean of other {line}s" if suspect.bits else ", but does not add up"
    problem += ", and so does a column." if line == "row" and columns and suspect.bits else "."
    problem += (
        f" To leave the totals out, {grid.advice(totals=totals)}. To read them as benefits, "
        f"{grid.advice(totals='none')}."
    )
    if line == "row":
        raise grid.mistake(grid.rows[suspect.place], 0, problem)
    raise grid.mistake(grid.rows[0], suspect.place, problem)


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
