"""Getting a legal move, or a chat message, out of a language model. This blocks while it waits."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from msgspec.structs import replace

from auction_core.game.commands import Answer, Fallback, Move, Play, RefusalError
from auction_core.game.model_calls import CallPurpose, CallStatus, ModelCall
from auction_core.game.rules import decide
from auction_core.game.state import State
from auction_core.game.view import Message, View, observe
from auction_core.text import storable
from experiments.language_models import questions
from experiments.language_models.completions import ModelReply, complete
from experiments.language_models.prompts import Prompter
from experiments.language_models.server import ModelServer

_LEAST_SECONDS = 0.5
"""With less time than this, no call is begun."""
_WORTH_NO_RETRY: tuple[CallStatus, ...] = ("rejected", "timeout")
_THE_MODELS_FAULT: tuple[CallStatus, ...] = ("unreadable", "illegal", "empty", "cut", "refused")


@dataclass
class Consultation:
    """One occasion on which a model is asked. Every call that it makes is added to `calls`."""

    server: ModelServer
    prompter: Prompter
    state: State
    seat: int
    until: float
    """When the answer is needed, by `time.monotonic`."""
    send: Callable[..., ModelReply] = complete
    """Makes one request. It takes the arguments of `complete`."""
    calls: list[ModelCall] = field(default_factory=list)

    def move(self) -> Move | Answer | Fallback:
        """Return the model's legal move, or after one retry the reason why there is none."""
        view = observe(self.state, self.seat)
        question, complaint = questions.question_for(view), ""
        for _ in range(2):
            if not (reply := self._ask(view, question.purpose, question.text + complaint)):
                return "late"
            status, reason = reply.status, "It was empty, cut short or refused."
            try:
                # A reply that was cut short may still hold a whole move.
                if status in ("ok", "cut"):
                    move = question.read(questions.json_in(reply.text))
                    decide(self.state, Play(self.seat, self.state.round, move))
                    self._judge("ok")
                    return move
            except ValueError as error:
                status, reason = "cut" if status == "cut" else "unreadable", str(error)
            except RefusalError as refusal:
                status, reason = "illegal", refusal.reason
            self._judge(status)
            if status in _WORTH_NO_RETRY or reply.retry_after > self._seconds_left - _LEAST_SECONDS:
                break
            if status in _THE_MODELS_FAULT:
                complaint = f"\n\nYour first reply could not be used. {reason} Reply again."
            if len(self.calls) == 1:
                time.sleep(reply.retry_after)
        last = self.calls[-1].status
        return "illegal" if last in _THE_MODELS_FAULT else "late" if last == "timeout" else "error"

    def message(self, heard: Message | None) -> str | None:
        """Return what the model writes in the chat. After a failure it writes nothing."""
        view, talk = observe(self.state, self.seat), self.state.agent_in(self.seat).talk
        reply = talk and self._ask(view, "chat", questions.chat_question(view, talk, heard))
        if not reply or reply.status not in ("ok", "cut"):
            return None
        if not (text := questions.message_in(reply.text, reply.status == "cut")):
            self._judge("cut" if reply.status == "cut" else "unreadable")
            return None
        self._judge("ok")
        return None if text.strip(".").upper() == questions.SILENCE else text

    @property
    def _seconds_left(self) -> float:
        return self.until - time.monotonic()

    def _ask(self, view: View, purpose: CallPurpose, question: str) -> ModelReply | None:
        agents, prompt = self.prompter.treatment.file.agents, self.prompter.prompt(view, question)
        if self._seconds_left < _LEAST_SECONDS:
            return None
        model, reply = agents.model or self.server.name, ModelReply("unreachable")
        if self.server.url:
            reply = self.send(
                self.server,
                model,
                prompt,
                self._seconds_left,
                agents.reply_tokens,
                agents.temperature,
            )
        self.calls.append(
            ModelCall(
                seat=self.seat,
                round=view.round,
                purpose=purpose,
                attempt=len(self.calls) + 1,
                status=reply.status,
                model=model,
                prompt_version=self.prompter.version,
                prompt_tokens=reply.prompt_tokens,
                reply_tokens=reply.reply_tokens,
                seconds=reply.seconds,
                prompt=storable(prompt),
                reply=reply.text,
            )
        )
        return reply

    def _judge(self, status: CallStatus) -> None:
        self.calls[-1] = replace(self.calls[-1], status=status)
