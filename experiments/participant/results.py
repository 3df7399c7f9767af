"""What a team is shown once its trial is over."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal

from auction_core.amounts import ZERO, tidy
from auction_core.game.events import Ending
from auction_core.game.state import State
from auction_core.optimum import find_optimum
from auction_core.problem import Pair
from experiments.instructions.language import gettext as _
from experiments.instructions.wording import line_name, player_name
from experiments.models import Trial
from experiments.participant.chart import Chart, convergence_chart
from experiments.trials.trial_progress import RoundResult, progress_of


@dataclass(frozen=True)
class RevealedCell:
    benefit: Decimal | None
    seat: int
    owner: str
    held: bool
    best: bool


@dataclass(frozen=True)
class RevealedMatrix:
    title: str
    assets: tuple[str, ...]
    rows: list[tuple[str, list[RevealedCell]]]


@dataclass(frozen=True)
class TrialResults:
    value: Decimal
    optimum: Decimal
    optimal: bool
    shortfall: Decimal
    percent: Decimal | None
    rounds: int
    ending: Ending | None
    paired: bool
    matrix: RevealedMatrix
    points: tuple[RoundResult, ...]
    chart: Chart


def results_of(trial: Trial) -> TrialResults:
    snapshot, points, _ = progress_of(trial)
    end = snapshot.state
    optimum = find_optimum(end.problem)
    optimal = not end.unassigned and end.value == optimum.value
    # Rounded down, so that a near miss never reads as 100%.
    comparable = ZERO <= end.value < optimum.value
    share = 100 * end.value / optimum.value if comparable else None
    return TrialResults(
        value=end.value,
        optimum=optimum.value,
        optimal=optimal,
        shortfall=tidy(optimum.value - end.value),
        percent=share and tidy(share.quantize(Decimal("0.1"), ROUND_DOWN)),
        rounds=len(end.history),
        ending=end.ending,
        paired=not end.unassigned,
        # Where optima tie, the team's own is as good as any, and is the one to show.
        matrix=revealed(end, best=end.pairs if optimal else optimum.pairs),
        points=points,
        chart=convergence_chart(points, optimum.value, end.parts.timing.unit),
    )


def revealed(state: State, best: Collection[Pair]) -> RevealedMatrix:
    problem, structure, held = state.problem, state.structure, set(state.pairs)

    def cell(task: int, asset: int, seat: int) -> RevealedCell:
        pair = task, asset
        owner = player_name(structure, seat)
        return RevealedCell(problem.benefit(*pair), seat, owner, pair in held, pair in best)

    rows = [
        (line_name(problem.tasks[task - 1]), [cell(task, a, s) for a, s in enumerate(seats, 1)])
        for task, seats in enumerate(structure.seat_map, 1)
    ]
    return RevealedMatrix(_("All tasks and assets"), tuple(map(line_name, problem.assets)), rows)
