"""What a seat sees. People and agents get this and nothing else."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from auction_core.game.blackboard import Post, PostedOffer, Probe, Round
from auction_core.game.commands import Move
from auction_core.game.events import Ending
from auction_core.game.setup import Settings
from auction_core.game.state import Phase, Presence, State
from auction_core.game.turns import Turn, algorithm_move, turn_on
from auction_core.stories import Profiles
from auction_core.structures import Structure

_LATEST_MESSAGES = 100


class Cell(Struct, frozen=True):
    """One of the seat's own cells. A forbidden pair has no benefit."""

    task: int
    asset: int
    benefit: Decimal | None


class Prize(Struct, frozen=True):
    prize: int
    price: Decimal
    holder: int | None


class Teammate(Struct, frozen=True):
    """All that is public about a seat while a phase is open."""

    seat: int
    presence: Presence
    activity: Literal["deciding", "done", "waiting"]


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
    ending: Ending | None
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
    paused: bool
    value: Decimal | None
    """The team's, if the settings show it."""
    chat: tuple[Message, ...]
    profiles: Profiles | None


def observe(state: State, seat: int) -> View:
    """A seat's own cells, the structure, and the blackboard."""
    return _view(state, seat)


def oversee(state: State) -> View:
    """The blackboard with every cell, for someone who watches and holds no seat."""
    return _view(state, None)


def _view(state: State, seat: int | None) -> View:
    setup, structure, settings = state.setup, state.setup.structure, state.setup.settings
    due = [line for line in state.open_lines if line[0] == seat]
    turns = () if state.probe else tuple(turn_on(state, *line) for line in due)
    history, closed = state.history, state.closed
    if settings.offers_seen_by == "coordinator" and seat not in (None, structure.coordinator):
        closed = _without_others_offers(closed, seat)
        history = tuple(
            Round(past.number, _without_others_offers(past.posts, seat), past.awards)
            for past in history
        )
    suggest = settings.aid == "suggest"
    return View(
        seat=seat,
        tasks=setup.problem.tasks,
        assets=setup.problem.assets,
        structure=structure,
        settings=settings,
        cells=tuple(
            Cell(task, asset, setup.problem.benefits[task - 1][asset - 1])
            for task, owners in enumerate(structure.seat_map, 1)
            if seat is None or seat in owners
            for asset, owner in enumerate(owners, 1)
            if seat is None or seat == owner
        ),
        round=state.round,
        phase=state.phase,
        ending=state.ending,
        prizes=tuple(Prize(p, price, state.holders.get(p)) for p, price in state.prices.items()),
        team=_team(state, masked=seat is not None and not setup.agents.disclosed),
        history=history,
        posts=closed + tuple(post for post in state.sealed if seat in (None, post.seat)),
        turns=turns,
        suggestions=tuple(algorithm_move(turn, settings) for turn in turns if suggest),
        probe=state.probe if due else None,
        paused=state.paused,
        value=state.value if settings.show_value or seat is None else None,
        chat=tuple(Message(m.seat, m.text) for m in state.chat[-_LATEST_MESSAGES:] if m.text),
        profiles=setup.profiles if seat is None else setup.shown_profiles.get(seat),
    )


def _without_others_offers(posts: tuple[Post, ...], seat: int | None) -> tuple[Post, ...]:
    return tuple(p for p in posts if p.seat == seat or not isinstance(p, PostedOffer))


def _team(state: State, masked: bool) -> tuple[Teammate, ...]:
    """Where agents are not disclosed, everyone looks present: only people come and go."""
    deciding = {seat for seat, _ in state.open_lines}
    acted = {post.seat for post in state.sealed}
    return tuple(
        Teammate(
            s,
            "present" if masked else presence,
            "deciding" if s in deciding else "done" if s in acted else "waiting",
        )
        for s, presence in state.presence.items()
    )
