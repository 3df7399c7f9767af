"""The tables about a trial's stages, with their rows. A trial without changes has one stage."""

from collections.abc import Iterator
from decimal import Decimal

from auction_core.game.stage import Stage, stages_of
from auction_core.game.state import StageResult
from experiments.eventlog.logs import TrialLog
from experiments.eventlog.session_state import TeamPlan
from experiments.export.columns import ASSET, STAGE, TASK, TRIAL, Column, NamedRow, Table

STAGES = Table(
    "stages",
    "One row for each stage of each trial. Each change begins a new stage.",
    ("trial", "stage"),
    (
        TRIAL,
        STAGE,
        Column(
            "change", "string", "The kinds of change that began it, joined by +. Empty at first."
        ),
        Column("value", "number", "The team's value at its end. Empty if it had not ended."),
        Column("optimum", "number", "The greatest value that the stage allows."),
        Column("rounds", "integer", "The rounds of this stage that were played to their award."),
        Column(
            "status",
            "string",
            "How it ended: as a trial does, or by the next change after its rounds or seconds, or "
            "at the word of the experimenter. If it had not ended: running or unreached.",
        ),
        Column("structure", "string", "Who saw what."),
        Column("direction", "string", "forward if tasks bid for assets, reverse if assets bid."),
        Column("network", "string", "blackboard, a network's shape, or its edges as in 1-2 2-3."),
        Column("hit", "string", "What the changes hit, as in: task 2, task 5, seat 3."),
    ),
    in_every_export=False,
)
STAGE_CELLS = Table(
    "stage_cells",
    "One row for each cell of each stage's matrix.",
    ("trial", "stage", "task", "asset"),
    (
        TRIAL,
        STAGE,
        TASK,
        ASSET,
        Column("benefit", "number", "Empty if forbidden. With packages, that of the asset alone."),
        Column("seat", "integer", "The seat that sees the cell."),
        Column("task_name", "string", "The task's name."),
    ),
    in_every_export=False,
)
HOLDINGS = Table(
    "holdings",
    "One row for each pair that was held when a stage ended.",
    ("trial", "stage", "asset"),
    (TRIAL, STAGE, TASK, ASSET, Column("price", "number", "The prize's price then.")),
    in_every_export=False,
)
PROFILES = Table(
    "profiles",
    "In a scenario, one row for each need of each task and each capability of each asset.",
    ("trial", "stage", "side", "number", "resource"),
    (
        TRIAL,
        STAGE,
        Column("side", "string", "task or asset."),
        Column("number", "integer", "The task's row, or the asset's column."),
        Column("resource", "string", "The kind of resource."),
        Column("amount", "integer", "How much of it the task needs, or the asset has."),
    ),
    in_every_export=False,
)


def stage_rows(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    end = log.states[-1]
    results = {result.stage.number: result for result in end.results if end.round or end.ending}
    for stage in stages_of(end.setup):
        result = results.get(stage.number)
        yield {
            "stage": stage.number,
            "change": stage.name_of_change or None,
            "value": _value(result, is_trial_over=bool(end.ending)),
            "optimum": stage.optimum.value,
            "rounds": len(result.history) if result else 0,
            "status": (result.ending or "running") if result else "unreached",
            "structure": stage.structure.kind,
            "direction": stage.structure.direction,
            "network": end.parts.board.name(stage),
            "hit": ", ".join(_hits(stage)) or None,
        }


def _value(result: StageResult | None, is_trial_over: bool) -> Decimal | None:
    """A stage that a finished trial never reached counts as 0."""
    if result:
        return result.value if result.ending else None
    return Decimal() if is_trial_over else None


def _hits(stage: Stage) -> Iterator[str]:
    for change in stage.changes:
        yield from (f"task {task}" for task in change.tasks)
        link = change.link and "{}-{}".format(*change.link)
        named = {"asset": change.asset, "seat": change.seat, "heir": change.heir, "link": link}
        yield from (f"{what} {which}" for what, which in named.items() if which)


def stage_cell_rows(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for stage in stages_of(log.states[0].setup):
        for cell in stage.cells_of[None]:
            yield {
                "stage": stage.number,
                "task": cell.task,
                "asset": cell.asset,
                "benefit": cell.benefit,
                "seat": stage.structure.seat_map[cell.task - 1][cell.asset - 1],
                "task_name": stage.problem.tasks[cell.task - 1],
            }


def holding_rows(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for result in log.states[-1].results:
        for prize, bidder in sorted(result.board.holders.items()) if result.ending else ():
            task, asset = result.stage.structure.pair(bidder, prize)
            price = result.board.prices[prize]
            yield {"stage": result.stage.number, "task": task, "asset": asset, "price": price}


def profile_rows(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for stage in stages_of(log.states[0].setup):
        if not (profiles := stage.profiles):
            return
        for side, own in (("task", profiles.tasks), ("asset", profiles.assets)):
            for number, profile in enumerate(own, 1):
                where: NamedRow = {"stage": stage.number, "side": side, "number": number}
                for resource, amount in zip(profiles.resources, profile.amounts, strict=True):
                    yield where | {"resource": resource, "amount": amount}
