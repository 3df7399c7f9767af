"""Replaying a log through the rules, to show that the rules could have written it."""

from collections.abc import Iterator, Sequence

from auction_core.game import commands, events
from auction_core.game.events import Event
from auction_core.game.rules import decide
from auction_core.game.state import State
from auction_core.game.transitions import apply, initial


class ReplayError(ValueError):
    """The event at `index`, counted from 0, does not follow from those before it."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index = index


def replay(log: Sequence[Event]) -> Iterator[State]:
    """Yield the state after each event of one trial's log."""
    if not log or not isinstance(log[0], events.TrialOpened):
        raise ReplayError(0, "a trial must begin with trial_opened")
    state = initial(log[0].setup)
    yield state
    expected: list[Event] = []
    for index, event in enumerate(log[1:], 1):
        try:
            expected = expected or _redecide(state, event)
        except commands.RefusalError as refusal:
            raise ReplayError(index, f"the rules refuse this event. {refusal.reason}") from None
        if not expected or expected.pop(0) != event:
            raise ReplayError(index, "the rules give a different event here")
        state = apply(state, event)
        yield state
    if expected:
        raise ReplayError(len(log) - 1, "the events that follow from this one are missing")


def _redecide(state: State, event: Event) -> list[Event]:
    if isinstance(event, events.Interrupted):
        return [event]
    command = _cause(event)
    return decide(state, command) if command else []


def _cause(event: Event) -> commands.Command | None:
    """Return the command whose first event would be `event`."""
    match event:
        case _ if isinstance(event, events.TurnEvent):
            how = event.actor, event.cause, event.command_id, event.response_ms, event.fallback
            return commands.Play(event.seat, event.round, event.move, *how)
        case events.Recalled(memories):
            return commands.Recall(memories)
        case events.RoundOpened() | events.OpeningProbesOpened():
            return commands.Start()
        case events.TrialEnded("time_limit" | "stopped" as ending):
            return commands.Stop(ending)
        case events.Joined(seat, connection, actor, missed_in_a_row):
            return commands.Join(seat, connection, actor, missed_in_a_row)
        case events.MarkedIdle(seat):
            return commands.MarkIdle(seat)
        case events.MarkedActive(seat):
            return commands.MarkActive(seat)
        case events.ChatErased(seat):
            return commands.EraseChat(seat)
        case events.Left(seat, connection):
            return commands.Leave(seat, connection)
        case events.Covered(seat):
            return commands.Cover(seat)
        case events.Filled(seat):
            return commands.Fill(seat)
        case events.Said(_, seat, text, command_id):
            return commands.Say(seat, text, command_id)
        case events.ChangeCalled(stage, by):
            return commands.BringChange(stage, by)
        case events.Woke(seat, bidder):
            return commands.Wake(seat, bidder)
        case events.ModelCalled(call):
            return commands.NoteCall(call)
        case events.KeptSilent(seat, cue):
            return commands.KeepSilent(seat, cue)
        case events.Paused():
            return commands.Pause()
        case events.Resumed():
            return commands.Resume()
        case events.TimeAdded(seconds):
            return commands.AddTime(seconds)
        case events.Hurried(round, phase):
            return commands.Hurry(round, phase)
    return None
