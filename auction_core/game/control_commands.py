"""The commands other than moves: joining and leaving, chat, and the experimenter's controls."""

import re
from typing import assert_never

from auction_core.game import commands, events
from auction_core.game.commands import RefusalError
from auction_core.game.events import Event
from auction_core.game.state import State

LONGEST_MESSAGE = 500
MOST_MESSAGES = 300
"""The most messages that one seat may send in one trial."""
_TAKEN_AFTER_THE_END = (commands.EraseChat, commands.NoteCall)
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


def decide_control(state: State, command: commands.ControlCommand) -> list[Event]:
    """Return the event that the command causes, unless it has already had its effect."""
    if isinstance(command, commands.Join | commands.Fill) and command.seat not in state.presence:
        raise RefusalError("no_such_seat", f"There is no seat {command.seat}.")
    event = _event(state, command)
    is_too_late = state.phase == "over" and not isinstance(command, _TAKEN_AFTER_THE_END)
    return [event] if event and not is_too_late else []


def _event(state: State, command: commands.ControlCommand) -> Event | None:
    match command:
        case commands.Join(seat, connection, actor, missed_in_a_row):
            held = state.connections.get(seat) == connection
            return None if held else events.Joined(seat, connection, actor, missed_in_a_row)
        case commands.Leave(seat, connection):
            held = state.connections.get(seat) == connection
            return events.Left(seat, connection) if held else None
        case commands.Cover(seat):
            absent = state.presence.get(seat) in ("expected", "away")
            return events.Covered(seat) if absent else None
        case commands.Fill(seat):
            return None if state.presence[seat] == "agent" else events.Filled(seat)
        case commands.MarkIdle(seat):
            return events.MarkedIdle(seat) if state.seems_idle(seat) else None
        case commands.MarkActive(seat):
            return events.MarkedActive(seat) if seat in state.idle else None
        case commands.EraseChat(seat):
            return None if seat in state.erased_chat else events.ChatErased(seat)
        case commands.Say():
            return _said(state, command)
        case commands.KeepSilent(seat, cue):
            return None if (seat, cue) in state.silences else events.KeptSilent(seat, cue)
        case commands.NoteCall(call):
            return events.ModelCalled(call.without_texts() if state.erased_chat else call)
        case commands.Wake(seat, bidder):
            return _woke(state, seat, bidder)
        case commands.Recall(memories):
            return events.Recalled(memories) if not state.memories else None
        case commands.Pause():
            return None if state.paused else events.Paused()
        case commands.Resume():
            return events.Resumed() if state.paused else None
        case commands.AddTime(seconds):
            return events.TimeAdded(seconds)
        case commands.Hurry(round, phase):
            meant = (round, phase) == (state.round, state.phase) and state.open_lines
            return events.Hurried(round, phase) if meant and not state.hurried else None
        case commands.Stop(ending):
            return events.TrialEnded(ending)
        case _:
            assert_never(command)


def _woke(state: State, seat: int, bidder: int) -> Event | None:
    check_running(state)
    structure = state.structure
    if bidder not in structure.bidders or structure.poster(bidder) != seat:
        raise RefusalError("not_your_turn", "Your seat does not bid on that line.")
    if state.question:
        raise RefusalError("not_your_turn", "A line can be woken only while the team is bidding.")
    return events.Woke(seat, bidder) if bidder in (state.resting_for(seat) or ()) else None


def _said(state: State, say: commands.Say) -> Event | None:
    own = [said for said in state.chat if said.seat == say.seat]
    if any(said.command_id == say.command_id for said in own):
        return None
    if not state.settings.chat or say.seat in state.erased_chat:
        raise RefusalError("no_chat", "This trial has no chat.")
    check_running(state)
    if say.seat not in state.stage.players:
        raise RefusalError("no_chat", "Your seat only watches now.")
    if say.text is not None and (
        not say.text.strip() or len(say.text) > LONGEST_MESSAGE or _UNPRINTABLE.search(say.text)
    ):
        raise RefusalError(
            "bad_text", f"A message takes 1 to {LONGEST_MESSAGE} characters of text."
        )
    if len(own) >= MOST_MESSAGES:
        raise RefusalError("too_many", f"A seat may send {MOST_MESSAGES} messages in a trial.")
    return events.Said(state.round, say.seat, say.text, say.command_id)


def check_running(state: State) -> None:
    if state.phase == "waiting":
        raise RefusalError("not_started", "The trial has not started yet.")
    if state.phase == "over":
        raise RefusalError("late", "The trial was over before this arrived.")
    if state.paused:
        raise RefusalError("paused", "The experimenter has paused the trial.")
