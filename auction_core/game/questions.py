"""The phases in which each seat gives one answer: belief probes, and the review of a result."""

from itertools import islice, zip_longest

from auction_core.game import events
from auction_core.game.blackboard import Probe
from auction_core.game.commands import Guess, Play, RefusalError, Vote
from auction_core.game.setup import Setup
from auction_core.game.state import State, opening_lines


def opening_probes(setup: Setup) -> tuple[Probe, ...]:
    """The questions before the first bid, when no price can give their answers away.

    Each asks for a teammate's best cell on one line, and the teammates take turns.
    """
    structure = setup.structure
    if not setup.settings.opening_probes or len(structure.seats) < 2:
        return ()
    of_seats = [
        [
            Probe(seat, bidder, prizes, "best")
            for bidder in structure.bidders_of[seat]
            if len(prizes := structure.prizes_of(seat, bidder)) > 1
        ]
        for seat in range(1, structure.dms + 1)
    ]
    in_turn = (probe for one_each in zip_longest(*of_seats) for probe in one_each if probe)
    return tuple(islice(in_turn, setup.settings.opening_probes))


def next_probe(state: State) -> Probe | None:
    """The question that follows the round just awarded, if one does.

    Everyone is asked about the same teammate, so that their answers can be compared. The
    teammates take turns, among those who are about to choose from more than one cell.
    """
    every, structure = state.setup.settings.probe_every, state.setup.structure
    if not every or state.round % every or len(structure.seats) < 2:
        return None
    probes = [
        Probe(seat, bidder, prizes)
        for seat, bidder in opening_lines(state)
        if seat != structure.coordinator and len(prizes := structure.prizes_of(seat, bidder)) > 1
    ]
    turn = state.round // every
    return min(probes, key=lambda probe: (probe.seat - turn) % structure.dms, default=None)


def answered(state: State, play: Play, answer: Guess | Vote) -> events.Guessed | events.Voted:
    asked = state.phase == ("probe" if isinstance(answer, Guess) else "review")
    if not asked or not any(seat == play.seat for seat, _ in state.open_lines):
        raise RefusalError("not_your_turn", "Your seat has no such question to answer now.")
    how = play.actor, play.cause, play.command_id, play.response_ms, play.fallback
    if isinstance(answer, Vote):
        if answer.release not in (None, *state.setup.structure.bidders_of[play.seat]):
            raise RefusalError("bad_cell", "You can release only a line on which you have cells.")
        return events.Voted(play.round, play.seat, answer.release, *how)
    probe = state.probe_for(play.seat)
    if probe and answer.prize not in (None, *probe.prizes):
        raise RefusalError("bad_cell", "That is not one of the answers.")
    return events.Guessed(play.round, play.seat, answer.prize, *how)
