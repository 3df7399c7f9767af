"""What a team is shown once its trial is over."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from itertools import zip_longest
from typing import NamedTuple

from auction_core.amounts import ZERO, tidy
from auction_core.game.changes import UNANNOUNCED, ChangeKind
from auction_core.game.events import Ending
from auction_core.game.stage import stages_of
from auction_core.game.state import State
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


class StageLine(NamedTuple):
    title: str
    optimum: Decimal
    value: Decimal | None = None
    """It is None if the trial ended before this stage."""
    rounds: int = 0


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
    stages: list[StageLine]
    matrix: RevealedMatrix
    matrix_notes: list[str]
    points: tuple[RoundResult, ...]
    chart: Chart


def results_of(trial: Trial) -> TrialResults:
    snapshot, points = progress_of(trial)
    end = snapshot.state
    stages = _stage_lines(end)
    value = tidy(sum((stage.value or ZERO for stage in stages), ZERO))
    optimum = tidy(sum((stage.optimum for stage in stages), ZERO))
    paired = not end.unassigned and stages[-1].value is not None
    # Rounded down, so that a near miss never reads as 100%.
    share = 100 * value / optimum if ZERO <= value < optimum else None
    # Where optima tie, the team's own is as good as any, and is the one to show.
    is_best = not end.unassigned and end.value == end.stage.optimum.value
    return TrialResults(
        value=value,
        optimum=optimum,
        optimal=paired and value == optimum,
        shortfall=tidy(optimum - value),
        percent=share and tidy(share.quantize(Decimal("0.1"), ROUND_DOWN)),
        rounds=end.rounds_played,
        ending=end.ending,
        paired=paired,
        stages=stages,
        matrix=revealed(end, best=end.pairs if is_best else end.stage.optimum.pairs),
        matrix_notes=list(_matrix_notes(end)),
        points=points,
        chart=convergence_chart(points, end.parts.timing.unit),
    )


def _stage_lines(end: State) -> list[StageLine]:
    """Return a line for each stage that the team knows of, or would have been told of.

    An unannounced change begins no line: the stage that the team saw simply goes on.
    """
    lines: list[StageLine] = []
    for stage, result in zip_longest(stages_of(end.setup), end.results):
        told = [change.kind for change in stage.changes if change.kind != UNANNOUNCED]
        if told or not lines:
            title = ". ".join(dict.fromkeys(map(_change_name, told))) or _("The start")
            lines.append(StageLine(title if result else _("Not reached"), stage.optimum.value))
        if result:
            rounds = lines[-1].rounds + len(result.history)
            lines[-1] = lines[-1]._replace(value=result.value, rounds=rounds)
    return lines


def _change_name(kind: ChangeKind) -> str:
    return {
        "new-tasks": _("New tasks"),
        "asset-changes": _("An asset changed"),
        "asset-lost": _("An asset was lost"),
        "seat-lost": _("A part of the table was handed over"),
        "restructure": _("The team was reorganised"),
        "link-cut": _("A link was cut"),
    }[kind]


def _matrix_notes(end: State) -> Iterator[str]:
    if end.notice:
        yield _("This is the table of stage %d.") % end.notice.stage
    if end.parts.allocation.lets_bidders_rest:
        yield _(
            "Each number is what the asset would give the task alone. Together, assets can give "
            "less than the sum of their numbers."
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
