"""Packages, as in the paper's Fig. 1: a task may hold several assets, whose strengths add up."""

from collections.abc import Collection, Iterable
from decimal import Decimal

from auction_core.game.allocation.one_asset import OneAsset
from auction_core.game.board import Board, Package
from auction_core.game.stage import Cell, Stage
from auction_core.text import gettext_noop


class Packages(OneAsset):
    """Tasks always bid here, so a bidder is a task and a prize is an asset."""

    description = "a package of several assets for each task"
    explanation: tuple[str, ...] = (
        *OneAsset.explanation,
        gettext_noop(
            "A task can hold several assets. A benefit is what the asset would add to the task "
            "now, so it shrinks as the task's needs are met."
        ),
        gettext_noop(
            "In each round a task can bid for one more asset. Pass when no asset is worth its "
            "price. The task then rests until it loses an asset, or until you wake it."
        ),
    )
    lets_bidders_rest = True

    def bidders_in_play(self, stage: Stage, board: Board) -> Collection[int]:
        tasks = stage.structure.bidders
        return [task for task in tasks if (task, board.package_of(task)) not in board.rests]

    def benefits(
        self, stage: Stage, board: Board, seat: int, bidder: int
    ) -> Iterable[tuple[int, Decimal]]:
        held, own = _assets_of(board, bidder), stage.benefits_on.get((seat, bidder), ())
        return [(asset, _gain(stage, bidder, held, asset)) for asset, _ in own if asset not in held]

    def cells(self, stage: Stage, board: Board, seat: int | None) -> tuple[Cell, ...]:
        """An asset that the task holds already would add 0."""
        held = {task: _assets_of(board, task) for task in stage.structure.bidders}
        return tuple(
            cell
            if cell.benefit is None
            else Cell(cell.task, cell.asset, _gain(stage, cell.task, held[cell.task], cell.asset))
            for cell in stage.cells_of[seat]
        )

    def held_benefit(self, stage: Stage, board: Board, prize: int) -> Decimal:
        """Return the accuracy that the task would lose without this asset."""
        task = board.holders[prize]
        return _gain(stage, task, _assets_of(board, task) - {prize}, prize)

    def basis(self, board: Board, bidder: int) -> Package:
        return board.package_of(bidder)

    def value(self, stage: Stage, board: Board) -> Decimal:
        tasks = stage.structure.bidders
        return Decimal(sum(_accuracy(stage, task, _assets_of(board, task)) for task in tasks))

    def dual_bound(self, stage: Stage, board: Board) -> None:
        """Accuracy is submodular, so prices that clear the market may not exist."""


def _assets_of(board: Board, task: int) -> set[int]:
    return {asset for asset, holder in board.holders.items() if holder == task}


def _accuracy(stage: Stage, task: int, assets: set[int]) -> int:
    if stage.profiles is None:
        raise ValueError("A game with packages needs the profiles of a scenario.")
    return stage.profiles.accuracy(task, assets)


def _gain(stage: Stage, task: int, held: set[int], asset: int) -> Decimal:
    return Decimal(_accuracy(stage, task, held | {asset}) - _accuracy(stage, task, held))
