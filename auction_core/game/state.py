"""The state of a trial, which is a fold of its events."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import Literal, assert_never

from msgspec import Struct
from msgspec.structs import replace

from auction_core.amounts import ZERO, tidy
from auction_core.game import events
from auction_core.game.blackboard import Board, Line, Post, PostedBid, Probe, Round, StandingOffers
from auction_core.game.commands import Answer, Guess, Memory, Move, Vote
from auction_core.game.copies import exchanged, have_news
from auction_core.game.lines import lines_to_offer, lines_to_revise
from auction_core.game.participation import IDLE_AFTER, Participation
from auction_core.game.setup import Setup
from auction_core.problem import Pair

Phase = Literal["waiting", "offers", "revision", "probe", "review", "over"]
Presence = Literal["agent", "expected", "present", "outside", "away", "covered"]
"""`agent` is one of ours, and `outside` one that has connected as a person would."""
Activity = Literal["deciding", "done", "waiting", "unknown"]


class Teammate(Struct, frozen=True):
    """All that is public about a seat while a phase is open."""

    seat: int
    presence: Presence
    activity: Activity


class State(Struct, frozen=True, kw_only=True, dict=True):
    """All there is to know about a trial. No seat is ever given this: see `observe`."""

    setup: Setup
    round: int = 0
    """With continuous timing, each bid makes a round of its own."""
    phase: Phase = "waiting"
    ending: events.Ending | None = None
    board: Board
    """The blackboard. On a network, what the copies would come to if all news arrived."""
    copies: Mapping[int, Board] = {}
    open_lines: tuple[Line, ...] = ()
    sealed: tuple[Post, ...] = ()
    """The posts of the open phase."""
    closed: tuple[Post, ...] = ()
    """This round's posts that are no longer sealed."""
    idle_rounds: int = 0
    probes: tuple[Probe, ...] = ()
    """The questions of the open probe phase. `open_lines` refers to them by their index."""
    releases: frozenset[int] = frozenset()
    """The bidders that seats have voted to release in the open review."""
    presence: Mapping[int, Presence]
    connections: Mapping[int, str] = {}
    attended: frozenset[int] = frozenset()
    """The seats that a person has come to, and has not been taken out of."""
    participation: Mapping[int, Participation] = {}
    """For each seat that is a person's."""
    idle: frozenset[int] = frozenset()
    """The seats whose people have been asked whether they are still there, and have not said."""
    fallbacks: int = 0
    """How often an agent has failed, so that a fallback move was played for it."""
    accepted: Mapping[tuple[int, str], tuple[int, Move | Answer]] = {}
    """The round and move that each seat's command ids stood for."""
    memories: Mapping[int, Memory] = {}
    chat: tuple[events.Said, ...] = ()
    erased_chat: frozenset[int] = frozenset()
    """The seats whose messages have been erased."""
    paused: bool = False
    hurried: bool = False

    def known_to(self, seat: int) -> Board:
        return self.copies.get(seat, self.board)

    def probe_for(self, seat: int) -> Probe | None:
        """The next belief probe that a seat has to answer, if there is one."""
        indices = (index for asked, index in self.open_lines if asked == seat)
        return next((self.probes[index] for index in indices), None) if self.probes else None

    def is_played_for(self, seat: int) -> bool:
        """Whether the trial's own agent makes the seat's moves."""
        return self.presence[seat] in ("agent", "covered") or seat in self.idle

    def seems_idle(self, seat: int) -> bool:
        """Whether it is time to ask the seat's person if they are still there."""
        missed = self.participation.get(seat, Participation()).missed_in_a_row
        is_persons = self.presence.get(seat) in ("present", "away") and seat in self.attended
        return missed >= IDLE_AFTER and is_persons and seat not in self.idle

    @cached_property
    def team(self) -> tuple[Teammate, ...]:
        deciding, acted = {seat for seat, _ in self.open_lines}, {post.seat for post in self.sealed}
        return tuple(
            Teammate(
                s,
                "covered" if s in self.idle else presence,
                "deciding" if s in deciding else "done" if s in acted else "waiting",
            )
            for s, presence in self.presence.items()
        )

    @property
    def prices(self) -> Mapping[int, Decimal]:
        return self.board.prices

    @property
    def holders(self) -> Mapping[int, int]:
        return self.board.holders

    @property
    def history(self) -> tuple[Round, ...]:
        return self.board.history

    @property
    def is_asking(self) -> bool:
        return self.phase in ("probe", "review")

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
    seats, board = setup.structure.seats, Board(dict.fromkeys(setup.structure.prizes, ZERO))
    return State(
        setup=setup,
        board=board,
        copies=dict.fromkeys(seats, board) if setup.settings.on_network else {},
        presence={seat: "expected" if seat in setup.people else "agent" for seat in seats},
        participation=dict.fromkeys(setup.people, Participation()),
    )


