"""What a team is shown once its trial is over."""

from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal

from django.utils.translation import gettext as _

from auction_core.amounts import ZERO, tidy
from auction_core.game.events import Awarded, Ending
from auction_core.game.state import State
from auction_core.optimum import find_optimum
from auction_core.structures import Structure
from experiments.journey.chart import Chart, Point, convergence_chart
from experiments.live import store
from experiments.live.table import Table
from experiments.models import Trial


@dataclass(frozen=True)
class RevealedCell:
    benefit: Decimal | None
    seat: int
    owner: str
    held: bool
    best: bool


@dataclass(frozen=True)
class Debrief:
    value: Decimal
    optimum: Decimal
    optimal: bool
    shortfall: Decimal
    percent: Decimal | None
    rounds: int
    ending: Ending | None
    assets: tuple[str, ...]
    rows: list[tuple[str, list[RevealedCell]]]
    points: list[Point]
    chart: Chart


def seat_name(structure: Structure, seat: int) -> str:
    return _("Coordinator") if seat == structure.coordinator else _("Seat %d") % seat


def debrief_of(trial: Trial) -> Debrief:
    log = store.events(trial.pk)
    table = Table.opened(*next(log))
    points = [_point(table.state)]
    for at, event in log:
        table = table.after([(at, event)])
        if isinstance(event, Awarded):
            points.append(_point(table.state))
    end = table.state
    problem, structure = end.setup.problem, end.setup.structure
    optimum, held = find_optimum(problem), set(end.pairs)
    optimal = end.ending == "complete" and end.value == optimum.value
    # Where optima tie, the team's own is as good as any, and is the one to show.
    best = held if optimal else set(optimum.pairs)

    def cell(task: int, asset: int, seat: int) -> RevealedCell:
        pair = task, asset
        owner = seat_name(structure, seat)
        return RevealedCell(problem.benefit(*pair), seat, owner, pair in held, pair in best)

    # Rounded down, so that a near miss never reads as 100%.
    comparable = ZERO <= end.value < optimum.value
    share = 100 * end.value / optimum.value if comparable else None
    return Debrief(
        value=end.value,
        optimum=optimum.value,
        optimal=optimal,
        shortfall=tidy(optimum.value - end.value),
        percent=share and tidy(share.quantize(Decimal("0.1"), ROUND_DOWN)),
        rounds=len(end.history),
        ending=end.ending,
        assets=problem.assets,
        rows=[
            (problem.tasks[task - 1], [cell(task, a, seat) for a, seat in enumerate(seats, 1)])
            for task, seats in enumerate(structure.seat_map, 1)
        ],
        points=points,
        chart=convergence_chart(points, optimum.value),
    )


def _point(state: State) -> Point:
    return Point(state.round, state.value, state.dual_bound)
