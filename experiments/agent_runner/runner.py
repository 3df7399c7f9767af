"""The agent runner: a client of the referee that plays the turns of slow agents.

It leases a trial's turns, gives the agent its view outside any lock, and submits the answer as an
ordinary command. An agent that fails or is late gets a fallback move, which the log marks.
"""

import asyncio
import logging
from datetime import datetime
from functools import partial

from auction_core.agents.seating import AgentRequest, has_memory
from auction_core.game.commands import Answer, Fallback, Move, Recall, RefusalError
from experiments.agent_runner import leases
from experiments.agent_runner.memories import recall_of
from experiments.agent_runner.model_turns import ModelTurns, PrompterOf
from experiments.agent_runner.processes import AgentProcesses
from experiments.trials import store
from experiments.trials.referee import Referee
from experiments.trials.scheduled_actions import AgentTurn
from experiments.trials.snapshot import Advance, TrialSnapshot
from experiments.trials.talking import ModelTalk
from experiments.trials.task_set import TaskSet

logger = logging.getLogger(__name__)
TIME_LIMIT = 15.0
"""The seconds that an agent has for one move, with its wait for a free process."""
_LEASE_SECONDS = 1.0
"""For this long, the answer to "Do I have the lease?" is used without asking again."""


class AgentRunner:
    def __init__(
        self, referee: Referee, prompter_of: PrompterOf, time_limit: float = TIME_LIMIT
    ) -> None:
        self._referee, self._time_limit = referee, time_limit
        self._models = ModelTurns(referee, prompter_of)
        self.processes, self.tasks = AgentProcesses(), TaskSet()
        self._leases: dict[int, asyncio.Task[bool]] = {}

    def start_turns(self, trial: int, snapshot: TrialSnapshot, now: datetime) -> None:
        """Start the slow agents that are due in a trial, unless they are already thinking."""
        for action in (*snapshot.slow_turns(now), *snapshot.model_actions(now)):
            work = self._talk if isinstance(action, ModelTalk) else self._play
            self.tasks.start((trial, action.seat, work), partial(work, trial, action.seat))

    async def _play(self, trial: int, seat: int) -> None:
        """Play the seat's turns for as long as another one is due at once."""
        while await self._has_lease(trial):
            seen = self._referee.cached(trial) or await self._referee.catch_up(trial)
            if not (turn := _turn_of(seat, seen, max(self._referee.now(), seen.clock.latest))):
                return
            answer = await self._think(trial, seen, seat)
            after = await self._referee.advance(trial, partial(_submit, seen, turn, answer))
            self.start_turns(trial, after, after.clock.latest)

    async def _talk(self, trial: int, seat: int) -> None:
        if not await self._has_lease(trial):
            return
        seen = self._referee.cached(trial) or await self._referee.catch_up(trial)
        for action in seen.model_actions(max(self._referee.now(), seen.clock.latest)):
            if isinstance(action, ModelTalk) and action.seat == seat:
                await self._models.talk(trial, seen, action)

    async def _think(self, trial: int, seen: TrialSnapshot, seat: int) -> Move | Answer | Fallback:
        try:
            if seen.state.agent_in(seat).kind == "model":
                return await self._models.move(trial, seen, seat)
            async with asyncio.timeout(self._time_limit):
                return await self.processes.run(AgentRequest.of(seen.state, seat).first_move)
        except TimeoutError:
            logger.error("An agent was late, so a fallback move is played for it.")
            return "late"
        except Exception:
            logger.exception("An agent failed, so a fallback move is played for it.")
            return "error"

    async def _has_lease(self, trial: int) -> bool:
        """All of a trial's seats share one question to the database."""
        if trial not in self._leases:
            self._leases[trial] = asking = asyncio.create_task(self._lease_and_recall(trial))
            forget = partial(asyncio.get_running_loop().call_later, _LEASE_SECONDS)
            asking.add_done_callback(lambda _: forget(self._leases.pop, trial))
        return await self._leases[trial]

    async def _lease_and_recall(self, trial: int) -> bool:
        referee = self._referee
        if not await referee.database.run(leases.take, trial, referee.name, referee.now()):
            return False
        state = (referee.cached(trial) or await referee.catch_up(trial)).state
        if has_memory(state.setup) and not state.memories:
            await self._recall(trial)
        return True

    async def _recall(self, trial: int) -> None:
        """Give the agents their memories of the team's earlier trials."""
        if not (logs := await self._referee.database.run(store.logs_since_recall, trial)):
            return
        recall = None
        try:
            async with asyncio.timeout(self._time_limit):
                recall = await self.processes.run(recall_of, logs)
        except Exception:
            logger.exception("An agent failed to remember a trial, so it starts afresh.")
        # An empty memory is logged too, so that the same work is not tried again.
        await self._referee.submit(trial, recall or Recall({1: ()}))


def _turn_of(seat: int, snapshot: TrialSnapshot, now: datetime) -> AgentTurn | None:
    due = (*snapshot.slow_turns(now), *snapshot.model_actions(now))
    return next((turn for turn in due if isinstance(turn, AgentTurn) and turn.seat == seat), None)


def _submit(
    seen: TrialSnapshot,
    turn: AgentTurn,
    answer: Move | Answer | Fallback,
    current: TrialSnapshot,
    now: datetime,
) -> Advance:
    """Play an answer that was worked out from `seen`, if that turn is still the agent's to play."""
    seat, state = turn.seat, current.state
    is_same_turn = current.clock.turn_start.get(seat) == seen.clock.turn_start[seat]
    if not (is_same_turn and (due := _turn_of(seat, current, now))):
        return current, []
    if isinstance(answer, str):
        return current.take(due.fallback(state, answer), now)
    try:
        return current.take(due.play(seen.state, answer), now)
    except Exception as error:
        is_refused = isinstance(error, RefusalError)
        if is_refused and state.round != seen.state.round:
            return current, []  # Another bid came first, so the agent thinks again.
        logger.exception("An agent's move was not accepted, so a fallback move is played for it.")
        return current.take(due.fallback(state, "illegal" if is_refused else "error"), now)
