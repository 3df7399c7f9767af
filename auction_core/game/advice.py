"""The move that the board suggests. A study can have it be wrong in a share of the turns."""

from random import Random

from msgspec.structs import replace

from auction_core.game.commands import Bid, Move, Offer
from auction_core.game.offers import Option
from auction_core.game.state import State
from auction_core.game.turns import Turn, algorithm_move, is_worth_a_move

_MOST_OVERLOOKED = 2


def suggestion(state: State, seat: int, turn: Turn) -> Move:
    """Return the algorithm's move, or by the seed the one that it makes if it overlooks a cell.

    A wrong suggestion so has the same form as a right one, and an amount that suits its cell. Where
    no worse cell is worth a move, the suggestion is right.
    """
    settings, accuracy = state.settings, state.setup.advice_accuracy
    if accuracy is None or not turn.options:
        return algorithm_move(turn, settings)
    # Other seats' bids must not redraw it, so the seat's own posts are counted, and not rounds.
    history = state.known_to(seat).history
    earlier = sum((p.seat, p.bidder) == (seat, turn.bidder) for past in history for p in past.posts)
    stage = state.notice.stage if state.notice else 1
    rng = Random(f"{state.setup.seed}/advice/{stage}/{seat}/{turn.bidder}/{earlier}")
    if rng.random() < accuracy:
        return algorithm_move(turn, settings)
    profits = sorted({option.profit for option in turn.options}, reverse=True)
    mistaken = [
        replace(
            turn,
            options=tuple(option for option in turn.options if option.profit <= most),
            runners_up=tuple(profit for profit in turn.runners_up if profit <= most),
        )
        # With a single cell left, the amount would be a telling one.
        for most in profits[1:-1][:_MOST_OVERLOOKED] or profits[1:]
    ]
    plausible = [each for each in mistaken if is_worth_a_move(each, settings)]
    if not plausible:
        return algorithm_move(turn, settings)
    wrong = rng.choice(plausible)
    if len(wrong.options) == 1:
        if turn.kind == "offer":  # An offer of both cells is right, and one of a single is telling.
            return algorithm_move(turn, settings)
        wrong = _with_a_rival(wrong, turn)
    return algorithm_move(wrong, settings)


def suggested_option(turn: Turn, move: Move | None) -> Option | None:
    """Return the cell that a suggestion names. Of an offer's two, that is the first."""
    prize = (
        move.prize if isinstance(move, Bid) else move.prizes[0] if isinstance(move, Offer) else None
    )
    return next((option for option in turn.options if option.prize == prize), None)


def _with_a_rival(wrong: Turn, turn: Turn) -> Turn:
    """Return the turn as if its best cell lay as far below the one that is left as it is above."""
    [left], best = wrong.options, turn.ranked()[0]
    return replace(wrong, options=(left, replace(best, profit=2 * left.profit - best.profit)))
