"""The record of one call to a language model. The rules only keep it, and never read it."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

CallStatus = Literal[
    "ok",
    "unreadable",
    "illegal",
    "empty",
    "cut",
    "refused",
    "rate_limited",
    "timeout",
    "unreachable",
    "rejected",
    "server_error",
]
CallPurpose = Literal["move", "probe", "review", "chat"]


class ModelCall(Struct, frozen=True, kw_only=True):
    seat: int
    round: int
    purpose: CallPurpose
    attempt: int
    status: CallStatus
    model: str
    prompt_version: str
    prompt_tokens: int
    reply_tokens: int
    seconds: float
    prompt: str | None
    reply: str | None
    """The two texts may quote the chat, so they are None once any of it has been erased."""

    def without_texts(self) -> "ModelCall":
        return replace(self, prompt=None, reply=None)
