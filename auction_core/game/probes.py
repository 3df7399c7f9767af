"""Belief probes between rounds: which prize will this teammate go for?"""

from auction_core.game.blackboard import Probe
from auction_core.game.state import State, lines_to_offer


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
        for seat, bidder in lines_to_offer(state)
        if len(prizes := structure.prizes_of(seat, bidder)) > 1
    ]
    turn = state.round // every
    return min(probes, key=lambda probe: (probe.seat - turn) % structure.dms, default=None)
