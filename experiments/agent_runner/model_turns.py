"""Getting language models their turns in live play. Threads wait for the replies."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import lru_cache, partial
from typing import TypeVar

from django.db.models import Sum

from auction_core.game.commands import (
    Answer,
    Fallback,
    Move,
    NoteCall,
)
from experiments.agent_runner.model_process import ModelProcess
from experiments.language_models.player import Consultation
from experiments.language_models.prompts import Prompter
from experiments.language_models.server import MOST_CALLS, model_server
from experiments.models import StoredCall, Trial
from experiments.trials.referee import Referee
from experiments.trials.scheduled_actions import MODEL_TIME, AgentTurn
from experiments.trials.snapshot import TrialSnapshot, said_or_silent
from experiments.trials.talking import ModelTalk, typing_time

_T = TypeVar("_T")
PrompterOf = Callable[[int], Prompter]
"""Returns a trial's study and treatment, from the database."""


class ModelTurns:
    def __init__(self, referee: Referee, prompter_of: PrompterOf) -> None:
        self._referee, self._prompter_of = referee, lru_cache(MOST_CALLS)(prompter_of)
        self._threads, self._process = ThreadPoolExecutor(MOST_CALLS, "model"), ModelProcess()
        self._running, self._has_room = 0, asyncio.Condition()

    async def move(self, trial: int, seen: TrialSnapshot, seat: int) -> Move | Answer | Fallback:
        turns = (action for action in seen.actions if isinstance(action, AgentTurn))
        ends = next(turn.at for turn in turns if turn.is_late and turn.seat == seat)
        return await self._consult(trial, seen, seat, ends, Consultation.move) or "budget"

    async def talk(self, trial: int, seen: TrialSnapshot, talk: ModelTalk) -> None:
        started = self._referee.now()
        write = partial(Consultation.message, heard=talk.cue.heard)
        if text := await self._consult(trial, seen, talk.seat, started + MODEL_TIME, write):
            typed = started + typing_time(text) - self._referee.now()
            await asyncio.sleep(min(typed, typing_time(text)).total_seconds())
        await self._referee.advance(trial, partial(said_or_silent, talk, text))

    async def _consult(
        self,
        trial: int,
        seen: TrialSnapshot,
        seat: int,
        ends: datetime,
        ask: Callable[[Consultation], _T],
    ) -> _T | None:
        """Ask when there is room, and log each call. Return None if no tokens are left."""
        referee, loop = self._referee, asyncio.get_running_loop()
        until = time.monotonic() + (ends - referee.now()).total_seconds()
        server = await loop.run_in_executor(self._threads, model_server)
        async with self._has_room:
            await self._has_room.wait_for(lambda: self._running < server.calls_at_once)
            self._running += 1
        try:
            prompter, spent = await referee.database.run(self._about, trial)
            if spent >= prompter.treatment.file.agents.token_budget:
                return None
            consultation = Consultation(
                server, prompter, seen.state, seat, until, self._process.complete
            )
            answer = await loop.run_in_executor(self._threads, ask, consultation)
        finally:
            async with self._has_room:
                self._running -= 1
                self._has_room.notify()
        for call in consultation.calls:
            await referee.submit(trial, NoteCall(call))
        return answer

    def _about(self, trial: int) -> tuple[Prompter, int]:
        """Return a trial's prompter, and the tokens that its session has spent."""
        session = Trial.objects.filter(pk=trial).values("team__session")
        calls = StoredCall.objects.filter(trial__team__session__in=session)
        return self._prompter_of(trial), calls.aggregate(spent=Sum("tokens"))["spent"] or 0
