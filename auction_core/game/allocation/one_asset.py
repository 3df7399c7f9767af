"""The paper's allocation: each bidder holds at most one prize."""

from collections.abc import Collection, Iterable
from decimal import Decimal

from auction_core.amounts import ZERO, tidy
from auction_core.game.board import Award, Board, PostedBid
from auction_core.game.parts import Allocation
from auction_core.game.stage import Cell, Stage
from auction_core.text import gettext_noop


class OneAsset(Allocation):
    description = "one asset for each task"
    explanation: tuple[str, ...] = (gettext_noop("The highest bid wins, and becomes the price."),)

    def bidders_in_play(self, stage: Stage, board: Board) -> Collection[int]:
        assigned = set(board.holders.values())
        return [bidder for bidder in stage.structure.bidders if bidder not in assigned]

    def benefits(
        self, stage: Stage, board: Board, seat: int, bidder: int
    ) -> Iterable[tuple[int, Decimal]]:
        return stage.benefits_on.get((seat, bidder), ())

    def cells(self, stage: Stage, board: Board, seat: int | None) -> tuple[Cell, ...]:
        return stage.cells_of[seat]

    def held_benefit(self, stage: Stage, board: Board, prize: int) -> Decimal:
        return stage.benefit(board.holders[prize], prize) or ZERO

    def award(self, bids: Iterable[PostedBid], board: Board) -> tuple[Award, ...]:
        """Give each prize to its highest bid, and a tie to the first bidder (the paper's B.12).

        On a network a bid may have been made at an old price, and so lose to the holder.
        """
        best: dict[int, PostedBid] = {}
        for bid in sorted(bids, key=lambda bid: (bid.prize, -bid.amount, bid.bidder)):
            best.setdefault(bid.prize, bid)
        return tuple(
            Award(prize, bid.bidder, bid.amount, board.holders.get(prize))
            for prize, bid in best.items()
            if (bid.amount, -bid.bidder) > (board.prices[prize], -board.holders.get(prize, 0))
        )

    def value(self, stage: Stage, board: Board) -> Decimal:
        pair = stage.structure.pair
        return stage.problem.value(pair(bidder, prize) for prize, bidder in board.holders.items())

    def dual_bound(self, stage: Stage, board: Board) -> Decimal | None:
        """Return the sum of every bidder's best profit and of all prices (the paper's B.5)."""
        total = sum(board.prices.values(), ZERO)
        for bidder in stage.structure.bidders:
            total += max(
                benefit - price
                for prize, price in board.prices.items()
                if (benefit := stage.benefit(bidder, prize)) is not None
            )
        return tidy(total)
