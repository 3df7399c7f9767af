"""The state of a trial. `transitions.py` works it out from the trial's events."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from auction_core.amounts import ZERO, tidy
from auction_core.game import events
from auction_core.game.board import Board, Line, Post, PostedBid, Probe, Round, StandingOffers
from auction_core.game.changes import Notice
from auction_core.game.commands import Answer, Memory, Move
from auction_core.game.participation import IDLE_AFTER, Participation
from auction_core.game.parts import Parts, Phase
from auction_core.game.setup import AgentSettings, LaterStage, Settings, Setup
from auction_core.game.stage import Stage
from auction_core.problem import Pair, Problem
from auction_core.structures import Structure

Presence = Literal["agent", "expected", "present", "outside", "away", "covered"]
"""`agent` is one of our own agents. `outside` is an agent that has connected as a person would."""
Activity = Literal["deciding", "done", "waiting", "unknown"]


class Teammate(Struct, frozen=True):
    """All that is public about a seat while a phase is open."""

    seat: int
    presence: Presence
    activity: Activity


class StageResult(Struct, frozen=True):
    """A stage as it ended, or the open one as it stands."""

    stage: Stage
    board: Board
    rounds_before: int
    ending: events.StageEnding | None
    value: Decimal

    @property
    def history(self) -> tuple[Round, ...]:
        """The stage's own rounds. After an unannounced change the board has earlier ones too."""
        return self.board.history[self.rounds_before - self.board.earlier_rounds :]

    @property
    def pairs(self) -> list[Pair]:
        """The assignment, in the order of the tasks."""
        return self.stage.pairs_on(self.board)


