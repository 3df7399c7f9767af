"""The rules of the paper's game: which commands are legal, and what follows from them.

A round has three steps. The DMs post offers or bids, the coordinator revises the offers into bids,
and each prize is awarded. Wherever a variant differs, the rules ask the trial's parts.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import reduce
from typing import TypeVar

from auction_core.amounts import PLACES, is_exact, tidy
from auction_core.game import commands, events
from auction_core.game.advice import suggestion
from auction_core.game.board import Package, Post, PostedBid, PostedOffer, PostedPass
from auction_core.game.commands import Bid, Move, Offer, Pass, Play, RefusalError
from auction_core.game.control_commands import check_running, decide_control
from auction_core.game.events import Event
from auction_core.game.lines import lines_to_revise
from auction_core.game.offers import Option, offer_of
from auction_core.game.phases.change import bring_change
from auction_core.game.state import State
from auction_core.game.transitions import apply
from auction_core.game.turns import Turn, allowed_amounts, own_options, turn_on

IDLE_ROUNDS = 3
"""A trial ends after this many rounds in a row in which nothing happened."""
_Opening = TypeVar("_Opening", Event, list[Event])


def decide(state: State, command: commands.Command) -> list[Event]:
    """Return the events that a command causes. There are none if it has already had its effect.

    Raises `RefusalError` if the command is illegal.
    """
    match command:
        case Play():
            return _play(state, command)
        case commands.Start():
            return _start(state)
        case commands.BringChange():
            return bring_change(state, command)
    return decide_control(state, command)


def _start(state: State) -> list[Event]:
    if state.phase != "waiting" or state.paused:
        return []
    return [_first(phase.at_start(state) for phase in state.parts.phases) or events.RoundOpened(1)]


def _play(state: State, play: Play) -> list[Event]:
    move = play.move
    if isinstance(move, Bid) and not is_exact(move.amount):
        raise RefusalError("bad_amount", f"The amount must be a number of up to {PLACES} decimals.")
    if _is_repeat(state, play):
        return []
    _check_round(state, play)
    played: Event
    if isinstance(move, Move):
        post = _post(state, play, move)
        played = events.Moved(play.round, move, post, *play.origin, _suggested(state, play, move))
        is_last = state.parts.timing.closes_phase(state, played)
    else:
        played, is_last = _answer(state, play), len(state.open_lines) == 1
    return [played, *_after_phase(apply(state, played))] if is_last else [played]


def _is_repeat(state: State, play: Play) -> bool:
    earlier = state.accepted.get((play.seat, play.command_id)) if play.command_id else None
    if earlier is not None and earlier != (play.round, play.move):
        raise RefusalError("id_reused", "That id belongs to a different move. Use a new one.")
    return earlier is not None


def _check_round(state: State, play: Play) -> None:
    check_running(state)
    if play.round > state.round:
        raise RefusalError("early", f"This is round {state.round}, not round {play.round}.")
    if isinstance(play.move, Move):
        is_late = state.question is not None or state.parts.timing.is_outdated(state, play.round)
    else:
        is_late = play.round < state.round
    if is_late:
        raise RefusalError("late", f"Round {play.round} was over before this move arrived.")


def _answer(state: State, play: Play) -> Event:
    phase, is_asked = state.question, any(seat == play.seat for seat, _ in state.open_lines)
    if not (phase and is_asked and isinstance(play.move, phase.answer_type)):
        raise RefusalError("not_your_turn", "Your seat has no such question to answer now.")
    return phase.answer(state, play)


# Steps 1 and 2: offers and revision.


def _post(state: State, play: Play, move: Move) -> Post:
    _check_line(state, play.seat, move.bidder)
    turn = turn_on(state, play.seat, move.bidder)
    match move:
        case Pass():
            return _pass(state, play, turn)
        case Bid() if turn.kind == "bid":
            return _bid(state, play, turn, move)
        case Offer() if turn.kind == "offer":
            return _offer(state, play, move)
    wanted = "a bid" if turn.kind == "bid" else "an offer"
    raise RefusalError("wrong_kind", f"That line takes {wanted} or a pass.")


def _suggested(state: State, play: Play, move: Move) -> Move | None:
    if state.setup.advice_accuracy is None or state.settings.aid != "suggest":
        return None
    seen = state.as_seen_in(play.round)
    return suggestion(seen, play.seat, turn_on(seen, play.seat, move.bidder))


def _check_line(state: State, seat: int, bidder: int) -> None:
    if (seat, bidder) in state.open_lines:
        return
    if any((post.seat, post.bidder) == (seat, bidder) for post in state.closed + state.sealed):
        raise RefusalError("played", "That line had already been played when this move arrived.")
    raise RefusalError("not_your_turn", "Your seat has nothing to do on that line now.")


def _pass(state: State, play: Play, turn: Turn) -> PostedPass:
    if play.cause == "deadline":
        return PostedPass(play.seat, turn.bidder)
    return PostedPass(play.seat, turn.bidder, _basis(state, play.seat, turn.bidder), turn.may_rest)


def _bid(state: State, play: Play, turn: Turn, bid: Bid) -> PostedBid:
    option = _picked(turn.options, bid.prize)
    least, most = allowed_amounts(turn, option, state.settings)
    if bid.amount < least and _prices_seen(state, play)[bid.prize] < option.price:
        raise RefusalError("overtaken", f"Another bid came first. The price is now {option.price}.")
    if not least <= bid.amount <= most:
        raise RefusalError("bad_amount", f"The amount must be from {least} to {most}.")
    return PostedBid(play.seat, turn.bidder, option.prize, tidy(bid.amount), option.owner)


def _offer(state: State, play: Play, offer: Offer) -> PostedOffer:
    """Post an offer at the prices that its seat saw. At later prices, other cells may be best."""
    if len(offer.prizes) not in (1, 2) or len(set(offer.prizes)) != len(offer.prizes):
        raise RefusalError("bad_cell", "An offer takes one cell, or two different ones.")
    options = own_options(state, _prices_seen(state, play), play.seat, offer.bidder)
    picked = [_picked(options, prize) for prize in offer.prizes]
    held = _basis(state, play.seat, offer.bidder)
    return offer_of(play.seat, offer.bidder, picked, state.settings, held)


def _basis(state: State, seat: int, bidder: int) -> Package | None:
    return state.parts.allocation.basis(state.known_to(seat), bidder)


def _prices_seen(state: State, play: Play) -> Mapping[int, Decimal]:
    return state.known_to(play.seat).prices_in(play.round)


def _picked(options: Sequence[Option], prize: int) -> Option:
    for option in options:
        if option.prize == prize:
            return option
    raise RefusalError("bad_cell", "That cell is not one that you can pick on this line.")


# Step 3: the award, and what follows it.


def _after_phase(state: State) -> Iterator[Event]:
    """Yield the events from the close of a phase until someone has something to do, or the end.

    A round in which nobody has anything to do, as when news only travels, goes by at once.
    """
    while True:
        *closing, following = _close(state)
        state = reduce(apply, closing, state)
        opening = _first(phase.instead_of(state, following) for phase in state.parts.phases)
        yield from closing + (opening := opening or [following])
        if isinstance(opening[-1], events.TrialEnded):
            return
        if (state := reduce(apply, opening, state)).open_lines:
            return


def _close(state: State) -> list[Event]:
    """Return the events that close the open phase. The last opens another, or ends the trial."""
    if phase := state.question:
        return phase.close(state)
    if state.phase == "offers" and _needs_revision(state):
        return [events.RevisionOpened(state.round)]
    awarded = state.awarded()
    return [awarded, _after_award(apply(state, awarded))]


def _needs_revision(state: State) -> bool:
    if state.parts.offers_stand or not state.structure.coordinator:
        return False
    return bool(lines_to_revise(state, state.unsealed().board))


def _after_award(state: State) -> Event:
    phases = state.parts.phases
    is_complete = not state.unassigned and state.agreement == 1
    instead_of_end = _first(phase.at_completion(state) for phase in phases) if is_complete else None
    if is_complete and not instead_of_end:
        return events.TrialEnded("complete")
    if state.idle_rounds >= IDLE_ROUNDS:
        return events.TrialEnded("stalled")
    if len(state.history) >= state.settings.round_limit:
        return events.TrialEnded("round_limit")
    between = (phase.between_rounds(state) for phase in phases)
    return instead_of_end or _first(between) or events.RoundOpened(state.round + 1)


def _first(openings: Iterable[_Opening | None]) -> _Opening | None:
    return next((event for event in openings if event is not None), None)
