"""This module weighs whether the numbers in a first row or column are ids or benefits.

Each sign of ids earns points. A line is read as ids only if it has enough points and a word or a
gap in its corner. With fewer points the reader asks, and with hardly any it reads benefits.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from auction_core.errors import InputError
from auction_core.matrix_files.cells import (
    CellKind,
    as_typed,
    is_wordy,
    kind_of,
    plain_number,
    whole_number,
)
from auction_core.matrix_files.grid import SEPARATOR, Grid
from auction_core.matrix_files.messages import quoted
from auction_core.matrix_files.names import are_alike, are_identifiers, are_neighbours, count_up
from auction_core.matrix_files.vocabulary import heads_ids, heads_subjects, is_id_label

_ENOUGH, _DOUBTFUL = 3, 2
_SAMPLE = 30


@dataclass(frozen=True)
class Margin:
    """The first row or the first column of a table, without the corner."""

    line: str
    """Either "row" or "column"."""
    cells: list[str]
    others: list[list[float]]
    """A sample of the lines that run parallel to this one."""
    other_count: int

    @cached_property
    def numbers(self) -> list[int]:
        """The ids that the cells would be. A last word is left out, since it may name a total."""
        cells = self.cells
        if len(cells) > 2 and (not cells[-1] or is_wordy(cells[-1])):
            cells = cells[:-1]
        numbers = [number for number in map(whole_number, cells) if number is not None]
        return numbers if len(set(numbers)) == len(cells) else []

    @cached_property
    def pattern_points(self) -> int:
        numbers = self.numbers
        if len(numbers) < 2:
            return 0
        steps = {after - before for before, after in pairwise(numbers)}
        if steps == {1}:
            points = min(len(numbers) - (1 if numbers[0] <= 1 else 2), 3)
        else:
            is_shuffled = sorted(numbers) == list(range(1, len(numbers) + 1))
            is_rising = min(steps) > 0 and len(numbers) > (2 if len(steps) == 1 else 3)
            points = is_rising + (len(numbers) > 3 and is_shuffled)
        # Codes have one length, and are either padded with zeros or far above every benefit.
        if len({len(cell) for cell in self.cells[: len(numbers)]}) == 1:
            largest = max((abs(value) for line in self.others for value in line), default=0)
            is_far = min(numbers) > max(99, 10 * largest) and any(n % 10 for n in numbers)
            is_padded = any(cell.startswith("00") and cell.isdecimal() for cell in self.cells)
            points += min(len(numbers) - 1, 2) * (is_far or is_padded)
        return points

    @property
    def stands_apart(self) -> bool:
        """Whether every number is larger than all the numbers in the other lines."""
        values = [value for line in self.others for value in line]
        return len(self.numbers) > 2 and min(self.numbers) > max(values, default=math.inf)

    @property
    def context_points(self) -> int:
        """A square matrix is likelier than another, and ids do not resemble the other lines."""
        ranks = set(self.numbers)
        points = (len(ranks) == self.other_count) - (len(ranks) == self.other_count + 1)
        points += 0 < len(ranks) < len(self.cells)  # A word at the end could be no benefit.
        alike = sum(
            _is_series(line) or (len(set(line)) == len(line) and ranks.issuperset(line))
            for line in self.others
            if len(line) > 2
        )
        return points - 2 * (alike * 2 > len(self.others))


def margins_of(grid: Grid, skip_row: bool, skip_column: bool) -> tuple[Margin, Margin]:
    """Return the first row and the first column. Each leaves out the corner where it is told to."""
    top, side = grid.rows[0].cells, [row.cell(0) for row in grid.rows]
    sample = [
        [_size_of(cell) for cell in row.text.split(SEPARATOR, _SAMPLE)[:_SAMPLE]]
        for row in grid.rows[:_SAMPLE]
    ]
    rows = [cells[skip_column:] for cells in sample[1:]]
    columns = [list(cells) for cells in zip(*sample[skip_row:], strict=False)][1:]
    return (
        Margin("row", top[skip_column:], rows, len(side) - 1),
        Margin("column", side[skip_row:], columns, grid.rows[-1].width - 1),
    )


def holds_ids(grid: Grid, margin: Margin, corner: str, names: list[str]) -> bool:
    """Judge a margin of numbers. `names` are those of the other margin, if that has any."""
    is_remarkable = margin.pattern_points >= _DOUBTFUL
    if not names or kind_of(corner) is CellKind.NUMBER:
        verdict = _judge_unmarked(margin)
    elif are_neighbours(corner, names[0]):
        verdict = False
    elif heads_ids(corner):
        return True
    elif not corner:
        if are_identifiers(margin.cells) or margin.numbers:
            return True
        verdict = None
    else:
        verdict = _judge_under_a_word(margin, corner, names)
        is_remarkable = len(margin.numbers) > 1 and not are_alike(corner, names[0])
    if verdict is None:
        raise doubt(grid, margin)
    advice = grid.advice(**{_option(margin): not verdict})
    if verdict:
        grid.notes.append(f"If the first {margin.line} holds benefits and not ids, {advice}.")
    elif is_remarkable:
        grid.notes.append(
            f"Took the first {margin.line} ({_start(margin)}) as benefits. For ids, {advice}."
        )
    return verdict


def _judge_unmarked(margin: Margin) -> bool | None:
    """A margin that nothing marks is never dropped. Return None if it may still hold ids."""
    points = margin.pattern_points
    is_from_pandas = margin.numbers[:3] == [0, 1, 2] and points >= _DOUBTFUL
    return None if is_from_pandas or points + margin.context_points >= _ENOUGH else False


def _judge_under_a_word(margin: Margin, corner: str, names: list[str]) -> bool | None:
    """The corner may head ids, or be one of the names. Return None if both are likely."""
    if not margin.numbers:
        return None if heads_subjects(corner) and _are_distinct(margin) else False
    is_series = len(names) > 1 and are_alike(*names[:2]) and not are_alike(corner, names[0])
    points = margin.pattern_points + 2 * heads_subjects(corner) + is_series
    if points + margin.context_points >= _ENOUGH:
        return True
    # These signs are enough to ask, but too weak to drop a line of benefits for.
    is_counted = count_up(margin.cells) and margin.context_points >= 0
    points += margin.stands_apart + is_counted + (is_series and len(names) > 2)
    return None if points + max(margin.context_points, 0) >= _DOUBTFUL else False


def refuse_stray_ids(grid: Grid, row_names: bool) -> None:
    """Refuse ids in the last column or below the header, where they would pass for benefits."""
    if grid.assets and grid.options.row_names is None and is_id_label(grid.assets[-1]):
        place, last = (grid.rows[0], len(grid.assets) - 1), grid.assets[-1]
        cells = [row.cell(place[1]) for row in grid.rows]
        found, advice = f"the column {quoted(last)}", grid.advice(row_names=row_names)
    elif grid.assets and grid.tasks and grid.options.header is None and is_id_label(grid.tasks[0]):
        place, cells = (grid.rows[0], 0), grid.rows[0].cells
        found, advice = f"the row {quoted(grid.tasks[0])}", grid.advice(header=True)
    else:
        return
    if Margin("", cells, [], 0).numbers:
        problem = f"{found} could hold ids or benefits. For ids, remove it. For benefits, {advice}."
        raise grid.mistake(*place, problem)


def both_hold_ids(grid: Grid, top: Margin, side: Margin, corner: str) -> bool:
    """Judge a table that has numbers along both margins."""
    if heads_ids(corner):
        return True
    if kind_of(corner) in (CellKind.NUMBER, CellKind.FORBIDDEN):
        if all(each.pattern_points + each.context_points >= _ENOUGH for each in (top, side)):
            raise doubt(grid, top, side)
        return False
    # The corner is no benefit, so the only other reading is that it is a mistake.
    points = top.pattern_points + side.pattern_points + (top.numbers[:1] in ([0], [1]))
    return bool(top.numbers and side.numbers) and points + 2 * heads_subjects(corner) >= _DOUBTFUL


def doubt(grid: Grid, *margins: Margin) -> InputError:
    """Make the error that asks whether these margins hold ids."""
    found = " and ".join(
        f"the first {each.line} {'counts' if each.pattern_points else 'has'} {_start(each)}"
        for each in margins
    )
    yes, no = (grid.advice(**{_option(m): value for m in margins}) for value in (True, False))
    problem = f"{found}, which could be ids or benefits. For ids, {yes}. For benefits, {no}."
    # The names in a JSON file are in no row, and have the number 0.
    return grid.mistake(next(row for row in grid.rows if row.number), 0, problem)


def _is_series(line: list[float]) -> bool:
    """Say whether a line has equal steps. A long one may wrap around once, as in 3 4 5 1 2."""
    steps = Counter(round(after - before, 9) for before, after in pairwise(line))
    return steps.total() - max(steps.values()) <= (len(line) > 4)


def _are_distinct(margin: Margin) -> bool:
    return len(set(margin.cells)) == len(margin.cells)


def _option(margin: Margin) -> str:
    return "header" if margin.line == "row" else "row_names"


def _start(margin: Margin) -> str:
    shown = (quoted(as_typed(cell))[1:-1] for cell in margin.cells[:3])
    return ", ".join(shown) + "…" * (len(margin.cells) > 3)


def _size_of(cell: str) -> float:
    return float(plain_number(cell, ".") or plain_number(cell, ",") or 0)
