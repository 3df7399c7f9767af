"""The rules of the game: which commands are legal, and what follows from them."""

from auction_core.amounts import PLACES, is_exact, tidy
from auction_core.game import commands, events
from auction_core.game.blackboard import Award, Post, PostedBid, PostedOffer, PostedPass
from auction_core.game.commands import Bid, Guess, Move, Offer, Pass, Play, RefusalError
from auction_core.game.conduct import check_running, decide_conduct
from auction_core.game.events import Event
from auction_core.game.probes import next_probe
from auction_core.game.state import State, apply, lines_to_revise
from auction_core.game.turns import Option, Turn, allowed_amounts, rank, turn_on

IDLE_ROUNDS = 3
"""A trial ends after this many rounds in a row without a bid."""


def decide(state: State, command: commands.Command) -> list[Event]:
    """The events that a command causes: none if it has already had its effect.

    Raises `RefusalError` if it is illegal.
    """
    match command:
        case Play():
            return _play(state, command)
        case commands.Start():
            return [events.RoundOpened(1)] if state.phase == "waiting" and not state.paused else []
    return decide_conduct(state, command)


def _play(state: State, play: Play) -> list[Event]:
    if isinstance(play.move, Bid) and not is_exact(play.move.amount):
        raise RefusalError("bad_amount", f"The amount must be a number of up to {PLACES} decimals.")
    if _is_repeat(state, play):
        return []
    _check_round(state, play)
    if isinstance(play.move, Guess):
        return _guess(state, play, play.move)
    _check_line(state, play.seat, play.move.bidder)
    moved = events.Moved(
        play.round,
        play.move,
        _post(state, play.seat, play.move),
        play.actor,
        play.cause,
        play.command_id,
        play.response_ms,
    )
    if len(state.open_lines) > 1:
        return [moved]
    return [moved, *_close_phase(apply(state, moved))]


def _is_repeat(state: State, play: Play) -> bool:
    earlier = state.accepted.get((play.seat, play.command_id)) if play.command_id else None
    if earlier is not None and earlier != (play.round, play.move):
        raise RefusalError("id_reused", "That id belongs to a different move. Use a new one.")
    return earlier is not None


def _check_round(state: State, play: Play) -> None:
    check_running(state)
    awarded = state.phase == "probe" and not isinstance(play.move, Guess)
    if play.round < state.round or (play.round == state.round and awarded):
        raise RefusalError("late", f"Round {play.round} was over before this move arrived.")
    if play.round > state.round:
        raise RefusalError("early", f"This is round {state.round}, not round {play.round}.")


def _check_line(state: State, seat: int, bidder: int) -> None:
    if (seat, bidder) in state.open_lines:
        return
    if any((post.seat, post.bidder) == (seat, bidder) for post in state.closed + state.sealed):
        raise RefusalError("played", "That line had already been played when this move arrived.")
    raise RefusalError("not_your_turn", "Your seat has nothing to do on that line now.")


def _guess(state: State, play: Play, guess: Guess) -> list[Event]:
    if not state.probe or (play.seat, state.probe.bidder) not in state.open_lines:
        raise RefusalError("not_your_turn", "Your seat has no question to answer now.")
    if guess.prize not in (None, *state.probe.prizes):
        raise RefusalError("bad_cell", "That is not one of the answers.")
    guessed = events.Guessed(
        play.round,
        play.seat,
        guess.prize,
        play.actor,
        play.cause,
        play.command_id,
        play.response_ms,
    )
    last = len(state.open_lines) == 1
    return [guessed, events.RoundOpened(state.round + 1)] if last else [guessed]


# Steps 1 and 2: offers and revision.


def _post(state: State, seat: int, move: Move) -> Post:
    turn = turn_on(state, seat, move.bidder)
    match move:
        case Pass():
            return PostedPass(seat, turn.bidder)
        case Bid() if turn.kind == "bid":
            return _bid(state, seat, turn, move)
        case Offer() if turn.kind == "offer":
            return _offer(state, seat, turn, move)
    wanted = "a bid" if turn.kind == "bid" else "an offer"
    raise RefusalError("wrong_kind", f"That line takes {wanted} or a pass.")


def _bid(state: State, seat: int, turn: Turn, bid: Bid) -> PostedBid:
    option = _picked(turn, bid.prize)
    least, most = allowed_amounts(turn, option, state.setup.settings)
    if not least <= bid.amount <= most:
        raise RefusalError("bad_amount", f"The amount must be from {least} to {most}.")
    return PostedBid(seat, turn.bidder, option.prize, tidy(bid.amount), option.owner)


def _offer(state: State, seat: int, turn: Turn, offer: Offer) -> PostedOffer:
    if len(offer.prizes) not in (1, 2) or len(set(offer.prizes)) != len(offer.prizes):
        raise RefusalError("bad_cell", "An offer takes one cell, or two different ones.")
    best, *rest = sorted((_picked(turn, prize) for prize in offer.prizes), key=rank)
    v = tidy(best.profit)
    w = tidy(rest[0].profit) if rest else None
    # Without w the amount is shown as if w were 0, as in the paper. Revision never reads it.
    amount = best.price + v - (w or 0) + state.setup.settings.epsilon
    return PostedOffer(seat, turn.bidder, best.prize, tidy(amount), v, w)


def _picked(turn: Turn, prize: int) -> Option:
    for option in turn.options:
        if option.prize == prize:
            return option
    raise RefusalError("bad_cell", "That cell is not one that you can pick on this line.")


def _close_phase(state: State) -> list[Event]:
    if state.phase == "offers" and lines_to_revise(state):
        return [events.RevisionOpened(state.round)]
    awarded = events.Awarded(state.round, _awards(state))
    state = apply(state, awarded)
    if ending := _ending(state):
        return [awarded, events.TrialEnded(ending)]
    if probe := next_probe(state):
        return [awarded, events.ProbeOpened(state.round, probe)]
    return [awarded, events.RoundOpened(state.round + 1)]


# Step 3: the award.


def _awards(state: State) -> tuple[Award, ...]:
    """The paper's B.12: each prize to its highest bid, and a tie to the lowest-numbered bidder."""
    bids = [post for post in state.closed + state.sealed if isinstance(post, PostedBid)]
    winners: dict[int, PostedBid] = {}
    for bid in sorted(bids, key=lambda bid: (bid.prize, -bid.amount, bid.bidder)):
        winners.setdefault(bid.prize, bid)
    return tuple(
        Award(prize, bid.bidder, bid.amount, state.holders.get(prize))
        for prize, bid in winners.items()
    )


def _ending(state: State) -> events.Ending | None:
    if not state.unassigned:
        return "complete"
    if state.round >= IDLE_ROUNDS and not any(r.awards for r in state.history[-IDLE_ROUNDS:]):
        return "stalled"
    if state.round >= state.setup.settings.round_limit:
        return "round_limit"
    return None
