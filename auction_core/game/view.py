"""What a seat sees. People and agents get this and nothing else."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from auction_core.game.blackboard import Post, PostedOffer, Round
from auction_core.game.commands import Move
from auction_core.game.events import Ending
from auction_core.game.setup import Settings
from auction_core.game.state import Phase, Presence, State
from auction_core.game.turns import Turn, algorithm_move, turn_on
from auction_core.structures import Structure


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


def observe(state: State, seat: int) -> View:
    """A seat's own cells, the structure, and the blackboard."""
    return _view(state, seat)


def oversee(state: State) -> View:
    """The blackboard with every cell, for someone who watches and holds no seat."""
    return _view(state, None)


def _view(state: State, seat: int | None) -> View:
    setup, structure, settings = state.setup, state.setup.structure, state.setup.settings
    turns = tuple(turn_on(state, s, bidder) for s, bidder in state.open_lines if s == seat)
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
        team=_team(state),
        history=history,
        posts=closed + tuple(post for post in state.sealed if post.seat == seat),
        turns=turns,
        suggestions=tuple(algorithm_move(turn, settings) for turn in turns if suggest),
    )


def _without_others_offers(posts: tuple[Post, ...], seat: int | None) -> tuple[Post, ...]:
    return tuple(p for p in posts if p.seat == seat or not isinstance(p, PostedOffer))


def _team(state: State) -> tuple[Teammate, ...]:
    deciding = {seat for seat, _ in state.open_lines}
    acted = {post.seat for post in state.sealed}
    return tuple(
        Teammate(s, presence, "deciding" if s in deciding else "done" if s in acted else "waiting")
        for s, presence in state.presence.items()
    )
