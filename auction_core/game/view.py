"""What a seat sees. People and agents get this and nothing else."""

from collections.abc import Collection
from decimal import Decimal
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from auction_core.amounts import ZERO
from auction_core.game import events
from auction_core.game.advice import suggestion
from auction_core.game.board import Board, Post, PostedOffer, Prize, Probe, Round
from auction_core.game.changes import Notice
from auction_core.game.commands import Move
from auction_core.game.setup import Settings
from auction_core.game.stage import Cell
from auction_core.game.state import State, Teammate
from auction_core.game.turns import Turn, turn_on
from auction_core.networks import Edges
from auction_core.stories import Profiles
from auction_core.structures import Structure

_LATEST_MESSAGES = 100
_FOR_NO_SEAT = (events.Recalled, events.ChangeCalled, events.ModelCalled, events.KeptSilent)
_Post = TypeVar("_Post", bound=Post)


class Message(Struct, frozen=True):
    seat: int
    text: str


class View(Struct, frozen=True, kw_only=True):
    seat: int | None
    tasks: tuple[str, ...]
    assets: tuple[str, ...]
    structure: Structure
    settings: Settings
    cells: tuple[Cell, ...]
    round: int
    phase: str
    ending: events.Ending | None
    prizes: tuple[Prize, ...]
    team: tuple[Teammate, ...]
    history: tuple[Round, ...]
    posts: tuple[Post, ...]
    """This round's closed posts, then the seat's own sealed ones."""
    turns: tuple[Turn, ...]
    suggestions: tuple[Move, ...]
    """A move for each turn, if the aid is `suggest`."""
    probe: Probe | None
    """A question that the seat has yet to answer."""
    releasable: tuple[int, ...] | None
    """The bidders that the seat may release, if it has yet to answer a review."""
    offers: tuple[PostedOffer, ...]
    """The offers that still stand, in a game where offers outlast their round."""
    edges: Edges | None
    """The network's links, if there is a network."""
    paused: bool
    value: Decimal | None
    """The team's value, if the settings show it."""
    chat: tuple[Message, ...]
    profiles: Profiles | None
    idle: bool = False
    """Whether the seat's person is asked if they are still there, while an agent plays for them."""
    notice: Notice | None = None
    """The latest announced change. `history` has only the rounds since then."""
    must_read: bool = False
    """Whether the seat has yet to answer that it has read the notice."""
    first_prizes: tuple[Prize, ...] | None = None
    """The prices and holders as that change left them."""
    watching: tuple[int, ...] = ()
    """The seats that have no part in this stage."""
    resting: tuple[int, ...] | None = None
    """The bidders that want nothing more, in a game where a bidder may hold several prizes."""

    @property
    def first_prices(self) -> dict[int, Decimal]:
        """The prices before the first round of `history`."""
        given = {prize.prize: prize.price for prize in self.first_prizes or ()}
        return given or dict.fromkeys(self.structure.prizes, ZERO)


def observe(state: State, seat: int) -> View:
    """Return what a seat may know: its own cells, the structure, and its board."""
    return _view(state, seat)


def oversee(state: State) -> View:
    """Return the board with every cell, for someone who watches and holds no seat."""
    return _view(state, None)


def blind_to(state: State, event: events.Event) -> Collection[int]:
    """Return the seats that must not even learn that the event took place."""
    seats, is_disclosed = state.presence.keys(), state.setup.agents.disclosed
    match event:
        case events.Moved():
            return () if state.parts.board.is_shared else seats - {event.seat}
        case events.Joined() | events.Left() | events.Covered() | events.Filled():
            return () if is_disclosed else seats  # Only people come and go.
        case events.MarkedIdle(seat) | events.MarkedActive(seat):
            return () if is_disclosed else seats - {seat}
        case events.ChatErased(seat):
            spoke = any(message.seat == seat for message in state.chat)
            return [other for other in seats if not (spoke and _hears(state, other, seat))]
        case events.Said():
            return [seat for seat in seats if not _hears(state, seat, event.seat)]
        case events.StageOpened(number):
            return () if state.setup.later[number - 2].announced else seats
    return seats if isinstance(event, _FOR_NO_SEAT) else ()


