"""How events change who is in each seat, and how much each person has taken part."""

from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.participation import Participation
from auction_core.game.state import Presence, State


def after_attendance(state: State, event: events.AttendanceEvent) -> State:
    seat = event.seat
    match event:
        case events.Joined():
            return _joined(state, event)
        case events.Left():
            return _without_connection(state, seat, "away")
        case events.Covered():
            return _without_connection(state, seat, "covered")
        case events.Filled():
            state = _without_person(_without_connection(state, seat, "agent"), seat)
            return replace(state, attended=state.attended - {seat})
        case events.MarkedIdle():
            return replace(state, idle=state.idle | {seat})
        case events.MarkedActive():
            return _with_missed(replace(state, idle=state.idle - {seat}), seat, 0)


def after_turn(state: State, event: events.TurnEvent) -> State:
    """Count a move or an answer, which has just been applied, for or against the seat's person."""
    before = state.participation.get(event.seat)
    # A round that the experimenter closes early is not held against anyone.
    if before is None or (event.cause == "deadline" and state.hurried):
        return state
    is_move = isinstance(event, events.Moved)
    if event.cause == "choice":
        after = before.after_own_turn(is_move)
    else:
        # Where several lines share one deadline, it is counted at the last of them.
        has_own_deadline = is_move and state.parts.timing.has_own_deadlines
        is_last = has_own_deadline or all(seat != event.seat for seat, _ in state.open_lines)
        after = before.after_replaced_turn(is_move, event.cause == "deadline" and is_last)
    return replace(state, participation={**state.participation, event.seat: after})


def _joined(state: State, joined: events.Joined) -> State:
    seat = joined.seat
    if joined.actor == "agent":
        state = _without_person(state, seat)
    elif seat not in state.attended:
        state = replace(state, attended=state.attended | {seat})
        state = _with_missed(state, seat, joined.missed_in_a_row)
    presence: Presence = "present" if joined.actor == "human" else "outside"
    connections = {**state.connections, seat: joined.connection}
    return replace(state, presence={**state.presence, seat: presence}, connections=connections)


def _without_connection(state: State, seat: int, presence: Presence) -> State:
    connections = {other: name for other, name in state.connections.items() if other != seat}
    return replace(state, presence={**state.presence, seat: presence}, connections=connections)


def _without_person(state: State, seat: int) -> State:
    participation = {other: own for other, own in state.participation.items() if other != seat}
    return replace(state, idle=state.idle - {seat}, participation=participation)


def _with_missed(state: State, seat: int, deadlines: int) -> State:
    own = state.participation.get(seat, Participation())._replace(missed_in_a_row=deadlines)
    return replace(state, participation={**state.participation, seat: own})
