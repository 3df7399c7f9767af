"""A rough estimate of a session's length and cost, for planning before any pilot."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple, Self

from experiments.studies.design import Design, PayRange
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

# All these seconds are assumed, not measured. The manual lists them.
_PAGES = {"consent": 60, "instructions": 240, "practice": 180, "quiz": 120, "debrief": 60}
_ANSWER, _WRITTEN_ANSWER = 8, 45
_LOBBY, _RESULTS, _PHASE = 120, 30, 15
_ROUNDS_OF_PEOPLE = 1.5
"""People are assumed to need this many times the rounds of ideal play."""
_QUICK, _SLOW = 0.75, 1.5


class Budget(NamedTuple):
    minutes: float
    """The length of the longest arm's session."""
    people: int
    pay: PayRange | None

    @classmethod
    def of(cls, study: Study, design: Design) -> Self:
        rounds = {c.treatment: fmean(map(int, c.rounds.split(" to "))) for c in design.cells}
        seconds = max(_session_seconds(study, arm, rounds) for arm in study.arms)
        return cls(seconds / 60, design.people, design.pay)

    def sentences(self) -> Iterator[str]:
        if not self.people:
            return
        yield (
            f"A session is likely to take {self.minutes:.0f} minutes: {self.minutes * _QUICK:.0f} "
            f"for a quick team, and {self.minutes * _SLOW:.0f} for a slow one."
        )
        if pay := self.pay:
            least, hours = min(pay.ideal + (pay.careless or ())), Decimal(self.minutes / 60)
            yield (
                f"In {pay.currency}, those people cost about {self.people * pay.ideal[1]:,.2f} if "
                f"they play well, and at most {self.people * pay.most:,.2f}, before any recruiting "
                f"fees. Pay per hour is about {least / hours:,.2f} for careless play, and "
                f"{pay.ideal[1] / hours:,.2f} for ideal play."
            )


def _session_seconds(study: Study, arm: list[Treatment], rounds: dict[str, float]) -> float:
    first = arm[0]
    pages = sum(seconds for page, seconds in _PAGES.items() if getattr(first.file.pages, page))
    pages += _PAGES["instructions"] // 2 * (len(arm) - 1) * bool(first.file.pages.instructions)
    waits = len(first.people) > 1 and study.file.lobby.grouping != "links"
    played = [first] * first.file.game.practice_trials
    counted = [treatment for treatment in arm for _ in range(treatment.file.game.trials)]
    trials = sum(_trial_seconds(t, rounds[t.name]) for t in played + counted)
    surveys = 0
    for survey in study.file.surveys:
        if survey.is_for(treatment.levels for treatment in arm):
            times = sum(map(survey.follows, range(1, len(counted) + 1))) or 1
            surveys += times * sum(
                _WRITTEN_ANSWER if q.type == "text" else _ANSWER for q in survey.asked
            )
    return pages + _LOBBY * waits + trials + surveys


def _trial_seconds(treatment: Treatment, ideal_rounds: float) -> float:
    game, coordinator = treatment.file.game, treatment.structure.coordinator
    changes = sum(c.repeat for c in treatment.file.changes if not c.with_previous)
    phase = min(_PHASE, game.deadline or _PHASE)
    second = (
        0
        if not coordinator
        else phase
        if coordinator in treatment.people
        else treatment.agents.pace
    )
    rounds = min(ideal_rounds * _ROUNDS_OF_PEOPLE, treatment.settings.round_limit * (1 + changes))
    play = rounds * (phase + second)
    return min(play, game.time_limit or play) + changes * _PHASE + _RESULTS
