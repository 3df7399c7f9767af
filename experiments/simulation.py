"""A whole session with agents in every seat, on a clock that never waits."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from random import Random

from msgspec.structs import replace

from auction_core.agents.base import Agent, as_sent, ask
from auction_core.agents.seating import recollection
from auction_core.game.commands import (
    Answer,
    Command,
    Fallback,
    Hurry,
    Join,
    Move,
    NoteCall,
    Play,
    Say,
)
from auction_core.game.events import Event, TrialOpened
from auction_core.game.setup import AgentSettings, Setup
from auction_core.game.view import observe
from experiments.eventlog.codec import FORMAT
from experiments.eventlog.entries import Entry
from experiments.eventlog.logs import SessionLog, TrialLog, scheduled_trials
from experiments.language_models.player import Consultation
from experiments.language_models.prompts import Prompter
from experiments.language_models.server import ModelServer
from experiments.sessions.planning import opening_events
from experiments.studies.schedule import Schedule
from experiments.trials.scheduled_actions import AgentTurn
from experiments.trials.snapshot import TrialSnapshot, said_or_silent
from experiments.trials.talking import ModelTalk

START = datetime(2000, 1, 1, tzinfo=UTC)
"""Simulated time begins here, so that a seed gives the same bytes on any day."""
_MODEL_SECONDS = 300
"""Nobody waits for a simulated team, so a model has more time for a move than in live play."""


class CustomAgents:
    """A user's own agents, in the seats meant for people. Each stays with its team throughout."""

    def __init__(self, make: Callable[[], Agent]) -> None:
        self.make = make
        self.failures = 0
        self.first_failure: Exception | None = None


@dataclass
class SimulatedModels:
    """The server that a simulation asks, and what it has used so far."""

    server: ModelServer
    calls: int = 0
    tokens: int = 0
    fallbacks: int = 0


def simulate(
    schedule: Schedule,
    teams: int,
    outsiders: CustomAgents | None = None,
    models: SimulatedModels | None = None,
) -> SessionLog:
    """Return the logs of a simulated session. Each trial is played when its log is read.

    Without `models` no model is asked: its stand-in plays in its place, and the script talks.
    """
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
            setup = replace(planned.setup, people=tuple(sorted(seated)))
            game = _Game(setup if models else _without_models(setup), game)
            game.play(seated, outsiders, models, Prompter(schedule.study, planned.treatment))
            numbered = enumerate(game.log, 1)
            yield TrialLog(
                scheduled, [Entry(FORMAT, code, planned.serial, n, *e) for n, e in numbered]
            )

    return SessionLog(own, play())


def _without_models(setup: Setup) -> Setup:
    def plain(agents: dict[int, AgentSettings]) -> dict[int, AgentSettings]:
        return {seat: agent.without_model() for seat, agent in agents.items()}

    later = tuple(replace(stage, failing=plain(stage.failing)) for stage in setup.later)
    agents, seat_agents = setup.agents.without_model(), plain(setup.seat_agents)
    return replace(setup, agents=agents, seat_agents=seat_agents, later=later)


class _Game:
    def __init__(self, setup: Setup, previous: "_Game | None") -> None:
        self.now: datetime = previous.now if previous else START
        self.log: list[tuple[datetime, Event]] = [(self.now, TrialOpened(setup))]
        self.snapshot = TrialSnapshot.opened(*self.log[0])
        if previous and (recall := recollection(previous.snapshot.state)):
            self._take(recall)

    def play(
        self,
        seated: dict[int, Agent],
        outsiders: CustomAgents | None,
        models: SimulatedModels | None,
        prompter: Prompter,
    ) -> None:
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
                if models and (actions := self.snapshot.model_actions(self.now)):
                    self._ask_model(actions[0], models, prompter)
                else:
                    self._record(*self.snapshot.run_due_actions(self.now, with_slow_agents=True))
            else:  # There is no deadline, so an experimenter would close the round.
                self._take(Hurry(state.round, state.phase))

    def _let_move(self, seat: int, agent: Agent, outsiders: CustomAgents) -> bool:
        state = self.snapshot.state
        view = observe(state, seat)
        try:
            move = ask(agent, view, next(iter(view.turns), None), state.setup.seed)
            self._take(Play(seat, state.round, as_sent(move)))
            self._let_talk(seat, agent)
        except Exception as error:
            outsiders.failures += 1
            outsiders.first_failure = outsiders.first_failure or error
            return False
        return True

    def _let_talk(self, seat: int, agent: Agent) -> None:
        state = self.snapshot.state
        if state.settings.chat and not state.ending:
            rng = Random(f"{state.setup.seed}/{seat}/{state.round}/chat")
            if text := agent.chat_message(observe(state, seat), rng):
                self._take(Say(seat, text, f"round-{state.round}"))

    def _ask_model(
        self, action: AgentTurn | ModelTalk, models: SimulatedModels, prompter: Prompter
    ) -> None:
        """Ask a model. The time that it takes is not added to the simulated clock."""
        state, until = self.snapshot.state, time.monotonic() + _MODEL_SECONDS
        asked = Consultation(models.server, prompter, state, action.seat, until)
        has_tokens = models.tokens < prompter.treatment.file.agents.token_budget
        if isinstance(action, ModelTalk):
            text = asked.message(action.cue.heard) if has_tokens else None
            self._note_calls(asked, models)
            self._record(*said_or_silent(action, text, self.snapshot, self.now))
            return
        answer: Move | Answer | Fallback = asked.move() if has_tokens else "budget"
        self._note_calls(asked, models)
        models.fallbacks += isinstance(answer, str)
        self._take(
            action.fallback(state, answer)
            if isinstance(answer, str)
            else action.play(state, answer)
        )

    def _note_calls(self, asked: Consultation, models: SimulatedModels) -> None:
        for call in asked.calls:
            models.calls += 1
            models.tokens += call.prompt_tokens + call.reply_tokens
            self._take(NoteCall(call))

    def _take(self, command: Command) -> None:
        self._record(*self.snapshot.take(command, self.now))

    def _record(self, snapshot: TrialSnapshot, events: list[Event]) -> None:
        self.snapshot = snapshot
        self.log += ((self.now, event) for event in events)
