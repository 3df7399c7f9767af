"""The four kinds of part from which a trial's rules are put together.

A variant of the game is one module that implements one of these. No other code tests for a variant
by its name: it asks the trial's parts, which `variants.py` chooses from the settings.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from auction_core.game.board import Award, Board, Package, Post, PostedBid
from auction_core.game.commands import Answer, Play
from auction_core.game.events import Event, Moved
from auction_core.game.stage import Cell, Stage
from auction_core.networks import Edges

if TYPE_CHECKING:  # The state holds its parts, and the parts read the state.
    from auction_core.game.state import State


class GamePart(ABC):  # noqa: B024 (each kind of part has abstract methods of its own)
    """What every variant says about itself."""

    @property
    def description(self) -> str:
        """A few words for the methods section of a report."""
        return type(self).__name__

    @property
    def explanation(self) -> tuple[str, ...]:
        """Sentences for the participants' instructions, each marked with `gettext_noop`.

        An allocation's or a timing's sentences speak of tasks that bid for assets. Where the
        assets bid, the instructions swap the two words.
        """
        return ()


class Timing(GamePart):
    """Decides when a move counts."""

    unit: str
    """The word for what the trial's rounds are to a player: "round" or "bid"."""
    keeps_offers: bool
    """Whether an offer stays valid after the round in which it was made."""
    has_sealed_rounds: bool
    """Whether the bids of several seats meet in one round."""
    has_own_deadlines: bool
    """Whether each seat's time runs from the start of its own turn, and not of the phase."""

    @abstractmethod
    def is_outdated(self, state: "State", round: int) -> bool:
        """Whether a move that was made on the board of this round comes too late."""

    def after_waking(self, state: "State") -> "State":
        """Return the state once a bidder is in play again. By default it waits for a new round."""
        return state

    @abstractmethod
    def after_move(self, state: "State") -> "State":
        """Return the state with its open lines brought up to date. Its last sealed post is new."""

    @abstractmethod
    def closes_phase(self, state: "State", moved: Moved) -> bool:
        """Whether this move, which has not been applied yet, is the last one of its phase."""

    @abstractmethod
    def next_mover(self, state: "State") -> tuple[int, int | None]:
        """Return the seat that moves next in play without a clock, and its most moves in a row."""

    @abstractmethod
    def rounds_for_all(self, players: int) -> int:
        """Return how many rounds it takes for this many players to have one turn each."""


class Communication(GamePart):
    """Decides what each seat knows of the other seats' posts."""

    is_shared: bool
    """Whether all seats read one board, and so learn of each move at once."""

    @abstractmethod
    def name(self, stage: Stage) -> str:
        """Return the value of `network` in an export."""

    @abstractmethod
    def first_copies(self, stage: Stage, board: Board) -> Mapping[int, Board]:
        """Return the seats' own copies of a new board.

        Seats that have none read the board itself.
        """

    @abstractmethod
    def exchange(self, state: "State", posts: Sequence[Post]) -> tuple[Mapping[int, Board], bool]:
        """Return the copies after a round with these posts, and whether any copy got news."""

    @abstractmethod
    def agreement(self, state: "State") -> float:
        """Return the mean share of prizes on whose price and holder two seats agree."""

    @abstractmethod
    def hears(self, stage: Stage, listener: int, speaker: int) -> bool:
        """Whether one seat gets another's chat messages."""

    @abstractmethod
    def edges(self, stage: Stage) -> Edges | None:
        """Return the links between seats that a view shows, if there are any."""


class Allocation(GamePart):
    """Decides who bids, who gets a prize at which price, and what the team's holdings are worth."""

    lets_bidders_rest = False
    """Whether buying nothing is an option. A bidder that takes it rests, and is out of play."""

    @abstractmethod
    def bidders_in_play(self, stage: Stage, board: Board) -> Collection[int]:
        """Return the bidders that still have to bid.

        The assignment is complete when there is none.
        """

    @abstractmethod
    def benefits(
        self, stage: Stage, board: Board, seat: int, bidder: int
    ) -> Iterable[tuple[int, Decimal]]:
        """Return the prizes that a seat can pick for a bidder, each with its benefit."""

    @abstractmethod
    def cells(self, stage: Stage, board: Board, seat: int | None) -> tuple[Cell, ...]:
        """Return a seat's cells, with their benefits on this board. Without a seat, return all."""

    @abstractmethod
    def held_benefit(self, stage: Stage, board: Board, prize: int) -> Decimal:
        """Return what the team's value owes to a prize that is held."""

    def basis(self, board: Board, bidder: int) -> Package | None:
        """Return the holdings on which a bidder's benefits depend, if they depend on any."""
        return None

    @abstractmethod
    def award(self, bids: Iterable[PostedBid], board: Board) -> tuple[Award, ...]:
        """Return the awards that follow from a round's bids.

        A network also uses this to merge copies of the board: it passes in each neighbour's
        holdings, as bids at their prices. So awarding a board's own holdings must change nothing.
        """

    @abstractmethod
    def value(self, stage: Stage, board: Board) -> Decimal:
        """Return the team's value."""

    @abstractmethod
    def dual_bound(self, stage: Stage, board: Board) -> Decimal | None:
        """Return a value that the prices prove to be at least the optimum, if they prove any."""


class Phase(GamePart):
    """A phase in which seats answer a question and make no moves.

    The first three hooks return the event that opens the phase, or None if it is not due.
    """

    name: str
    """What `State.phase` is while this phase is open."""
    is_play: bool = True
    """Whether the phase is part of the game. If it only measures, its time is not counted."""
    stops_the_clock: bool = False
    """Whether the trial's time limit, and the time until the next change, wait for this phase."""
    answer_type: type[Answer]
    event_types: tuple[type[Event], ...]
    """The types of the events that `apply` handles."""

    def at_start(self, state: "State") -> Event | None:
        return None

    def between_rounds(self, state: "State") -> Event | None:
        return None

    def at_completion(self, state: "State") -> Event | None:
        """Return the event that opens this phase in place of the trial's end, or None."""
        return None

    def instead_of(self, state: "State", following: Event) -> list[Event] | None:
        """Return events to replace the one that would open the next phase, or end the trial."""
        return None

    @abstractmethod
    def answer(self, state: "State", play: Play) -> Event:
        """Return the event for a seat's answer.

        Raises `RefusalError` if the answer is not allowed.
        """

    @abstractmethod
    def no_answer(self) -> Answer:
        """Return the answer of a seat whose time has run out."""

    @abstractmethod
    def close(self, state: "State") -> list[Event]:
        """Return the events after the last answer.

        The last of them opens a phase or ends the trial.
        """

    @abstractmethod
    def apply(self, state: "State", event: Event) -> "State":
        """Return the state after one of this phase's events."""


class Parts(NamedTuple):
    timing: Timing
    board: Communication
    allocation: Allocation
    phases: tuple[Phase, ...]

    @property
    def all(self) -> tuple[GamePart, ...]:
        return self.allocation, self.timing, self.board, *self.phases

    @property
    def offers_stand(self) -> bool:
        """Whether offers outlast their round. The coordinator then works alongside the DMs."""
        return self.timing.keeps_offers or not self.board.is_shared
