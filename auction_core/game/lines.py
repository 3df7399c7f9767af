"""Who has something to do on which line.

Hidden cells never decide this. If a seat were spared a line on which all its cells are forbidden,
for example, then the other seats would learn what those cells hold.
"""

from collections.abc import Container
from operator import itemgetter

from auction_core.game.board import Board, Line, PostedOffer
from auction_core.game.offers import read_offers
from auction_core.game.state import State


def opening_lines(state: State) -> tuple[Line, ...]:
    """Return the lines that each seat must play in a new round, by its own copy of the board."""
    structure = state.structure
    dms = range(1, structure.dms + 1)
    if state.parts.board.is_shared:
        lines = _lines_to_offer(state, state.board, dms)
    else:
        lines = [line for dm in dms for line in _lines_to_offer(state, state.known_to(dm), [dm])]
    if structure.coordinator and state.parts.offers_stand:  # The coordinator then has no phase.
        lines += lines_to_revise(state, state.known_to(structure.coordinator))
    return tuple(sorted(lines, key=itemgetter(1, 0)))


def lines_to_revise(state: State, board: Board) -> list[Line]:
    """Return the split lines on which the coordinator has what it needs to make a bid."""
    structure = state.structure
    return [
        (structure.coordinator, bidder)
        for bidder in state.parts.allocation.bidders_in_play(state.stage, board)
        if structure.coordinator and structure.is_split(bidder) and _is_ready(state, board, bidder)
    ]


def _lines_to_offer(state: State, board: Board, dms: Container[int]) -> list[Line]:
    """Return these DMs' lines that are in play, except those with a fresh offer from the DM."""
    seats_on = state.stage.seats_on
    return [
        (seat, bidder)
        for bidder in state.parts.allocation.bidders_in_play(state.stage, board)
        for seat in seats_on[bidder]
        if seat in dms and not (board.offers and _has_fresh_offer(board, (seat, bidder)))
    ]


def _has_fresh_offer(board: Board, line: Line) -> bool:
    _, post = board.offers.get(line, (0, None))
    return isinstance(post, PostedOffer) and post.price == board.prices[post.prize]


def _is_ready(state: State, board: Board, bidder: int) -> bool:
    """Whether the coordinator can bid on a split line.

    All of the line's DMs must have posted, and no second best profit may beat the best offer. If
    one does, prices have risen since the offers, and a cell that nobody offered may be the best.
    """
    coordinator, seats = state.structure.coordinator, state.stage.seats_on[bidder]
    if not all((seat, bidder) in board.offers for seat in seats if seat != coordinator):
        return False
    if not (readings := read_offers(state.structure, state.settings, board, bidder)):
        # Only the coordinator can rest the bidder, and it may once every DM has passed by choice.
        passes = (board.offers[seat, bidder][1] for seat in seats if seat != coordinator)
        return coordinator in seats or all(post.held is not None for post in passes)
    best = max(reading.option.profit for reading in readings)
    return all(second is None or second <= best for _, second in readings)
