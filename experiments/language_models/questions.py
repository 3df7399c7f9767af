"""What a model is asked in each situation, and how its reply is read."""

import json
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from auction_core.game.commands import Answer, Bid, Guess, Move, Offer, Pass, Vote
from auction_core.game.model_calls import CallPurpose
from auction_core.game.setup import Talk
from auction_core.game.turns import Turn
from auction_core.game.view import Message, View
from experiments.language_models.board_text import (
    bidder_name,
    options_text,
    player_name,
    prize_name,
)

LONGEST_MESSAGE = 280
SILENCE = "SILENT"
_ONLY_JSON = "Reply with one JSON object and nothing else."
_CUE = "\nYour JSON reply:"
"""Without this last line, and with a numbered list of choices, small models only copy the list."""
_THOUGHTS = re.compile(r"<think>.*?(</think>|$)", re.DOTALL)
_REVEALING = {
    "nothing": "Tell nothing of your benefits or your plans.",
    "wishes": "You may say which pairs you want, but give none of your benefits.",
    "benefits": "You may tell your benefits.",
}
_LANGUAGES = {"en": "English", "de": "German"}


class ModelQuestion(NamedTuple):
    purpose: CallPurpose
    text: str
    read: Callable[[dict[str, Any]], Move | Answer]
    """Turns the reply's JSON into a move. It raises `ValueError` if that is not of the form."""


def question_for(view: View) -> ModelQuestion:
    """Return the question for the seat's first open line, or for its probe or review."""
    if view.turns:
        return _about_turn(view, view.turns[0])
    if probe := view.probe:
        who, line = player_name(view, probe.seat), bidder_name(view, probe.bidder)
        asked = f"Which will {who} go for next with {line}?"
        if probe.about == "best":
            asked = f"Which of these has the highest benefit for {line}? Only {who} can see them."
        listed = (f"Choice {prize} is {prize_name(view, prize)}" for prize in probe.prizes)
        form = f'{_ONLY_JSON} Its form is {{"choice": NUMBER}}.'
        text = "\n".join([asked, *listed, form, _CUE])
        return ModelQuestion("probe", text, lambda reply: Guess(_number(reply["choice"])))
    listed = (f"Choice {bidder} is {bidder_name(view, bidder)}" for bidder in view.releasable or ())
    asked = "The assignment is complete. Do you agree to it, or release one of these to bid again?"
    form = f'{_ONLY_JSON} Its form is {{"choice": "agree"}} or {{"choice": NUMBER}}.'
    return ModelQuestion("review", "\n".join([asked, *listed, form, _CUE]), _vote)


def chat_question(view: View, talk: Talk, heard: Message | None) -> str:
    task = "Tell your teammates about your latest move."
    if heard:
        quoted = json.dumps(heard.text, ensure_ascii=False)
        task = (
            f"{player_name(view, heard.seat)} wrote {quoted}. Answer that, if it is meant for you."
        )
    reasons = "Give your reason." if talk.explains else "Give no reasons."
    return (
        f"{task} Your real moves are listed above, so claim no others. {_REVEALING[talk.reveals]} "
        f"{reasons} Reply only with your chat message: one or two short sentences of plain text, "
        f"in {_LANGUAGES[talk.language]}. To write nothing, reply {SILENCE}."
    )


def json_in(reply: str) -> dict[str, Any]:
    """Return the last JSON object with a choice. Models put text and code fences around it."""
    decoder, found = json.JSONDecoder(parse_float=Decimal), None
    for candidate in re.findall(r"\{[^{}]{1,500}\}", _THOUGHTS.sub("", reply)):
        try:
            found = decoder.decode(candidate) if '"choice"' in candidate else found
        except (ValueError, RecursionError, ArithmeticError):
            continue
    if not found or "choice" not in found:
        raise ValueError('It had no JSON object with a "choice".')
    return dict(found)


def message_in(reply: str, is_cut: bool) -> str:
    """Return a reply as one line of plain text. A long or a cut one ends at a whole sentence."""
    text = "".join(c if c.isprintable() else " " for c in _THOUGHTS.sub("", reply))
    text = " ".join(text.split()).strip('"“” ')
    if is_cut or len(text) > LONGEST_MESSAGE:
        whole = re.match(r".*[.!?](?=\s|$)", text[: LONGEST_MESSAGE + 1])
        text = whole[0][:LONGEST_MESSAGE] if whole else ""
    return text


def _about_turn(view: View, turn: Turn) -> ModelQuestion:
    def read(reply: dict[str, Any]) -> Move:
        if str(reply["choice"]).strip().lower() == "pass":
            return Pass(turn.bidder)
        first, second = _number(reply["choice"]), reply.get("second")
        if turn.kind == "bid":
            return Bid(turn.bidder, first, _amount(reply.get("amount")))
        return Offer(turn.bidder, (first,) if second is None else (first, _number(second)))

    form = '{"choice": NUMBER, "second": NUMBER or null}, for your best and second best'
    asked = f"It is your turn. What do you propose for {bidder_name(view, turn.bidder)}?"
    if turn.kind == "bid":
        raises = f"{view.settings.epsilon} to {view.settings.max_raise} above the price"
        form = f'{{"choice": NUMBER, "amount": YOUR BID}}, where your bid lies {raises}'
        asked = f"It is your turn. What do you bid for with {bidder_name(view, turn.bidder)}?"
    how = f'{_ONLY_JSON} Its form is {form}. To pass, reply {{"choice": "pass"}}.'
    return ModelQuestion("move", "\n".join([asked, *options_text(view, turn), how, _CUE]), read)


def _vote(reply: dict[str, Any]) -> Vote:
    return Vote(
        None if str(reply["choice"]).strip().lower() == "agree" else _number(reply["choice"])
    )


def _number(given: object) -> int:
    if not re.fullmatch(r"[0-9]{1,4}", text := str(given).strip()):
        raise ValueError("A choice must be one of the listed numbers.")
    return int(text)


def _amount(given: object) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,20})?", text := str(given).strip()):
        raise ValueError('The "amount" must be a number.')
    return Decimal(text)
