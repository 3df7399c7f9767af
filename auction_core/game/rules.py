"""The rules of the game: which commands are legal, and what follows from them."""

from typing import assert_never

from auction_core.amounts import PLACES, is_exact, tidy
from auction_core.game import commands, events
from auction_core.game.blackboard import Award, Post, PostedBid, PostedOffer, PostedPass
from auction_core.game.commands import Bid, Offer, Pass, Play, RefusalError
from auction_core.game.events import Event
from auction_core.game.state import State, apply, lines_to_revise
from auction_core.game.turns import Option, Turn, allowed_amounts, rank, turn_on

IDLE_ROUNDS = 3
"""A trial ends after this many rounds in a row without a bid."""


def decide(state: State, command: commands.Command) -> list[Event]:
    """The events that a command causes: none if it has already had its effect.

    Raises `RefusalError` if it is illegal.
    """
    over = state.phase == "over"
    match command:
        case Play():
            return _play(state, command)
        case commands.Start():
            return [events.RoundOpened(1)] if state.phase == "waiting" else []
        case commands.Stop(ending):
            return [] if over else [events.TrialEnded(ending)]
        case commands.Join(seat, connection):
            if seat not in state.presence:
                raise RefusalError("no_such_seat", f"There is no seat {seat}.")
            held = state.connections.get(seat) == connection
            return [] if over or held else [events.Joined(seat, connection)]
        case commands.Leave(seat, connection):
            held = state.connections.get(seat) == connection
            return [events.Left(seat, connection)] if held and not over else []
        case commands.Cover(seat):
            absent = state.presence.get(seat) in ("expected", "away")
            return [events.Covered(seat)] if absent and not over else []
        case _:
            assert_never(command)


def _play(state: State, play: Play) -> list[Event]:
    if isinstance(play.move, Bid) and not is_exact(play.move.amount):
        raise RefusalError("bad_amount", f"The amount must be a number of up to {PLACES} decimals.")
    if _is_repeat(state, play):
        return []
    _check_turn(state, play)
    moved = events.Moved(
        play.round,
        play.move,
        _post(state, play),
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


def _check_turn(state: State, play: Play) -> None:
    if state.phase == "waiting":
        raise RefusalError("not_started", "The trial has not started yet.")
    if state.phase == "over":
        raise RefusalError("late", "The trial was over before this move arrived.")
    if play.round < state.round:
        raise RefusalError("late", f"Round {play.round} was over before this move arrived.")
    if play.round > state.round:
        raise RefusalError("early", f"This is round {state.round}, not round {play.round}.")
    line = (play.seat, play.move.bidder)
    if line in state.open_lines:
        return
    if any((post.seat, post.bidder) == line for post in state.closed + state.sealed):
        raise RefusalError("played", "That line had already been played when this move arrived.")
    raise RefusalError("not_your_turn", "Your seat has nothing to do on that line now.")


# Steps 1 and 2: offers and revision.


def _post(state: State, play: Play) -> Post:
    turn = turn_on(state, play.seat, play.move.bidder)
    match play.move:
        case Pass():
            return PostedPass(play.seat, turn.bidder)
        case Bid() if turn.kind == "bid":
            return _bid(state, play.seat, turn, play.move)
        case Offer() if turn.kind == "offer":
            return _offer(state, play.seat, turn, play.move)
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
    ending = _ending(apply(state, awarded))
    return [awarded, events.TrialEnded(ending) if ending else events.RoundOpened(state.round + 1)]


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
