"""A whole session with agents in every seat, on a clock that never waits."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta

from msgspec.structs import replace

from auction_core.agents.base import Agent, as_sent, ask
from auction_core.agents.seating import recollection
from auction_core.game.commands import Command, Hurry, Join, Play
from auction_core.game.events import Event, TrialOpened
from auction_core.game.setup import Setup
from auction_core.game.view import observe
from experiments.eventlog.codec import FORMAT
from experiments.eventlog.entries import Entry
from experiments.eventlog.logs import SessionLog, TrialLog, scheduled_trials
from experiments.sessions.planning import opening_events
from experiments.studies.schedule import Schedule
from experiments.trials.snapshot import TrialSnapshot

START = datetime(2000, 1, 1, tzinfo=UTC)
"""Simulated time begins here, so that a seed gives the same bytes on any day."""


class CustomAgents:
    """A user's own agents, in the seats meant for people. Each stays with its team throughout."""

    def __init__(self, make: Callable[[], Agent]) -> None:
        self.make = make
        self.failures = 0
        self.first_failure: Exception | None = None


def simulate(schedule: Schedule, teams: int, outsiders: CustomAgents | None = None) -> SessionLog:
    """Return the logs of a simulated session. Each trial is played when its log is read."""
    code = f"simulated-{schedule.seed}"
    unmanned = (trial.without_people() for trial in schedule.trials(teams))
    opening = opening_events(schedule, unmanned, "simulation")
    own = [Entry(FORMAT, code, None, seq, START, event) for seq, event in enumerate(opening, 1)]

    def play() -> Iterator[TrialLog]:
        game, members = None, list[Agent]()
        for planned, scheduled in zip(schedule.trials(teams), scheduled_trials(own), strict=True):
            if planned.number == 1:
                game, members = None, [outsiders.make() for _ in planned.seats] if outsiders else []
            seated = dict(zip(planned.seats, members, strict=False))
            game = _Game(replace(planned.setup, people=tuple(sorted(seated))), game)
            game.play(seated, outsiders)
            numbered = enumerate(game.log, 1)
            yield TrialLog(
                scheduled, [Entry(FORMAT, code, planned.serial, n, *e) for n, e in numbered]
            )

    return SessionLog(own, play())


class _Game:
    def __init__(self, setup: Setup, previous: "_Game | None") -> None:
        self.now: datetime = previous.now if previous else START
        self.log: list[tuple[datetime, Event]] = [(self.now, TrialOpened(setup))]
        self.snapshot = TrialSnapshot.opened(*self.log[0])
        if previous and (recall := recollection(previous.snapshot.state)):
            self._take(recall)

    def play(self, seated: dict[int, Agent], outsiders: CustomAgents | None) -> None:
        for seat in seated:
            self._take(Join(seat, "simulated", "agent"))
        pace, stuck = timedelta(seconds=self.snapshot.state.setup.agents.pace), set[object]()
        while not (state := self.snapshot.state).ending:
            starts, due = self.snapshot.clock.turn_start, self.snapshot.due_at
            turns = [
                (s, starts[s], state.round, state.phase) for s, _ in state.open_lines if s in seated
            ]
            turn = min((t for t in turns if t not in stuck), key=lambda t: t[1], default=None)
            if turn and outsiders and (due is None or turn[1] + pace <= due):
                self.now = max(self.now, turn[1] + pace)
                if not self._let_move(turn[0], seated[turn[0]], outsiders):
                    stuck.add(turn)  # An agent that has failed lets its time run out.
            elif due:
                self.now = max(self.now, due)
                self._record(*self.snapshot.run_due_actions(self.now, with_slow_agents=True))
            else:  # There is no deadline, so an experimenter would close the round.
                self._take(Hurry(state.round, state.phase))

    def _let_move(self, seat: int, agent: Agent, outsiders: CustomAgents) -> bool:
        state = self.snapshot.state
        view = observe(state, seat)
        try:
            move = ask(agent, view, next(iter(view.turns), None), state.setup.seed)
            self._take(Play(seat, state.round, as_sent(move)))
        except Exception as error:
            outsiders.failures += 1
            outsiders.first_failure = outsiders.first_failure or error
            return False
        return True

    def _take(self, command: Command) -> None:
        self._record(*self.snapshot.take(command, self.now))

    def _record(self, snapshot: TrialSnapshot, events: list[Event]) -> None:
        self.snapshot = snapshot
        self.log += ((self.now, event) for event in events)
