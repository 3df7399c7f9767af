"""Who plays what: a treatment for each team and a matrix for each trial, all from one seed."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from auction_core.errors import InputError
from auction_core.game.setup import Setup
from auction_core.problem import Problem
from auction_core.scenarios import generate, shuffled
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

# A small matrix has few orders, and a long study uses them all up.
_MOST_SHUFFLES = 50


@dataclass(frozen=True)
class PlannedTrial:
    serial: int
    """Unique within the session."""
    team: int
    number: int
    """Its place among the team's trials."""
    treatment: Treatment
    setup: Setup


class Schedule:
    def __init__(self, study: Study, seed: int) -> None:
        self.study, self.seed = study, seed
        self._problems: dict[tuple[object, int], Problem] = {}
        self._meetings: dict[Problem, list[Problem]] = {}

    def treatment(self, team: int) -> Treatment:
        """Each block of teams gets every treatment once, in a random order."""
        treatments = self.study.treatments
        block, place = divmod(team - 1, len(treatments))
        return self._rng("block", block).sample(treatments, len(treatments))[place]

    def trials(self, teams: int) -> Iterator[PlannedTrial]:
        serial = 0
        for team in range(1, teams + 1):
            treatment = self.treatment(team)
            for number in range(1, treatment.file.game.trials + 1):
                serial += 1
                setup = Setup(
                    problem=self.problem(treatment, number),
                    structure=treatment.structure,
                    settings=treatment.settings,
                    pacing=treatment.pacing(first=number == 1),
                    agents=treatment.agents,
                    people=treatment.people,
                    seed=f"{self.seed}/{team}/{number}",
                )
                yield PlannedTrial(serial, team, number, treatment, setup)

    def problem(self, treatment: Treatment, number: int) -> Problem:
        """The matrix of a trial. Treatments that can share it do, so that they can be compared."""
        if treatment.problem:
            return self._meeting(treatment.problem, number)
        family = _family(treatment)
        if (family, number) not in self._problems:
            screens = [t.screen for t in self.study.treatments if _family(t) == family]
            try:
                self._problems[family, number] = generate(
                    treatment.shape,
                    treatment.file.game.benefits,
                    screens,
                    self._rng(family, number),
                )
            except InputError as error:
                raise InputError(f"{self.study.source.name}: {error}") from None
        return self._problems[family, number]

    def _meeting(self, problem: Problem, number: int) -> Problem:
        """A given matrix at a team's nth meeting with it, in an order that is new if any is."""
        met = self._meetings.setdefault(problem, [problem])
        while len(met) < number:
            rng = self._rng("shuffle", len(met) + 1)
            orders = (shuffled(problem, rng) for _ in range(_MOST_SHUFFLES))
            met.append(next((o for o in orders if o not in met), None) or shuffled(problem, rng))
        return met[number - 1]

    def _rng(self, purpose: object, number: int) -> Random:
        return Random(f"{self.seed}/{purpose}/{number}")


def _family(treatment: Treatment) -> object:
    return treatment.file.game.matrix, treatment.shape, treatment.file.game.benefits
