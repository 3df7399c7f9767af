"""The state of a trial, which is a fold of its events."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal, assert_never

from msgspec import Struct
from msgspec.structs import replace

from auction_core.amounts import ZERO, tidy
from auction_core.game import events
from auction_core.game.blackboard import Post, PostedOffer, Probe, Round
from auction_core.game.commands import Guess, Move
from auction_core.game.setup import Setup
from auction_core.problem import Pair

Phase = Literal["waiting", "offers", "revision", "probe", "over"]
Presence = Literal["agent", "expected", "present", "away", "covered"]
Line = tuple[int, int]
"""A seat and a bidder: one thing that the seat has to do."""


class State(Struct, frozen=True, kw_only=True):
    """All there is to know about a trial. No seat is ever given this: see `observe`."""

    setup: Setup
    round: int = 0
    phase: Phase = "waiting"
    ending: events.Ending | None = None
    prices: Mapping[int, Decimal]
    holders: Mapping[int, int] = {}
    """The bidder that holds each prize that is taken."""
    open_lines: tuple[Line, ...] = ()
    sealed: tuple[Post, ...] = ()
    """The posts of the open phase."""
    closed: tuple[Post, ...] = ()
    """The posts of this round's earlier phase."""
    history: tuple[Round, ...] = ()
    presence: Mapping[int, Presence]
    connections: Mapping[int, str] = {}
    accepted: Mapping[tuple[int, str], tuple[int, Move | Guess]] = {}
    """The round and move that each seat's command ids stood for."""
    attended: frozenset[int] = frozenset()
    """The seats that a person has come to, and has not been taken out of."""
    probe: Probe | None = None
    chat: tuple[events.Said, ...] = ()
    paused: bool = False
    hurried: bool = False

    @property
    def unassigned(self) -> list[int]:
        assigned = set(self.holders.values())
        return [bidder for bidder in self.setup.structure.bidders if bidder not in assigned]

    @property
    def pairs(self) -> list[Pair]:
        """The assignment so far, by task."""
        pair = self.setup.structure.pair
        return sorted(pair(bidder, prize) for prize, bidder in self.holders.items())

    @property
    def value(self) -> Decimal:
        return self.setup.problem.value(self.pairs)

    @property
    def dual_bound(self) -> Decimal:
        """The paper's B.5: every bidder's best profit, plus all prices. Never below the optimum."""
        total = sum(self.prices.values(), ZERO)
        for bidder in self.setup.structure.bidders:
            total += max(
                benefit - price
                for prize, price in self.prices.items()
                if (benefit := self.setup.benefit(bidder, prize)) is not None
            )
        return tidy(total)


def initial(setup: Setup) -> State:
    """The state after `TrialOpened`."""
    structure = setup.structure
    return State(
        setup=setup,
        prices=dict.fromkeys(structure.prizes, ZERO),
        presence={s: "expected" if s in setup.people else "agent" for s in structure.seats},
    )


def apply(state: State, event: events.Event) -> State:
    """The state after one more event. It trusts the event: `decide` has done the checking."""
    match event:
        case events.Moved(round=round, move=move, post=post, command_id=command_id):
            played = (post.seat, post.bidder)
            return replace(
                state,
                sealed=(*state.sealed, post),
                open_lines=tuple(line for line in state.open_lines if line != played),
                accepted=_accepting(state, post.seat, command_id, round, move),
            )
        case events.RoundOpened(round):
            return _opening(
                replace(state, round=round, probe=None), "offers", lines_to_offer(state)
            )
        case events.RevisionOpened():
            revising = replace(state, closed=_in_order(state.sealed), sealed=())
            return _opening(revising, "revision", lines_to_revise(state))
        case events.ProbeOpened(probe=probe):
            asked = tuple((seat, probe.bidder) for seat in state.presence if seat != probe.seat)
            return _opening(replace(state, probe=probe), "probe", asked)
        case events.Guessed(round=round, seat=seat, prize=prize, command_id=command_id):
            return replace(
                state,
                open_lines=tuple(line for line in state.open_lines if line[0] != seat),
                accepted=_accepting(state, seat, command_id, round, Guess(prize)),
            )
        case events.Awarded(round, awards):
            posts = state.closed + _in_order(state.sealed)
            return replace(
                state,
                prices={**state.prices, **{award.prize: award.price for award in awards}},
                holders={**state.holders, **{award.prize: award.bidder for award in awards}},
                history=(*state.history, Round(round, posts, awards)),
                closed=(),
                sealed=(),
            )
        case events.TrialEnded(ending):
            return replace(state, phase="over", ending=ending, open_lines=(), paused=False)
        case events.Joined() | events.Left() | events.Covered() | events.Filled():
            return _attendance(state, event)
        case events.Said():
            return replace(state, chat=(*state.chat, event))
        case events.Paused() | events.Resumed():
            return replace(state, paused=isinstance(event, events.Paused))
        case events.Hurried():
            return replace(state, hurried=True)
        case events.Interrupted() | events.TimeAdded():
            return state
        case events.TrialOpened(setup):
            return initial(setup)
        case _:
            assert_never(event)


def _opening(state: State, phase: Phase, lines: tuple[Line, ...]) -> State:
    return replace(state, phase=phase, open_lines=lines, hurried=False)


def _accepting(
    state: State, seat: int, command_id: str | None, round: int, move: Move | Guess
) -> Mapping[tuple[int, str], tuple[int, Move | Guess]]:
    if command_id is None:
        return state.accepted
    return {**state.accepted, (seat, command_id): (round, move)}


def _attendance(state: State, event: events.PresenceEvent) -> State:
    seat, attended = event.seat, state.attended
    connections = {s: c for s, c in state.connections.items() if s != seat}
    presence: Presence
    match event:
        case events.Joined():
            presence, attended = "present", attended | {seat}
            connections[seat] = event.connection
        case events.Left():
            presence = "away"
        case events.Covered():
            presence = "covered"
        case events.Filled():
            presence, attended = "agent", attended - {seat}
    return replace(
        state,
        presence={**state.presence, seat: presence},
        connections=connections,
        attended=attended,
    )


def lines_to_offer(state: State) -> tuple[Line, ...]:
    """Each unassigned bidder, for each DM with cells on its line.

    The structure alone decides this. Were a seat spared a line of forbidden cells, the others
    would learn what those cells hold.
    """
    structure = state.setup.structure
    return tuple(
        (seat, bidder)
        for bidder in state.unassigned
        for seat in structure.seats_on[bidder]
        if seat != structure.coordinator
    )


def lines_to_revise(state: State) -> tuple[Line, ...]:
    """The split lines that have an offer or a cell of the coordinator's, as the offers close."""
    structure = state.setup.structure
    if structure.coordinator is None:
        return ()
    offered = {post.bidder for post in state.sealed if isinstance(post, PostedOffer)}
    return tuple(
        (structure.coordinator, bidder)
        for bidder in state.unassigned
        if bidder in offered or structure.coordinator in structure.seats_on[bidder]
    )


def _in_order(posts: tuple[Post, ...]) -> tuple[Post, ...]:
    # By line, so that the blackboard does not depend on who was quicker.
    return tuple(sorted(posts, key=lambda post: (post.bidder, post.seat)))