class State(Struct, frozen=True, kw_only=True, dict=True):
    """All there is to know about a trial. No seat is ever given this: see `observe`."""

    setup: Setup
    parts: Parts
    stage: Stage
    round: int = 0
    phase: str = "waiting"
    """One of waiting, offers, revision and over, or the name of one of `parts.phases`."""
    ending: events.Ending | None = None
    board: Board
    """The true board. On a network, it is what the copies would come to if all news arrived."""
    copies: Mapping[int, Board] = {}
    open_lines: tuple[Line, ...] = ()
    """What the seats still have to do in this phase."""
    sealed: tuple[Post, ...] = ()
    """The posts of the open phase, which other seats cannot see yet."""
    closed: tuple[Post, ...] = ()
    """This round's posts that are no longer sealed."""
    idle_rounds: int = 0
    """The number of rounds in a row in which nothing was awarded and no news travelled."""
    probes: tuple[Probe, ...] = ()
    """The questions of the open probe phase. `open_lines` refers to them by their index."""
    releases: frozenset[int] = frozenset()
    """The bidders that seats have voted to release in the open review."""
    presence: Mapping[int, Presence]
    connections: Mapping[int, str] = {}
    attended: frozenset[int] = frozenset()
    """The seats that a person has come to, and has not been taken out of."""
    participation: Mapping[int, Participation] = {}
    """How much each seat's person has taken part. Agents' seats have no entry."""
    idle: frozenset[int] = frozenset()
    """The seats whose people were asked whether they are still there, and have not answered."""
    fallbacks: int = 0
    """How often an agent has failed, so that a fallback move was played for it."""
    model_moves: int = 0
    """How many moves and answers language models have made themselves."""
    accepted: Mapping[tuple[int, str], tuple[int, Move | Answer]] = {}
    """For each seat and command id, the round and the move that the command had."""
    memories: Mapping[int, Memory] = {}
    chat: tuple[events.Said, ...] = ()
    erased_chat: frozenset[int] = frozenset()
    """The seats whose messages have been erased."""
    silences: frozenset[tuple[int, str]] = frozenset()
    """The seats of talking agents, each with an occasion on which it wrote nothing."""
    paused: bool = False
    hurried: bool = False
    """Whether the experimenter has brought this phase's deadline forward."""
    finished: tuple[StageResult, ...] = ()
    """The stages that are over."""
    notice: Notice | None = None

    @property
    def settings(self) -> Settings:
        return self.setup.settings

    @property
    def problem(self) -> Problem:
        return self.stage.problem

    @property
    def structure(self) -> Structure:
        return self.stage.structure

    @property
    def prices(self) -> Mapping[int, Decimal]:
        return self.board.prices

    @property
    def holders(self) -> Mapping[int, int]:
        return self.board.holders

    @property
    def history(self) -> tuple[Round, ...]:
        """The rounds since the latest announced change."""
        return self.board.history

    @property
    def rounds_played(self) -> int:
        return self.board.rounds_played

    @property
    def rounds_before_stage(self) -> int:
        return self.finished[-1].board.rounds_played if self.finished else 0

    @property
    def upcoming(self) -> tuple[LaterStage, ...]:
        """The stages that have not begun yet."""
        return self.setup.later[self.stage.number - 1 :]

    @property
    def results(self) -> tuple[StageResult, ...]:
        """Every stage so far, with the open one last."""
        own = StageResult(self.stage, self.board, self.rounds_before_stage, self.ending, self.value)
        return (*self.finished, own)

    @property
    def total_value(self) -> Decimal:
        """The trial's value, which is the sum over its stages."""
        return tidy(sum((result.value for result in self.results), ZERO))

    @property
    def question(self) -> Phase | None:
        """The open phase, if it asks for answers and not for moves."""
        return next((phase for phase in self.parts.phases if phase.name == self.phase), None)

    @property
    def unassigned(self) -> Collection[int]:
        """The bidders that still have to bid."""
        return self.parts.allocation.bidders_in_play(self.stage, self.board)

    @property
    def pairs(self) -> list[Pair]:
        """The assignment so far, in the order of the tasks."""
        return self.stage.pairs_on(self.board)

    @property
    def value(self) -> Decimal:
        """The team's value in the open stage."""
        return self.parts.allocation.value(self.stage, self.board)

    @property
    def dual_bound(self) -> Decimal | None:
        return self.parts.allocation.dual_bound(self.stage, self.board)

    @property
    def agreement(self) -> float:
        """How far the seats' copies of the board agree. It is 1 where all read one board."""
        return self.parts.board.agreement(self)

    @cached_property
    def team(self) -> tuple[Teammate, ...]:
        deciding, acted = {seat for seat, _ in self.open_lines}, {post.seat for post in self.sealed}
        return tuple(
            Teammate(
                seat,
                "covered" if seat in self.idle else presence,
                "deciding" if seat in deciding else "done" if seat in acted else "waiting",
            )
            for seat, presence in self.presence.items()
        )

    def known_to(self, seat: int) -> Board:
        """Return the board as one seat knows it."""
        return self.copies.get(seat, self.board)

    def resting_for(self, seat: int | None) -> tuple[int, ...] | None:
        """Return the bidders that rest, as a seat knows it. It is None where none ever can."""
        if not self.parts.allocation.lets_bidders_rest:
            return None
        in_play = self.parts.allocation.bidders_in_play(self.stage, self.known_to(seat or 0))
        return tuple(bidder for bidder in self.structure.bidders if bidder not in in_play)

    def probe_for(self, seat: int) -> Probe | None:
        """Return the next belief probe that a seat has to answer, if there is one."""
        indices = (index for asked, index in self.open_lines if asked == seat)
        return next((self.probes[index] for index in indices), None) if self.probes else None

    def is_played_for(self, seat: int) -> bool:
        """Whether the trial's own agent makes the seat's moves."""
        return self.presence[seat] in ("agent", "covered") or seat in self.idle

    def agent_in(self, seat: int) -> AgentSettings:
        """Return the seat's own agent, or in a person's seat the one that would stand in."""
        agent = self.stage.agent_of(seat)
        return agent if self.presence[seat] == "agent" else agent.stand_in

    def player_of(self, event: events.TurnEvent) -> str:
        """Return who made a move: a "human", a "model" or an "agent". A fallback is an agent's."""
        is_chosen = self.presence[event.seat] == "agent" and not event.fallback
        is_models = is_chosen and self.stage.agent_of(event.seat).kind == "model"
        return "model" if is_models and not isinstance(event, events.Readied) else event.actor

    def writer_in(self, seat: int) -> str:
        """Return who writes for a seat: "human", "scripted", "model", or an outside "agent"."""
        if talk := self.agent_in(seat).talk:
            return talk.by
        return "agent" if self.presence[seat] in ("agent", "outside") else "human"

    def as_seen_in(self, round: int) -> "State":
        """Return the state at the prices of a round. With continuous timing they may have risen."""
        if round == self.round:
            return self
        return replace(self, board=replace(self.board, prices=self.board.prices_in(round)))

    def seems_idle(self, seat: int) -> bool:
        """Whether it is time to ask the seat's person if they are still there."""
        missed = self.participation.get(seat, Participation()).missed_in_a_row
        is_persons = self.presence.get(seat) in ("present", "away") and seat in self.attended
        return missed >= IDLE_AFTER and is_persons and seat not in self.idle

    def in_phase(self, phase: str, lines: tuple[Line, ...]) -> "State":
        """Return the state at the start of a phase in which the seats have these things to do."""
        return replace(self, phase=phase, open_lines=lines, hurried=False)

    def unsealed(self) -> "State":
        """Return the state with the open phase's posts made public."""
        offers: StandingOffers = {
            **self.board.offers,
            **{
                (p.seat, p.bidder): (self.round, p)
                for p in self.sealed
                if not isinstance(p, PostedBid)
            },
        }
        board = replace(self.board, offers=offers)
        return replace(self, board=board, closed=self.posts_of_round(), sealed=())

    def awarded(self) -> events.Awarded:
        """Return the event that awards the bids of this round."""
        bids = (post for post in self.closed + self.sealed if isinstance(post, PostedBid))
        return events.Awarded(self.round, self.parts.allocation.award(bids, self.board))

    def posts_of_round(self) -> tuple[Post, ...]:
        """Return this round's posts. Sealed ones are sorted by line, to hide who was quicker."""
        return self.closed + tuple(sorted(self.sealed, key=attrgetter("bidder", "seat")))
