"""The paper's timing: posts stay sealed until every seat has moved, and then count together."""

from msgspec.structs import replace

from auction_core.game.events import Moved
from auction_core.game.parts import Timing
from auction_core.game.state import State
from auction_core.text import gettext_noop


class Rounds(Timing):
    description = "in rounds"
    explanation = (
        gettext_noop("Bidding goes in rounds. A round ends when everyone with a turn has moved."),
        gettext_noop("Of two equal bids, the one nearer to the top or left of the table wins."),
    )
    unit = "round"
    has_sealed_rounds = True
    keeps_offers = False
    has_own_deadlines = False

    def is_outdated(self, state: State, round: int) -> bool:
        return round < state.round

    def after_move(self, state: State) -> State:
        played = state.sealed[-1].seat, state.sealed[-1].bidder
        return replace(state, open_lines=tuple(line for line in state.open_lines if line != played))

    def closes_phase(self, state: State, moved: Moved) -> bool:
        return len(state.open_lines) == 1

    def next_mover(self, state: State) -> tuple[int, int | None]:
        return state.open_lines[0][0], None

    def rounds_for_all(self, players: int) -> int:
        return 1