def apply(state: State, event: events.Event) -> State:
    """The state after one more event. It trusts the event: `decide` has done the checking."""
    match event:
        case events.Moved():
            return _counted(_moved(state, event), event.post.seat, event)
        case events.RoundOpened(round):
            return _opening(replace(state, round=round, probes=()), "offers", opening_lines(state))
        case events.RevisionOpened():
            revising = unsealed(state)
            return _opening(revising, "revision", (*lines_to_revise(state.setup, revising.board),))
        case events.Awarded():
            return _awarded(state, event)
        case events.ProbeOpened(probe=probe):
            return _probing(state, (probe,))
        case events.OpeningProbesOpened(probes):
            return _probing(state, probes)
        case events.ReviewOpened():
            members = filter(state.setup.structure.has_cells, state.presence)
            return _opening(state, "review", tuple((seat, 0) for seat in members))
        case events.Guessed() | events.Voted():
            return _counted(_answered(state, event), event.seat, event)
        case events.PrizesReleased(prizes=prizes):
            copies = {seat: copy.without(prizes) for seat, copy in state.copies.items()}
            return replace(
                state, board=state.board.without(prizes), copies=copies, releases=frozenset()
            )
        case events.TrialEnded(ending):
            return replace(state, phase="over", ending=ending, open_lines=(), paused=False)
        case events.Joined() | events.Left() | events.Covered() | events.Filled():
            return _attendance(state, event)
        case events.MarkedIdle(seat):
            return replace(state, idle=state.idle | {seat})
        case events.MarkedActive(seat):
            active = state.participation[seat]._replace(missed_in_a_row=0)
            participation = {**state.participation, seat: active}
            return replace(state, idle=state.idle - {seat}, participation=participation)
        case events.ChatErased(seat):
            chat = tuple(replace(m, text=None) if m.seat == seat else m for m in state.chat)
            return replace(state, chat=chat, erased_chat=state.erased_chat | {seat})
        case events.Said():
            return replace(state, chat=(*state.chat, event))
        case events.Recalled(memories):
            return replace(state, memories=memories)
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


def opening_lines(state: State) -> tuple[Line, ...]:
    """Each seat's, by what it knows. Where offers stand, the coordinator needs no phase apart."""
    setup, coordinator = state.setup, state.setup.structure.coordinator
    lines = [
        line
        for seat in range(1, setup.structure.dms + 1)
        for line in lines_to_offer(setup, state.known_to(seat), seat)
    ]
    if coordinator and setup.settings.offers_stand:
        lines += lines_to_revise(setup, state.known_to(coordinator))
    return tuple(sorted(lines, key=itemgetter(1, 0)))


def unsealed(state: State) -> State:
    """With the open phase's posts on the blackboard."""
    offers: StandingOffers = {
        **state.board.offers,
        **{
            (p.seat, p.bidder): (state.round, p)
            for p in state.sealed
            if not isinstance(p, PostedBid)
        },
    }
    closed = state.closed + _in_order(state.sealed)
    return replace(state, board=replace(state.board, offers=offers), closed=closed, sealed=())


def _opening(state: State, phase: Phase, lines: tuple[Line, ...]) -> State:
    return replace(state, phase=phase, open_lines=lines, hurried=False)


def _probing(state: State, probes: tuple[Probe, ...]) -> State:
    asked = tuple(
        (seat, index)
        for index, probe in enumerate(probes)
        for seat in state.presence
        if seat != probe.seat
    )
    return _opening(replace(state, probes=probes), "probe", asked)


