"""What a seat sees. People and agents get this and nothing else."""

from collections.abc import Collection
from decimal import Decimal
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.blackboard import Board, Post, PostedOffer, Prize, Probe, Round
from auction_core.game.commands import Move
from auction_core.game.setup import Cell, Settings
from auction_core.game.state import Phase, State, Teammate
from auction_core.game.turns import Turn, algorithm_move, turn_on
from auction_core.networks import Edges
from auction_core.stories import Profiles
from auction_core.structures import Structure

_LATEST_MESSAGES = 100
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
    phase: Phase
    ending: events.Ending | None
    prizes: tuple[Prize, ...]
    team: tuple[Teammate, ...]
    history: tuple[Round, ...]
    posts: tuple[Post, ...]
    """This round's closed posts, then the seat's own sealed ones."""
    turns: tuple[Turn, ...]
    suggestions: tuple[Move, ...]
    """The algorithm's move for each turn, if the aid is `suggest`."""
    probe: Probe | None
    """A question that the seat has yet to answer."""
    releasable: tuple[int, ...] | None
    """In a review that the seat has yet to answer: the bidders that it may release."""
    offers: tuple[PostedOffer, ...]
    """Those that stand on unassigned bidders' lines, where offers outlast their round."""
    edges: Edges | None
    """Of the network, if there is one."""
    paused: bool
    value: Decimal | None
    """The team's, if the settings show it."""
    chat: tuple[Message, ...]
    profiles: Profiles | None
    idle: bool = False
    """Whether the seat's person is asked if they are still there, while an agent plays for them."""


def observe(state: State, seat: int) -> View:
    """A seat's own cells, the structure, and the blackboard."""
    return _view(state, seat)


def oversee(state: State) -> View:
    """The blackboard with every cell, for someone who watches and holds no seat."""
    return _view(state, None)


def blind_to(state: State, event: events.Event) -> Collection[int]:
    """The seats that must not even learn that the event took place."""
    setup, seats = state.setup, state.presence.keys()
    match event:
        case events.Moved(post=post):
            return seats - {post.seat} if setup.settings.on_network else ()
        case events.Joined() | events.Left() | events.Covered() | events.Filled():
            return () if setup.agents.disclosed else seats  # Only people come and go.
        case events.MarkedIdle(seat) | events.MarkedActive(seat):
            return () if setup.agents.disclosed else seats - {seat}
        case events.ChatErased(seat):
            spoke = any(message.seat == seat for message in state.chat)
            return [other for other in seats if not (spoke and _hears(state, other, seat))]
        case events.Said():
            return [seat for seat in seats if not _hears(state, seat, event.seat)]
    return seats if isinstance(event, events.Recalled) else ()


def _view(state: State, seat: int | None) -> View:
    setup, structure, settings = state.setup, state.setup.structure, state.setup.settings
    board = state.board if seat is None else state.known_to(seat)
    due = [line for line in state.open_lines if line[0] == seat]
    turns = () if state.is_asking else tuple(turn_on(state, *line) for line in due)
    history, closed = board.history, state.closed
    offers = _standing_offers(board) if settings.offers_stand else ()
    if settings.offers_seen_by == "coordinator" and seat not in (None, structure.coordinator):
        closed, offers = _without_others_offers(closed, seat), _without_others_offers(offers, seat)
        history = tuple(
            replace(past, posts=_without_others_offers(past.posts, seat)) for past in history
        )
    suggested = turns if settings.aid == "suggest" else ()
    return View(
        seat=seat,
        tasks=setup.problem.tasks,
        assets=setup.problem.assets,
        structure=structure,
        settings=settings,
        cells=setup.cells_of[seat],
        round=state.round,
        phase=state.phase,
        ending=state.ending,
        prizes=board.prizes,
        team=_team(state, seat),
        history=history,
        posts=closed + tuple(post for post in state.sealed if seat in (None, post.seat)),
        turns=turns,
        suggestions=tuple(algorithm_move(turn, settings) for turn in suggested),
        probe=state.probe_for(due[0][0]) if due else None,
        releasable=structure.bidders_of[due[0][0]] if due and state.phase == "review" else None,
        offers=offers,
        edges=setup.edges if settings.on_network else None,
        paused=state.paused,
        value=state.value if settings.show_value or seat is None else None,
        chat=_chat(state, seat) if state.chat else (),
        profiles=setup.profiles if seat is None else setup.shown_profiles.get(seat),
        idle=seat in state.idle,
    )


def _chat(state: State, seat: int | None) -> tuple[Message, ...]:
    heard = [m for m in state.chat if seat is None or _hears(state, seat, m.seat)]
    return tuple(Message(m.seat, m.text) for m in heard[-_LATEST_MESSAGES:] if m.text)


def _hears(state: State, listener: int, speaker: int) -> bool:
    return not state.setup.settings.on_network or speaker in state.setup.neighbours[listener]


def _standing_offers(board: Board) -> tuple[PostedOffer, ...]:
    posts = (post for _, (_, post) in sorted(board.offers.items()))
    assigned = board.holders.values()
    return tuple(p for p in posts if isinstance(p, PostedOffer) and p.bidder not in assigned)


def _without_others_offers(posts: tuple[_Post, ...], seat: int | None) -> tuple[_Post, ...]:
    return tuple(p for p in posts if p.seat == seat or not isinstance(p, PostedOffer))


def _team(state: State, seat: int | None) -> tuple[Teammate, ...]:
    # Only people come and go, and on a network having a turn shows what a seat believes.
    masked = seat is not None and not state.setup.agents.disclosed
    apart = seat is not None and state.setup.settings.on_network and state.phase == "offers"
    if not (masked or apart):
        return state.team
    return tuple(
        Teammate(
            s.seat,
            "present" if masked else s.presence,
            "unknown" if apart and s.seat != seat else s.activity,
        )
        for s in state.team
    )
