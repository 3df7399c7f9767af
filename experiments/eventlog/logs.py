"""The logs of a session and of its trials, held in memory one trial at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

from auction_core.game.board import PostedPass, Probe
from auction_core.game.events import Event, Guessed, Moved
from auction_core.game.replay import replay
from auction_core.game.stage import Stage
from auction_core.game.state import State
from experiments.eventlog.entries import Entry
from experiments.eventlog.session_events import (
    SessionLogEvent,
    SessionOpened,
    SurveyAnswered,
    TrialScheduled,
)
from experiments.eventlog.session_state import SessionState
from experiments.studies.pay import TrialOutcome
from experiments.studies.study import Study, load_study


class ProbeAnswer(NamedTuple):
    entry: Entry
    guessed: Guessed
    probe: Probe
    actual: int | None
    """The right answer. There is none if the teammate passed, or a stand-in played."""
    state: State
    """The state in which the question was answered."""


@dataclass(frozen=True)
class TrialLog:
    scheduled: TrialScheduled
    entries: Sequence[Entry]

    @cached_property
    def states(self) -> list[State]:
        """The state after each entry. Raises `ReplayError` if the rules did not write the log."""
        return list(replay([cast(Event, entry.event) for entry in self.entries]))

    def steps(self) -> Iterator[tuple[Entry, State]]:
        return zip(self.entries, self.states, strict=True)

    @cached_property
    def outcome(self) -> TrialOutcome | None:
        return TrialOutcome.of(self.states[-1]) if self.states[-1].ending else None

    def guesses(self) -> Iterator[ProbeAnswer]:
        """Yield each answer to a belief probe."""
        moves = [(e.seq, e.event) for e in self.entries if isinstance(e.event, Moved)]
        for entry, before in zip(self.entries[1:], self.states, strict=False):
            if isinstance(guessed := entry.event, Guessed) and (
                probe := before.probe_for(guessed.seat)
            ):
                if probe.about == "best":
                    actual = _best_cell(before.stage, probe, guessed.prize)
                else:
                    actual = _choice((moved for seq, moved in moves if seq > entry.seq), probe)
                yield ProbeAnswer(entry, guessed, probe, actual, before)


def _best_cell(stage: Stage, probe: Probe, guess: int | None) -> int | None:
    """Return the prize of the best cell. If several tie and the guess is one of them, return it."""
    cells = stage.benefits_on.get((probe.seat, probe.bidder), [])
    best = max(cells, key=lambda cell: (cell[1], cell[0] == guess), default=None)
    return best[0] if best else None


def _choice(moves: Iterable[Moved], probe: Probe) -> int | None:
    for moved in moves:
        if ((post := moved.post).seat, post.bidder) == (probe.seat, probe.bidder):
            # A stand-in's move says nothing of what the teammate would have done.
            is_choice = moved.cause == "choice" and not moved.fallback
            return post.prize if is_choice and not isinstance(post, PostedPass) else None
    return None


@dataclass(frozen=True)
class SessionLog:
    entries: Sequence[Entry]
    trials: Iterable[TrialLog]
    """The trials' logs.

    They can be read only once, so that a session of any size can be streamed.
    """

    @property
    def opened(self) -> SessionOpened:
        return cast(SessionOpened, self.entries[0].event)

    @cached_property
    def study(self) -> Study:
        return load_study(self.opened.study, is_frozen=True)

    def surveys(self) -> Iterator[SurveyAnswered]:
        return (entry.event for entry in self.entries if isinstance(entry.event, SurveyAnswered))

    @cached_property
    def inattentive(self) -> set[int]:
        """The participants who failed an attention check that excludes them or sends them home."""
        strict = {
            (survey.name, question.name)
            for survey in self.study.file.surveys
            for question in survey.asked
            if question.on_failure != "note"
        }
        return {
            survey.participant
            for survey in self.surveys()
            for answer in survey.answers or ()
            if answer.passed is False and (survey.survey, answer.question) in strict
        }

    @cached_property
    def state(self) -> SessionState:
        return SessionState.of(
            (entry.at, cast(SessionLogEvent, entry.event)) for entry in self.entries
        )


def scheduled_trials(entries: Iterable[Entry]) -> list[TrialScheduled]:
    return [entry.event for entry in entries if isinstance(entry.event, TrialScheduled)]
