"""Who has something to do on which line.

Hidden cells never decide it. Were a seat spared a line of forbidden cells, say, the others would
learn what those cells hold.
"""

from auction_core.game.blackboard import Board, Line, PostedOffer
from auction_core.game.offers import read_offers
from auction_core.game.setup import Setup


def lines_to_offer(setup: Setup, board: Board, seat: int) -> list[Line]:
    """A DM's part of each unassigned bidder's line, unless it has an offer there that is fresh."""
    assigned = board.holders.values()
    return [
        (seat, bidder)
        for bidder in setup.structure.bidders_of[seat]
        if bidder not in assigned and not (board.offers and _has_fresh_offer(board, (seat, bidder)))
    ]


def lines_to_revise(setup: Setup, board: Board) -> list[Line]:
    """The coordinator's: each unassigned bidder's split line that is ready for a bid."""
    structure = setup.structure
    return [
        (structure.coordinator, bidder)
        for bidder in structure.bidders
        if structure.coordinator
        and structure.is_split(bidder)
        and bidder not in board.holders.values()
        and _is_ready(setup, board, bidder)
    ]


def _has_fresh_offer(board: Board, line: Line) -> bool:
    _, post = board.offers.get(line, (0, None))
    return isinstance(post, PostedOffer) and post.price == board.prices[post.prize]


def _is_ready(setup: Setup, board: Board, bidder: int) -> bool:
    """All its DMs have been heard, and the best offer is no worse than every second best.

    Otherwise prices have risen since, and a cell that nobody has offered may now be the best.
    """
    coordinator, seats = setup.structure.coordinator, setup.structure.seats_on[bidder]
    if not all((seat, bidder) in board.offers for seat in seats if seat != coordinator):
        return False
    if not (readings := read_offers(setup, board, bidder)):
        return coordinator in seats
    best = max(reading.option.profit for reading in readings)
    return all(second is None or second <= best for _, second in readings)
