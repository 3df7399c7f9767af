"""The rules of the game: which commands are legal, and what follows from them."""

from collections.abc import Iterator, Sequence
from functools import reduce

from auction_core.amounts import PLACES, is_exact, tidy
from auction_core.game import commands, events
from auction_core.game.blackboard import Post, PostedBid, PostedOffer, PostedPass, awards_for
from auction_core.game.commands import Bid, Guess, Move, Offer, Pass, Play, RefusalError, Vote
from auction_core.game.conduct import check_running, decide_conduct
from auction_core.game.copies import agreement
from auction_core.game.events import Event
from auction_core.game.lines import lines_to_revise
from auction_core.game.offers import Option, offer_of
from auction_core.game.questions import answered, next_probe, opening_probes
from auction_core.game.state import State, apply, unsealed
from auction_core.game.turns import Turn, allowed_amounts, own_options, turn_on

IDLE_ROUNDS = 3
"""A trial ends after this many rounds in a row without a bid, or on a network without news."""


def decide(state: State, command: commands.Command) -> list[Event]:
    """The events that a command causes: none if it has already had its effect.

    Raises `RefusalError` if it is illegal.
    """
    match command:
        case Play():
            return _play(state, command)
        case commands.Start():
            if state.phase != "waiting" or state.paused:
                return []
            probes = opening_probes(state.setup)
            return [events.OpeningProbesOpened(probes) if probes else events.RoundOpened(1)]
    return decide_conduct(state, command)


def _play(state: State, play: Play) -> list[Event]:
    move = play.move
    if isinstance(move, Bid) and not is_exact(move.amount):
        raise RefusalError("bad_amount", f"The amount must be a number of up to {PLACES} decimals.")
    if _is_repeat(state, play):
        return []
    _check_round(state, play)
    played: Event
    if isinstance(move, Guess | Vote):
        played = answered(state, play, move)
    else:
        how = play.actor, play.cause, play.command_id, play.response_ms, play.fallback
        played = events.Moved(play.round, move, _post(state, play, move), *how)
    continuous = state.setup.settings.timing == "continuous"
    if len(state.open_lines) > 1 and not continuous:
        return [played]
    state = apply(state, played)
    if state.open_lines and not isinstance(move, Bid):
        return [played]
    return [played, *_sequel(state)]


def _is_repeat(state: State, play: Play) -> bool:
    earlier = state.accepted.get((play.seat, play.command_id)) if play.command_id else None
    if earlier is not None and earlier != (play.round, play.move):
        raise RefusalError("id_reused", "That id belongs to a different move. Use a new one.")
    return earlier is not None


def _check_round(state: State, play: Play) -> None:
    """With continuous timing a move may have been made on an earlier board, and still count."""
    check_running(state)
    if play.round > state.round:
        raise RefusalError("early", f"This is round {state.round}, not round {play.round}.")
    is_move = not isinstance(play.move, Guess | Vote)
    outdated = play.round < state.round
    if is_move and state.setup.settings.timing == "continuous" and play.round > 0:
        outdated = any(past.released for past in state.history[play.round - 1 :])
    if outdated or (is_move and state.is_asking):
        raise RefusalError("late", f"Round {play.round} was over before this move arrived.")


# Steps 1 and 2: offers and revision.


def _post(state: State, play: Play, move: Move) -> Post:
    _check_line(state, play.seat, move.bidder)
    turn = turn_on(state, play.seat, move.bidder)
    match move:
        case Pass():
            return PostedPass(play.seat, turn.bidder)
        case Bid() if turn.kind == "bid":
            return _bid(state, play, turn, move)
        case Offer() if turn.kind == "offer":
            return _offer(state, play, move)
    wanted = "a bid" if turn.kind == "bid" else "an offer"
    raise RefusalError("wrong_kind", f"That line takes {wanted} or a pass.")


def _check_line(state: State, seat: int, bidder: int) -> None:
    if (seat, bidder) in state.open_lines:
        return
    if any((post.seat, post.bidder) == (seat, bidder) for post in state.closed + state.sealed):
        raise RefusalError("played", "That line had already been played when this move arrived.")
    raise RefusalError("not_your_turn", "Your seat has nothing to do on that line now.")


def _bid(state: State, play: Play, turn: Turn, bid: Bid) -> PostedBid:
    option = _picked(turn.options, bid.prize)
    least, most = allowed_amounts(turn, option, state.setup.settings)
    if (
        bid.amount < least
        and state.known_to(play.seat).prices_in(play.round)[bid.prize] < option.price
    ):
        raise RefusalError("overtaken", f"Another bid came first. The price is now {option.price}.")
    if not least <= bid.amount <= most:
        raise RefusalError("bad_amount", f"The amount must be from {least} to {most}.")
    return PostedBid(play.seat, turn.bidder, option.prize, tidy(bid.amount), option.owner)


def _offer(state: State, play: Play, offer: Offer) -> PostedOffer:
    """At the prices that its maker saw: at later ones, its two cells may not be the best two."""
    if len(offer.prizes) not in (1, 2) or len(set(offer.prizes)) != len(offer.prizes):
        raise RefusalError("bad_cell", "An offer takes one cell, or two different ones.")
    prices = state.known_to(play.seat).prices_in(play.round)
    options = own_options(state.setup, prices, play.seat, offer.bidder)
    picked = [_picked(options, prize) for prize in offer.prizes]
    return offer_of(play.seat, offer.bidder, picked, state.setup.settings)


def _picked(options: Sequence[Option], prize: int) -> Option:
    for option in options:
        if option.prize == prize:
            return option
    raise RefusalError("bad_cell", "That cell is not one that you can pick on this line.")


# Step 3: the award, and what follows it.


def _sequel(state: State) -> Iterator[Event]:
    """From the close of a phase until someone has something to do, or the trial ends.

    On a network, rounds in which news only travels go by in one step.
    """
    while True:
        closing = _close(state)
        yield from closing
        if isinstance(closing[-1], events.TrialEnded):
            return
        if (state := reduce(apply, closing, state)).open_lines:
            return


def _close(state: State) -> list[Event]:
    next_round = events.RoundOpened(state.round + 1)
    if state.phase == "probe":
        return [next_round]
    if state.phase == "review":
        freed = tuple(sorted(p for p, bidder in state.holders.items() if bidder in state.releases))
        return (
            [events.PrizesReleased(state.round, freed), next_round]
            if freed
            else [events.TrialEnded("complete")]
        )
    if state.phase == "offers" and _needs_revision(state):
        return [events.RevisionOpened(state.round)]
    bids = (post for post in state.closed + state.sealed if isinstance(post, PostedBid))
    awarded = events.Awarded(state.round, awards_for(bids, state.board))
    return [awarded, _after_award(apply(state, awarded)) or next_round]


def _needs_revision(state: State) -> bool:
    setup = state.setup
    if setup.settings.offers_stand or not setup.structure.coordinator:
        return False
    return bool(lines_to_revise(setup, unsealed(state).board))


def _after_award(state: State) -> Event | None:
    """What comes in place of the next round, if anything."""
    settings = state.setup.settings
    complete = not state.unassigned and agreement(state.copies) == 1
    if complete and settings.finish == "automatic":
        return events.TrialEnded("complete")
    if state.idle_rounds >= IDLE_ROUNDS:
        return events.TrialEnded("stalled")
    if state.round >= settings.round_limit:
        return events.TrialEnded("round_limit")
    if complete:
        return events.ReviewOpened(state.round)
    probe = next_probe(state)
    return events.ProbeOpened(state.round, probe) if probe else None
