"""What a team's agents remember of its earlier trials. This runs in an agent's process."""

from collections.abc import Sequence
from functools import reduce

from msgspec.structs import replace

from auction_core.agents.seating import recollection
from auction_core.game.commands import Recall
from auction_core.game.events import Event, TrialOpened
from auction_core.game.transitions import apply, initial


def recall_of(logs: Sequence[Sequence[Event]]) -> Recall | None:
    """Return what is remembered after these trials, which a team has played in this order.

    A trial in which no agent had a turn has no memories in its log. They are carried through it.
    """
    recall = None
    for opened, *events in logs:
        if not isinstance(opened, TrialOpened):
            raise TypeError(f"A trial cannot begin with {opened}.")
        end = reduce(apply, events, initial(opened.setup))
        recall = recollection(replace(end, memories=recall.memories) if recall else end)
    return recall