def _moved(state: State, moved: events.Moved) -> State:
    post, lines = moved.post, state.open_lines
    accepted = _accepting(state, post.seat, moved.command_id, moved.round, moved.move)
    state = replace(state, sealed=(*state.sealed, post), accepted=accepted)
    played = {(post.seat, post.bidder)}
    if state.setup.settings.timing == "continuous":
        state = unsealed(state)
        played, lines = {(p.seat, p.bidder) for p in state.closed}, opening_lines(state)
    return replace(state, open_lines=tuple(line for line in lines if line not in played))


def _awarded(state: State, awarded: events.Awarded) -> State:
    setup, posts = state.setup, state.closed + _in_order(state.sealed)
    offers = state.board.offers if setup.settings.timing == "continuous" else {}
    copies = exchanged(setup, state.copies, awarded.round, posts)
    eventful = awarded.awards or have_news(state.copies, copies)
    return replace(
        state,
        board=state.board.after(Round(awarded.round, posts, awarded.awards), offers),
        copies=copies,
        idle_rounds=0 if eventful else state.idle_rounds + 1,
        closed=(),
        sealed=(),
    )


def _answered(state: State, event: events.Guessed | events.Voted) -> State:
    answer = Vote(event.release) if isinstance(event, events.Voted) else Guess(event.prize)
    releasing = {answer.release} if isinstance(answer, Vote) and answer.release else set()
    answered = next(line for line in state.open_lines if line[0] == event.seat)
    return replace(
        state,
        open_lines=tuple(line for line in state.open_lines if line != answered),
        accepted=_accepting(state, event.seat, event.command_id, event.round, answer),
        releases=state.releases | releasing,
    )


def _counted(state: State, seat: int, event: events.Moved | events.Guessed | events.Voted) -> State:
    """The state with a move that has just been applied counted for or against the seat's person."""
    if event.fallback:
        state = replace(state, fallbacks=state.fallbacks + 1)
    before = state.participation.get(seat)
    # A round that the experimenter closes early is not held against anyone.
    if before is None or (event.cause == "deadline" and state.hurried):
        return state
    is_move = isinstance(event, events.Moved)
    if event.cause == "choice":
        after = before.after_own_turn(is_move)
    else:
        # In rounds, all of a seat's lines share one deadline, which is counted at the last of them.
        more_lines = any(line[0] == seat for line in state.open_lines)
        is_last = (is_move and state.setup.settings.timing == "continuous") or not more_lines
        after = before.after_replaced_turn(is_move, event.cause == "deadline" and is_last)
    return replace(state, participation={**state.participation, seat: after})


def _accepting(
    state: State, seat: int, command_id: str | None, round: int, move: Move | Answer
) -> Mapping[tuple[int, str], tuple[int, Move | Answer]]:
    if command_id is None:
        return state.accepted
    return {**state.accepted, (seat, command_id): (round, move)}


def _attendance(state: State, event: events.PresenceEvent) -> State:
    seat, attended, idle = event.seat, state.attended, state.idle
    participation = dict(state.participation)
    connections = {s: c for s, c in state.connections.items() if s != seat}
    presence: Presence
    match event:
        case events.Joined(actor=actor):
            presence = "present" if actor == "human" else "outside"
            attended |= {seat} if actor == "human" else set()
            connections[seat] = event.connection
            if actor == "agent":
                participation.pop(seat, None)
                idle -= {seat}
            elif seat not in state.attended:
                so_far = participation.get(seat, Participation())
                participation[seat] = so_far._replace(missed_in_a_row=event.missed_in_a_row)
        case events.Left():
            presence = "away"
        case events.Covered():
            presence = "covered"
        case events.Filled():
            presence, attended, idle = "agent", attended - {seat}, idle - {seat}
            participation.pop(seat, None)
    return replace(
        state,
        presence={**state.presence, seat: presence},
        connections=connections,
        attended=attended,
        idle=idle,
        participation=participation,
    )


def _in_order(posts: tuple[Post, ...]) -> tuple[Post, ...]:
    # By line, so that the blackboard does not depend on who was quicker.
    return tuple(sorted(posts, key=attrgetter("bidder", "seat")))
