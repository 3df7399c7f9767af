"""A trial's log as the measures need it: each decision with its time, and ideal play beside it."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple, cast

from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.board import PostedPass
from auction_core.game.offers import Option
from auction_core.game.setup import AgentSettings, Settings, Setup
from auction_core.game.state import State
from auction_core.game.turns import Turn, algorithm_amount, turn_on
from auction_core.headless import play_out
from auction_core.problem import Problem
from auction_core.structures import Structure
from experiments.eventlog.logs import ProbeAnswer, TrialLog
from experiments.trials.clock import starting_seats


class Decision(NamedTuple):
    seq: int
    moved: events.Moved
    before: State
    turn: Turn
    """The seat's options, at the prices that it saw."""
    at: float
    """Seconds of play since the trial began."""
    seconds: float
    """The seconds since the seat got something to do, or made its previous move."""

    @property
    def seat(self) -> int:
        return self.moved.post.seat

    @property
    def is_choice(self) -> bool:
        """Whether the seat's own occupant made the move."""
        return self.moved.cause == "choice" and not self.moved.fallback

    @property
    def player(self) -> str:
        return self.before.player_of(self.moved)

    @property
    def picked(self) -> Option | None:
        """The cell that was picked. For an offer of two cells, it is the better one."""
        if isinstance(post := self.moved.post, PostedPass):
            return None
        return next(option for option in self.turn.options if option.prize == post.prize)

    @property
    def is_informed(self) -> bool:
        """Whether the seat knew the profits. With offers that carry their bid alone, it did not."""
        return all(option.benefit is not None for option in self.turn.options)

    def algorithm_amount(self, option: Option) -> Decimal:
        return algorithm_amount(self.turn, option, self.before.settings)


@dataclass(frozen=True)
class Timeline:
    log: TrialLog

    @property
    def end(self) -> State:
        return self.log.states[-1]

    @cached_property
    def ideal(self) -> State:
        """The end of ideal agents' play, on the same matrix with the same structure and rules."""
        setup = self.end.setup
        settings = setup.settings.without_probes()
        if setup.later or settings.packages:
            return play_out(replace(setup, settings=settings).with_agents(AgentSettings()))
        return _ideal_end(setup.problem, setup.structure, settings)

    @cached_property
    def times(self) -> list[float]:
        """Seconds of play at each entry. Pauses, outages, probes and notices are left out."""
        entries, total, times = self.log.entries, 0.0, [0.0]
        for previous, entry, before in zip(entries, entries[1:], self.log.states, strict=False):
            if is_timed(before):
                lost = entry.event.seconds if isinstance(entry.event, events.Interrupted) else 0
                total += max((entry.at - previous.at).total_seconds() - lost, 0)
            times.append(total)
        return times

    @cached_property
    def decisions(self) -> list[Decision]:
        found, started = [], dict[int, float]()
        steps = zip(self.log.entries[1:], pairwise(self.log.states), self.times[1:], strict=True)
        for entry, (before, after), at in steps:
            if isinstance(moved := entry.event, events.Moved):
                seat = moved.post.seat
                turn = turn_on(before.as_seen_in(moved.round), seat, moved.post.bidder)
                found.append(Decision(entry.seq, moved, before, turn, at, at - started[seat]))
            started |= dict.fromkeys(
                starting_seats(before, cast(events.Event, entry.event), after), at
            )
        return found

    @cached_property
    def rounds(self) -> list[tuple[float, State]]:
        """The time and the state after each award."""
        steps = zip(self.log.entries, self.times, self.log.states, strict=True)
        return [
            (at, state) for entry, at, state in steps if isinstance(entry.event, events.Awarded)
        ]

    @cached_property
    def probe_answers(self) -> list[ProbeAnswer]:
        return list(self.log.guesses())

    @cached_property
    def people(self) -> frozenset[int]:
        """The seats that a person came to at any time."""
        return frozenset().union(*(state.attended for state in self.log.states))

    def is_by_subject(self, event: events.Moved | events.Guessed) -> bool:
        """Whether the move was chosen by a person, or by an agent in a team without people."""
        is_choice = event.cause == "choice" and not event.fallback
        return is_choice and (event.actor == "human" or not self.people)


def is_timed(state: State) -> bool:
    """Whether the seconds of play are running."""
    is_measuring = state.question is not None and not state.question.is_play
    return state.phase not in ("waiting", "over") and not (is_measuring or state.paused)


@lru_cache(maxsize=512)
def _ideal_end(problem: Problem, structure: Structure, settings: Settings) -> State:
    return play_out(Setup(problem=problem, structure=structure, settings=settings))
