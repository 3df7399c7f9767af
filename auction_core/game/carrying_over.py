"""What stays on the board when a change comes.

This depends only on which rows or columns change, and never on what a hidden cell says. That would
leak the cell, and would mend people's mistakes for them.
"""

from msgspec.structs import replace

from auction_core.amounts import ZERO, tidy
from auction_core.game.board import Board
from auction_core.game.setup import LaterStage
from auction_core.game.state import State


def carried_over(state: State, later: LaterStage) -> tuple[Board, tuple[int, ...] | None]:
    """Return the next stage's first board, and the bidders that the change frees.

    The second result is None if the board starts again from zero prices with every bidder free.
    """
    old, structure = state.board, later.structure
    renewed = [change for change in later.changes if change.has_new_benefits]
    # On a rectangular matrix, a prize that is left over must end at the lowest price.
    is_rectangular = len(structure.bidders) != len(structure.prizes)
    has_new_direction = structure.direction != state.structure.direction
    if later.restarts or has_new_direction or (renewed and is_rectangular):
        return _first_board(Board(dict.fromkeys(structure.prizes, ZERO)), old), None

    rows = {task for change in renewed for task in change.tasks}
    columns = {change.asset for change in renewed if change.asset}
    changed_bidders, changed_prizes = (
        (rows, columns) if structure.direction == "forward" else (columns, rows)
    )
    lost = {change.asset for change in later.changes if change.kind == "asset-lost"}
    kept = {
        prize: bidder
        for prize, bidder in old.holders.items()
        if not (changed_prizes or bidder in changed_bidders or prize in lost)
    }
    # Without this subtraction, prices would climb with every change.
    lowest = min(old.prices.values()) if renewed else ZERO
    prices = {p: ZERO if p in lost else tidy(price - lowest) for p, price in old.prices.items()}
    # With packages, a task that has passed stays out of the bidding until it loses an asset.
    rests = frozenset(rest for rest in old.rests if rest[1] == old.package_of(rest[0]))
    freed = {bidder for prize, bidder in old.holders.items() if prize not in kept}
    return _first_board(Board(prices, kept, rests=rests), old), tuple(sorted(freed))


def _first_board(start: Board, old: Board) -> Board:
    return replace(start, start=start, earlier_rounds=old.rounds_played)
