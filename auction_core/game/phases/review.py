"""Finishing by consensus: a complete assignment stands only if no member releases a prize."""

from typing import cast

from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.commands import Play, RefusalError, Vote
from auction_core.game.events import Event
from auction_core.game.parts import Phase
from auction_core.game.state import State
from auction_core.text import gettext_noop


class ReviewPhase(Phase):
    description = "a review, in which the team had to agree to a complete assignment"
    explanation = (
        gettext_noop(
            "Before a trial ends, everyone is asked to agree. Anyone may instead release a pair of "
            "theirs: its price goes back to 0, and bidding goes on."
        ),
    )
    name = "review"
    answer_type = Vote
    event_types = (events.ReviewOpened, events.Voted, events.PrizesReleased)

    def at_completion(self, state: State) -> Event:
        return events.ReviewOpened(state.round)

    def answer(self, state: State, play: Play) -> Event:
        release = cast(Vote, play.move).release
        if release not in (None, *state.structure.bidders_of[play.seat]):
            raise RefusalError("bad_cell", "You can release only a line on which you have cells.")
        return events.Voted(play.round, play.seat, release, *play.origin)

    def no_answer(self) -> Vote:
        return Vote(None)

    def close(self, state: State) -> list[Event]:
        freed = sorted(prize for prize, bidder in state.holders.items() if bidder in state.releases)
        if not freed:
            return [events.TrialEnded("complete")]
        return [
            events.PrizesReleased(state.round, tuple(freed)),
            events.RoundOpened(state.round + 1),
        ]

    def apply(self, state: State, event: Event) -> State:
        match event:
            case events.ReviewOpened():
                members = filter(state.structure.has_cells, state.structure.seats)
                return state.in_phase(self.name, tuple((seat, 0) for seat in members))
            case events.Voted(release=int(bidder)):
                return replace(state, releases=state.releases | {bidder})
            case events.PrizesReleased(prizes=prizes):
                copies = {seat: copy.without(prizes) for seat, copy in state.copies.items()}
                board = state.board.without(prizes)
                return replace(state, board=board, copies=copies, releases=frozenset())
        return state