def _view(state: State, seat: int | None) -> View:
    stage, structure, settings = state.stage, state.structure, state.settings
    board = state.board if seat is None else state.known_to(seat)
    due = [line for line in state.open_lines if line[0] == seat]
    turns = () if not due or state.question else tuple(turn_on(state, *line) for line in due)
    history, closed = board.history, state.closed
    offers = _standing_offers(state, board) if state.parts.offers_stand else ()
    if settings.offers_seen_by == "coordinator" and seat not in (None, structure.coordinator):
        closed, offers = _without_others_offers(closed, seat), _without_others_offers(offers, seat)
        history = tuple(
            replace(past, posts=_without_others_offers(past.posts, seat)) for past in history
        )
    suggested = turns if settings.aid == "suggest" else ()
    return View(
        seat=seat,
        tasks=stage.problem.tasks,
        assets=stage.problem.assets,
        structure=structure,
        settings=settings,
        cells=state.parts.allocation.cells(stage, board, seat),
        round=state.round,
        phase=state.phase,
        ending=state.ending,
        prizes=board.prizes,
        team=_team(state, seat),
        history=history,
        posts=closed + tuple(post for post in state.sealed if seat in (None, post.seat)),
        turns=turns,
        suggestions=tuple(suggestion(state, seat or 0, turn) for turn in suggested),
        probe=state.probe_for(due[0][0]) if due else None,
        releasable=structure.bidders_of[due[0][0]] if due and state.phase == "review" else None,
        offers=offers,
        edges=state.parts.board.edges(stage),
        paused=state.paused,
        value=state.value if settings.show_value or seat is None else None,
        chat=_chat(state, seat) if state.chat else (),
        profiles=stage.profiles if seat is None else stage.shown_profiles.get(seat),
        idle=seat in state.idle,
        notice=state.notice,
        must_read=bool(due) and state.phase == "change",
        first_prizes=board.start.prizes if board.start else None,
        watching=tuple(s for s in stage.seats if s not in stage.players) if state.notice else (),
        resting=state.resting_for(seat),
    )


def _chat(state: State, seat: int | None) -> tuple[Message, ...]:
    heard = [m for m in state.chat if seat is None or _hears(state, seat, m.seat)]
    return tuple(Message(m.seat, m.text) for m in heard[-_LATEST_MESSAGES:] if m.text)


def _hears(state: State, listener: int, speaker: int) -> bool:
    return state.parts.board.hears(state.stage, listener, speaker)


def _standing_offers(state: State, board: Board) -> tuple[PostedOffer, ...]:
    posts = (post for _, (_, post) in sorted(board.offers.items()))
    in_play = state.parts.allocation.bidders_in_play(state.stage, board)
    return tuple(p for p in posts if isinstance(p, PostedOffer) and p.bidder in in_play)


def _without_others_offers(posts: tuple[_Post, ...], seat: int | None) -> tuple[_Post, ...]:
    return tuple(p for p in posts if p.seat == seat or not isinstance(p, PostedOffer))


def _team(state: State, seat: int | None) -> tuple[Teammate, ...]:
    # Only people come and go, so presence would give undisclosed agents away.
    hides_presence = seat is not None and not state.setup.agents.disclosed
    # Where each seat has its own copy, having a turn would show what that copy says.
    hides_turns = seat is not None and not state.parts.board.is_shared and state.phase == "offers"
    if not (hides_presence or hides_turns):
        return state.team
    return tuple(
        Teammate(
            mate.seat,
            "present" if hides_presence else mate.presence,
            "unknown" if hides_turns and mate.seat != seat else mate.activity,
        )
        for mate in state.team
    )
