"""One team as the monitor shows it: how far it has got, who is in it, and what is wrong."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from auction_core.game.events import Ending
from auction_core.game.phases.change import can_bring_change
from auction_core.game.state import Presence, State
from experiments.agent_runner.runner import TIME_LIMIT
from experiments.eventlog.session_events import TrialScheduled
from experiments.eventlog.session_state import Person, TeamPlan
from experiments.instructions.wording import seat_name
from experiments.models import Trial
from experiments.participant.chart import Chart, convergence_chart
from experiments.participant.results import RevealedMatrix, revealed
from experiments.trials import scheduled_actions
from experiments.trials.trial_progress import TrialProgress

OVERDUE = timedelta(seconds=3)
OVERDUE_WITH_SLOW_AGENTS = OVERDUE + max(
    timedelta(seconds=TIME_LIMIT), scheduled_actions.MODEL_TIME
)
"""A trial with slow agents is overdue only after the agents' time limit has passed as well."""
SLOW_SECONDS = 60
TroubleKind = Literal["Overdue", "Offline", "Idle", "Absent", "Slow", "An agent failed"]
"""The most urgent comes first."""
_OCCUPANTS: dict[Presence | Literal["idle"], str] = {
    "agent": "agent",
    "expected": "not here yet",
    "present": "connected",
    "outside": "outside agent",
    "away": "connection lost",
    "covered": "agent standing in",
    "idle": "idle, so an agent is standing in",
}
_ENDINGS: dict[Ending, str] = {
    "complete": "complete",
    "round_limit": "round limit",
    "time_limit": "out of time",
    "stalled": "nobody was bidding",
    "stopped": "ended early",
}
_PHASES = {
    "revision": ", the coordinator's turn",
    "probe": ", belief probe",
    "review": ", review",
    "change": ", reading of a change",
}


class Trouble(NamedTuple):
    kind: TroubleKind
    who: str = ""

    def __str__(self) -> str:
        return f"{self.kind}: {self.who}" if self.who else self.kind


@dataclass(frozen=True)
class SeatRow:
    seat: int
    name: str
    person: Person | None
    presence: Presence | Literal["idle"]
    holding_up: int | None
    """The seconds for which the team has been waiting for this seat."""

    @property
    def occupant(self) -> str:
        return _OCCUPANTS[self.presence]

    @property
    def who(self) -> str:
        """The name by which an experimenter finds this seat's occupant soonest."""
        if not self.person or self.presence == "agent":
            return self.name
        return (
            f"desk {self.person.desk}" if self.person.desk else f"participant {self.person.number}"
        )


@dataclass(frozen=True)
class TeamCard:
    number: int
    plan: TeamPlan
    trial: Trial
    """The trial that the team is in, or else the last that it played."""
    progress: TrialProgress
    people: Mapping[int, Person]
    gone: Collection[int]
    """The participants who have had no page open for some time."""
    has_failed_agent: bool
    now: datetime

    @property
    def state(self) -> State:
        return self.progress.snapshot.state

    @property
    def scheduled(self) -> TrialScheduled:
        return self.plan.trials[self.trial.number - 1]

    @property
    def is_paused(self) -> bool:
        return self.state.paused and not self.state.ending

    @property
    def status_text(self) -> str:
        state = self.state
        if state.ending:
            return f"over: {_ENDINGS[state.ending]}"
        if state.phase == "waiting":
            return "waiting to start"
        stage = f"stage {state.stage.number}, " * bool(state.setup.later)
        return f"{stage}{state.parts.timing.unit} {state.round}{_PHASES.get(state.phase, '')}"

    @property
    def next_change(self) -> str | None:
        """The kinds of change that the experimenter can bring forward now."""
        if not can_bring_change(self.state):
            return None
        return " and ".join(change.kind for change in self.state.upcoming[0].changes)

    @property
    def seconds_left(self) -> int | None:
        state, clock = self.state, self.progress.snapshot.clock
        closes = scheduled_actions.deadline(state, clock) or scheduled_actions.start_time(
            state, clock
        )
        return max(int((closes - self.now).total_seconds()), 0) if closes else None

    @cached_property
    def seats(self) -> list[SeatRow]:
        return [self._seat(seat) for seat in self.state.presence]

    @property
    def awaited(self) -> list[SeatRow]:
        """The seats for which the team is waiting now."""
        if self.state.phase == "waiting":
            return [seat for seat in self.seats if seat.presence in ("expected", "away")]
        return [seat for seat in self.seats if seat.holding_up is not None]

    @cached_property
    def troubles(self) -> list[Trouble]:
        """What an experimenter may have to see to, the most urgent first."""
        found = [] if self.state.ending else list(self._troubles_in_play())
        found += [Trouble("An agent failed")] * self.has_failed_agent
        return sorted(found, key=_rank)

    @property
    def position(self) -> tuple[bool, int, bool, int]:
        """The key by which the monitor sorts: in trouble, paused, playing, and then finished."""
        rank = min(map(_rank, self.troubles), default=len(get_args(TroubleKind)))
        return bool(self.state.ending), rank, not self.is_paused, self.number

    @property
    def matrix(self) -> RevealedMatrix:
        return revealed(self.state, best=())

    @property
    def chart(self) -> Chart:
        return convergence_chart(self.progress.points, self.state.parts.timing.unit)

    def _troubles_in_play(self) -> Iterator[Trouble]:
        snapshot = self.progress.snapshot
        patience = OVERDUE_WITH_SLOW_AGENTS if self.trial.agent_server else OVERDUE
        if snapshot.due_at and self.now - max(snapshot.due_at, snapshot.clock.latest) > patience:
            yield Trouble("Overdue")
        for seat in self.seats:
            if kind := self._trouble_with(seat):
                yield Trouble(kind, seat.who)

    def _trouble_with(self, seat: SeatRow) -> TroubleKind | None:
        if seat.presence == "agent":
            return None
        has_gone = seat.person and seat.person.number in self.gone
        is_off_the_board = seat.presence in ("expected", "away", "covered")
        if self.state.phase == "waiting":  # Between trials, people are meant to be on other pages.
            return "Offline" if has_gone and is_off_the_board else None
        if is_off_the_board:
            return "Offline" if has_gone or seat.presence == "away" else "Absent"
        if seat.presence == "idle":
            return "Idle"
        return "Slow" if (seat.holding_up or 0) >= SLOW_SECONDS else None

    def _seat(self, seat: int) -> SeatRow:
        state, clock = self.state, self.progress.snapshot.clock
        presence: Presence | Literal["idle"] = state.presence[seat]
        if presence == "present" and seat in state.idle:
            presence = "idle"
        person = self.people.get(self.plan.participant_in(self.scheduled, seat) or 0)
        deciding = any(s == seat for s, _ in state.open_lines) and not state.paused
        waited = int((self.now - clock.turn_start[seat]).total_seconds()) if deciding else None
        return SeatRow(seat, seat_name(state.structure, seat), person, presence, waited)


def _rank(trouble: Trouble) -> int:
    return get_args(TroubleKind).index(trouble.kind)
