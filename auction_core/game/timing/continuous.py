"""Continuous timing: nothing is sealed, and each bid is awarded at once, as a round of its own."""

from msgspec.structs import replace

from auction_core.game.board import PostedBid
from auction_core.game.events import Moved
from auction_core.game.lines import opening_lines
from auction_core.game.parts import Timing
from auction_core.game.state import State
from auction_core.text import gettext_noop


class Continuous(Timing):
    description = "continuous"
    explanation = (
        gettext_noop(
            "There are no rounds. A bid counts as soon as it arrives, unless another came first."
        ),
    )
    unit = "bid"
    has_sealed_rounds = False
    keeps_offers = True
    has_own_deadlines = True

    def is_outdated(self, state: State, round: int) -> bool:
        """Whether prices have fallen, or a change has come, since that round. If not, it counts."""
        since = round - 1 - state.board.earlier_rounds
        return since < 0 or any(past.released for past in state.history[since:])

    def after_waking(self, state: State) -> State:
        return self.after_move(state) if state.phase == "offers" else state

    def after_move(self, state: State) -> State:
        """Make the post public at once. An offer may give the coordinator a line to bid on."""
        state = state.unsealed()
        played = {(post.seat, post.bidder) for post in state.closed}
        lines = tuple(line for line in opening_lines(state) if line not in played)
        return replace(state, open_lines=lines)

    def closes_phase(self, state: State, moved: Moved) -> bool:
        if isinstance(moved.post, PostedBid):
            return True
        return not self.after_move(replace(state, sealed=(moved.post,))).open_lines

    def next_mover(self, state: State) -> tuple[int, int | None]:
        """Let the seats take turns, with one move each."""
        seats = (seat for seat, _ in state.open_lines)
        return min(seats, key=lambda seat: (seat - state.round) % len(state.presence)), 1

    def rounds_for_all(self, players: int) -> int:
        return players
