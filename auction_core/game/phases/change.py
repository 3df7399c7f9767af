"""Missions that change: each change begins a stage, and the team gets a moment to read of it."""

from dataclasses import dataclass

from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.carrying_over import carried_over
from auction_core.game.changes import Notice
from auction_core.game.commands import BringChange, Play, Ready
from auction_core.game.events import Event
from auction_core.game.parts import Phase
from auction_core.game.state import State
from auction_core.problem import Pair
from auction_core.structures import Structure
from auction_core.text import gettext_noop


@dataclass(frozen=True)
class ChangePhase(Phase):
    is_announced: bool
    """Whether the team is told of any of the trial's changes."""

    description = "changes in mid-trial"
    name = "change"
    is_play = False
    stops_the_clock = True
    answer_type = Ready
    event_types = (events.ChangeCalled, events.StageOpened, events.Readied)

    @property
    def explanation(self) -> tuple[str, ...]:
        sentence = gettext_noop(
            "The situation may change during a trial. You are then told what has happened, and a "
            "new stage begins. The team's result at the end of every stage counts."
        )
        return (sentence,) * self.is_announced

    def instead_of(self, state: State, following: Event) -> list[Event] | None:
        """Open the next stage if this one is over, or has had its rounds."""
        if not state.upcoming or isinstance(following, events.RevisionOpened):
            return None
        if isinstance(following, events.TrialEnded):
            opened: list[Event] = []
            for number, later in enumerate(state.upcoming, state.stage.number + 1):
                opened.append(events.StageOpened(number, following.ending))
                if later.announced:
                    return opened
            return [*opened, following]
        later = state.upcoming[0]
        if state.rounds_played - state.rounds_before_stage != later.after.rounds:
            return None
        opened = [events.StageOpened(state.stage.number + 1, "rounds")]
        return opened if later.announced else [*opened, following]

    def answer(self, state: State, play: Play) -> Event:
        return events.Readied(play.round, play.seat, *play.origin)

    def no_answer(self) -> Ready:
        return Ready()

    def close(self, state: State) -> list[Event]:
        """A change that has freed nobody from a complete assignment ends its stage at once."""
        is_open = bool(state.unassigned)
        return [events.RoundOpened(state.round + 1) if is_open else events.TrialEnded("complete")]

    def apply(self, state: State, event: Event) -> State:
        if not isinstance(event, events.StageOpened):
            return state
        later, ended = state.upcoming[0], replace(state.results[-1], ending=event.earlier_ending)
        stage = state.stage.followed_by(later)
        if not later.announced:
            return replace(state, stage=stage, finished=(*state.finished, ended))
        board, freed = carried_over(state, later)
        number = state.notice.stage + 1 if state.notice else 2
        moved = _handed_over(state.structure, stage.structure)
        notice = Notice(number, later.announced, state.round + 1, freed is None, freed or (), moved)
        return replace(
            state,
            stage=stage,
            finished=(*state.finished, ended),
            notice=notice,
            board=board,
            copies=state.parts.board.first_copies(stage, board),
            presence={seat: state.presence.get(seat, "agent") for seat in stage.seats},
            idle_rounds=0,
            probes=(),
            releases=frozenset(),
        ).in_phase(self.name, tuple((seat, 0) for seat in stage.players))


def _handed_over(before: Structure, after: Structure) -> tuple[Pair, ...]:
    return tuple(
        (task, asset)
        for task, asset in after.cells_of[None]
        if before.seat_map[task - 1][asset - 1] != after.seat_map[task - 1][asset - 1]
    )


def can_bring_change(state: State) -> bool:
    """Whether a change is still to come, and the team is not reading of the last one."""
    is_playing = state.round > 0 and state.phase not in ("over", ChangePhase.name)
    return is_playing and bool(state.upcoming)


def bring_change(state: State, command: BringChange) -> list[Event]:
    """End the stage now. The bids that have been made in the open round still count."""
    if command.stage != state.stage.number or not can_bring_change(state):
        return []
    closes_a_round = state.upcoming[0].announced and not state.question
    return [
        events.ChangeCalled(command.stage, command.by),
        *([state.awarded()] if closes_a_round else []),
        events.StageOpened(command.stage + 1, command.by),
    ]
