"""One request to a model server, through the official client. It never raises an error."""

import threading
import time
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import urlsplit

import msgspec
from msgspec import Struct

from auction_core.game.model_calls import CallStatus
from auction_core.text import storable
from experiments.language_models.server import ModelServer

if TYPE_CHECKING:
    from openai import OpenAI

LETTERS_PER_TOKEN = 4
"""Where a server does not count the tokens, they are estimated with this."""
_LONGEST_REPLY = 20_000
_MOST_TOKENS = 10**7
_OPENAI_HOSTS = ("api.openai.com", ".openai.azure.com")
"""These take `max_completion_tokens`. Other servers know only the older `max_tokens`."""
_ONE_CLIENT = threading.Lock()
"""Without this, each of many first calls would make a client of its own, which is slow."""


class ModelReply(NamedTuple):
    status: CallStatus
    text: str = ""
    prompt_tokens: int = 0
    reply_tokens: int = 0
    seconds: float = 0
    retry_after: float = 0


class _Message(Struct):
    content: str | None = None
    refusal: str | None = None


class _Choice(Struct):
    message: _Message = msgspec.field(default_factory=_Message)
    finish_reason: str | None = None


class _Usage(Struct):
    prompt_tokens: int | None = None
    completion_tokens: int | None = None


class _Reply(Struct):
    choices: list[_Choice]
    usage: _Usage | None = None


def complete(
    server: ModelServer,
    model: str,
    prompt: str,
    seconds: float,
    most_tokens: int,
    temperature: float | None = None,
) -> ModelReply:
    """Ask once. A server's error text is dropped, because it may repeat the key."""
    import openai  # It takes a second to import, and most studies never need it.

    started = time.monotonic()
    options: dict[str, Any] = {} if temperature is None else {"temperature": temperature}
    try:
        is_openai = (urlsplit(server.url).hostname or "").endswith(_OPENAI_HOSTS)
        options["max_completion_tokens" if is_openai else "max_tokens"] = most_tokens
        with _ONE_CLIENT:
            completions = _client(server).chat.completions.with_raw_response
        response = completions.create(
            model=model, messages=[{"role": "user", "content": prompt}], timeout=seconds, **options
        )
        result = _read(response.content, prompt, server.key)
    except openai.APITimeoutError:
        result = ModelReply("timeout")
    except openai.APIStatusError as error:
        wait = error.response.headers.get("retry-after", "")
        result = ModelReply(
            _status_of(error.status_code), retry_after=int(wait[:6]) if wait.isdecimal() else 1
        )
    except Exception:  # Among others, a malformed address or key ends up here.
        result = ModelReply("unreachable")
    return result._replace(seconds=round(time.monotonic() - started, 3))


def _status_of(code: int) -> CallStatus:
    if code in (408, 429):
        return "timeout" if code == 408 else "rate_limited"
    return "server_error" if code >= 500 or code == 409 else "rejected"


def _read(body: bytes, prompt: str, key: str) -> ModelReply:
    try:
        reply = msgspec.json.decode(body, type=_Reply)
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        return ModelReply("server_error")
    choice, usage = next(iter(reply.choices), _Choice()), reply.usage or _Usage()
    text = choice.message.content or choice.message.refusal or ""
    text = storable(text.replace(key, "[key]") if key else text)[:_LONGEST_REPLY].strip()
    status: CallStatus = "ok" if text else "empty"
    if choice.message.refusal or choice.finish_reason == "content_filter":
        status = "refused"
    elif choice.finish_reason == "length":
        status = "cut"
    return ModelReply(
        status, text, _tokens(usage.prompt_tokens, prompt), _tokens(usage.completion_tokens, text)
    )


def _tokens(counted: int | None, text: str) -> int:
    return counted if counted and 0 < counted < _MOST_TOKENS else len(text) // LETTERS_PER_TOKEN


@lru_cache(maxsize=4)
def _client(server: ModelServer) -> "OpenAI":
    from openai import OpenAI

    # The client's own retries would not keep to a move's deadline.
    return OpenAI(base_url=server.url, api_key=server.key or "none", max_retries=0)
