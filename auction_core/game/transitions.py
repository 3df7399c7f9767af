"""How each event changes the state of a trial."""

from msgspec.structs import replace

from auction_core.amounts import ZERO
from auction_core.game import events
from auction_core.game.attendance import after_attendance, after_turn
from auction_core.game.board import Board, Round
from auction_core.game.lines import lines_to_revise, opening_lines
from auction_core.game.participation import Participation
from auction_core.game.setup import Setup
from auction_core.game.stage import Stage
from auction_core.game.state import State
from auction_core.game.variants import parts_for


def initial(setup: Setup) -> State:
    """Return the state after `TrialOpened`."""
    changes = frozenset(change.kind for later in setup.later for change in later.changes)
    parts, stage = parts_for(setup.settings, changes), Stage.first(setup)
    board = Board(dict.fromkeys(stage.structure.prizes, ZERO))
    return State(
        setup=setup,
        parts=parts,
        stage=stage,
        board=board,
        copies=parts.board.first_copies(stage, board),
        presence={s: "expected" if s in setup.people else "agent" for s in stage.structure.seats},
        participation=dict.fromkeys(setup.people, Participation()),
    )


def apply(state: State, event: events.Event) -> State:
    """Return the state after one more event. It trusts the event, which `decide` has checked."""
    match event:
        case events.Moved():
            sealed = replace(state, sealed=(*state.sealed, event.post))
            return _accepted(state.parts.timing.after_move(sealed), event)
        case events.RoundOpened(round):
            return replace(state, round=round, probes=()).in_phase("offers", opening_lines(state))
        case events.Awarded():
            return _awarded(state, event)
        case events.RevisionOpened():
            state = state.unsealed()
            return state.in_phase("revision", tuple(lines_to_revise(state, state.board)))
        case events.TrialEnded(ending):
            return replace(state, phase="over", ending=ending, open_lines=(), paused=False)
        case events.Woke(bidder=bidder):
            copies = {seat: copy.with_awake(bidder) for seat, copy in state.copies.items()}
            state = replace(state, board=state.board.with_awake(bidder), copies=copies)
            return state.parts.timing.after_waking(state)
        case events.TrialOpened(setup):
            return initial(setup)
    for phase in state.parts.phases:
        if isinstance(event, phase.event_types):
            state = phase.apply(state, event)
            return _answered(state, event) if isinstance(event, events.AnswerEvent) else state
    return _controlled(state, event)


def _awarded(state: State, awarded: events.Awarded) -> State:
    posts = state.posts_of_round()
    offers = state.board.offers if state.parts.timing.keeps_offers else {}
    copies, has_news = state.parts.board.exchange(state, posts)
    return replace(
        state,
        board=state.board.after(Round(awarded.round, posts, awarded.awards), offers),
        copies=copies,
        idle_rounds=0 if awarded.awards or has_news else state.idle_rounds + 1,
        closed=(),
        sealed=(),
    )


def _answered(state: State, event: events.AnswerEvent) -> State:
    answered = next(line for line in state.open_lines if line[0] == event.seat)
    lines = tuple(line for line in state.open_lines if line != answered)
    return _accepted(replace(state, open_lines=lines), event)


def _accepted(state: State, event: events.TurnEvent) -> State:
    """Remember a turn's id, so that it counts once, and count the turn for or against its seat."""
    if event.command_id is not None:
        accepted = {**state.accepted, (event.seat, event.command_id): (event.round, event.move)}
        state = replace(state, accepted=accepted)
    if event.fallback:
        state = replace(state, fallbacks=state.fallbacks + 1)
    elif state.player_of(event) == "model":
        state = replace(state, model_moves=state.model_moves + 1)
    return after_turn(state, event)


def _controlled(state: State, event: events.Event) -> State:
    """Return the state after an event that leaves the auction itself as it is."""
    match event:
        case events.Said():
            return replace(state, chat=(*state.chat, event))
        case events.ChatErased(seat):
            chat = tuple(replace(m, text=None) if m.seat == seat else m for m in state.chat)
            return replace(state, chat=chat, erased_chat=state.erased_chat | {seat})
        case events.Recalled(memories):
            return replace(state, memories=memories)
        case events.Paused() | events.Resumed():
            return replace(state, paused=isinstance(event, events.Paused))
        case events.Hurried():
            return replace(state, hurried=True)
        case events.KeptSilent(seat, cue):
            return replace(state, silences=state.silences | {(seat, cue)})
        case events.Interrupted() | events.TimeAdded() | events.ModelCalled():
            return state
        case _ if isinstance(event, events.AttendanceEvent):
            return after_attendance(state, event)
    raise ValueError(f"This trial's rules have no place for {event}.")
