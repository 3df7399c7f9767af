"""How a trial has gone so far, for pages that are drawn again and again."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from auction_core.game.events import Awarded
from auction_core.game.state import State
from auction_core.optimum import find_optimum
from experiments.live import store
from experiments.live.table import Table
from experiments.models import Trial


class Point(NamedTuple):
    round: int
    value: Decimal
    bound: Decimal | None


class Course(NamedTuple):
    table: Table
    points: tuple[Point, ...]
    optimum: Decimal


@dataclass
class _Known:
    course: Course | None = None


@lru_cache(maxsize=128)
def _known(team: str, trial: int) -> _Known:
    return _Known()


def course_of(trial: Trial) -> Course:
    """Reads only what the log has gained since this process last looked."""
    known = _known(trial.team.token if trial.team else "", trial.pk)
    course = known.course
    log = store.events(trial.pk, course.table.seq if course else 0)
    if course is None:
        table = Table.opened(*next(log))
        course = Course(table, (_point(table.state),), find_optimum(table.state.problem).value)
    table, points, optimum = course
    for at, event in log:
        table = table.after([(at, event)])
        if isinstance(event, Awarded):
            points += (_point(table.state),)
    known.course = Course(table, points, optimum)
    return known.course


def _point(state: State) -> Point:
    return Point(state.round, state.value, state.dual_bound)
