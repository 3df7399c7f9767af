"""Who plays what: treatments for each team and a matrix for each trial, all from one seed."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import Self

from msgspec.structs import replace

from auction_core.errors import InputError
from auction_core.game.setup import Setup
from auction_core.missions.planning import is_playable, with_optima
from auction_core.problem import Problem
from auction_core.scenarios import Screen, generate, generate_from, shuffled
from auction_core.stories import Profiles, Story
from experiments.studies.orders import balanced_orders
from experiments.studies.pay import PayTerms
from experiments.studies.shown_profiles import with_shown_profiles
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

# A small matrix has few distinct shuffles, so the search for an unused one must have a limit.
_MOST_SHUFFLES = 50
_MOST_MISSIONS = 60


@dataclass(frozen=True)
class PlannedTrial:
    serial: int
    """The trial's number within the whole session."""
    team: int
    number: int
    """The trial's number among the team's trials, practice included."""
    treatment: Treatment
    practice: bool
    seats: tuple[int, ...]
    """The seat of the team's first member, of its second, and so on."""
    setup: Setup
    block: int
    """The team's block. The count continues from the study's earlier sessions."""

    @property
    def terms(self) -> PayTerms:
        return PayTerms() if self.practice else self.treatment.terms_in(self.setup)

    def without_people(self) -> Self:
        return dataclasses.replace(self, seats=(), setup=replace(self.setup, people=()))


class Schedule:
    def __init__(
        self, study: Study, seed: int, matrix_seed: int | None = None, teams_before: int = 0
    ) -> None:
        self.study, self.seed, self.teams_before = study, seed, teams_before
        self._matrix_seed = seed if matrix_seed is None else matrix_seed
        self._drawn: dict[str, tuple[Problem, Profiles | None]] = {}
        self._mission_seeds: dict[tuple[str, str], str] = {}
        self._shuffles: dict[tuple[str, Problem], list[Problem]] = {}

    def treatments(self, team: int) -> list[Treatment]:
        """Return the treatments that a team plays, in order.

        Each block of teams gets every arm once, in a random order. The teams of one arm get the
        counterbalanced orders in the same way. The blocks continue from earlier sessions.
        """
        arms = self.study.arms
        block, place = divmod(self.teams_before + team - 1, len(arms))
        arm = self._rng("block", block).sample(range(len(arms)), len(arms))[place]
        orders = balanced_orders(len(arms[arm]))
        run, turn = divmod(block, len(orders))
        order = self._rng(f"order {arm}", run).sample(orders, len(orders))[turn]
        return [arms[arm][index] for index in order]

    def trials(self, teams: int) -> Iterator[PlannedTrial]:
        serial = 0
        for team in range(1, teams + 1):
            for trial in self.team_trials(team, self.treatments(team), serial):
                serial = trial.serial
                yield trial

    def team_trials(
        self, team: int, treatments: list[Treatment], before: int = 0
    ) -> Iterator[PlannedTrial]:
        practice = treatments[0].file.game.practice_trials
        played = [t for t in treatments for _ in range(t.file.game.trials)]
        seen: dict[int, set[str]] = defaultdict(set)
        block = (self.teams_before + team - 1) // len(self.study.arms) + 1
        # These name the random streams of the team's matrices and of its agents.
        matrices, agents = f"{self._matrix_seed}", team
        if self.study.is_by_block:
            matrices, agents = f"{self._matrix_seed}/block {block}", self.teams_before + team
        for number, treatment in enumerate([treatments[0]] * practice + played, 1):
            counted, people = number - practice, treatment.people
            turn = (counted - 1) % len(people) if people and treatment.rotates else 0
            seats = people[turn:] + people[:turn]
            problem, profiles = self._matrix(treatment, counted, matrices)
            setup = replace(
                treatment.setup_on(problem, profiles),
                pacing=treatment.pacing(first=number == 1),
                seat_agents=treatment.seat_agents(self._rng("agents", agents)),
                seed=f"{self.seed}/{agents}/{number}",
            )
            if treatment.mission and counted > 0:
                setup = treatment.mission.drawn(
                    setup, self._mission_seed(treatment, setup, f"{matrices}/{counted}")
                )
            setup = with_shown_profiles(with_optima(setup), seats, seen)
            yield PlannedTrial(
                before + number, team, number, treatment, counted < 1, seats, setup, block
            )

    def _matrix(
        self, treatment: Treatment, number: int, stream: str
    ) -> tuple[Problem, Profiles | None]:
        """Return a trial's matrix. Treatments share it where they can, so that they are comparable.

        Practice trials have the numbers below 1.
        """
        if treatment.problem and number > 0:
            return self._shuffled_for_trial(treatment.problem, number, stream), None
        family = _family(treatment)
        if (seed := f"{stream}/{family}/{number}") not in self._drawn:
            screens = tuple(t.screen for t in self.study.treatments if _family(t) == family)
            benefits = treatment.file.game.benefits
            try:
                self._drawn[seed] = _draw(treatment.story, treatment.shape, benefits, screens, seed)
            except InputError as error:
                raise InputError(f"{self.study.source.name}: {error}") from None
        return self._drawn[seed]

    def _mission_seed(self, treatment: Treatment, setup: Setup, stream: str) -> str:
        """Return a seed whose changes can be played in every treatment that has the same ones."""
        family, changes = _family(treatment), treatment.file.changes
        alike = [
            t for t in self.study.treatments if (_family(t), t.file.changes) == (family, changes)
        ]
        if (key := (stream, alike[0].name)) not in self._mission_seeds:
            trials = [(t.mission, t.setup_on(setup.problem, setup.profiles)) for t in alike]
            seeds = (f"{stream}/{family}/changes/{attempt}" for attempt in range(_MOST_MISSIONS))
            playable = (
                s for s in seeds if all(m and is_playable(m.drawn(t, s)) for m, t in trials)
            )
            if not (seed := next(playable, None)):
                raise InputError(
                    f"{self.study.source.name}: In each of {_MOST_MISSIONS} draws of the changes, "
                    "ideal play needed more than half the round limit for some stage. Raise "
                    "round_limit or epsilon."
                )
            self._mission_seeds[key] = seed
        return self._mission_seeds[key]

    def _shuffled_for_trial(self, problem: Problem, number: int, stream: str) -> Problem:
        """Return a given matrix as a team sees it in trial `number`.

        The first trial has the original order. Each later one has an unused order, if any is left.
        """
        met = self._shuffles.setdefault((stream, problem), [problem])
        while len(met) < number:
            rng = Random(f"{stream}/shuffle/{len(met) + 1}")
            orders = (shuffled(problem, rng) for _ in range(_MOST_SHUFFLES))
            met.append(next((o for o in orders if o not in met), None) or shuffled(problem, rng))
        return met[number - 1]

    def _rng(self, purpose: object, number: int) -> Random:
        return Random(f"{self.seed}/{purpose}/{number}")


def _family(treatment: Treatment) -> object:
    """Return what treatments must have in common to share matrices. It is part of their seed."""
    game = treatment.file.game
    family = game.matrix or game.scenario, treatment.shape, game.benefits
    return (*family, *[str(game.naive_loss)] * bool(game.naive_loss), *["packages"] * game.packages)


@lru_cache(maxsize=512)
def _draw(
    story: Story | None,
    shape: tuple[int, int],
    benefits: tuple[int, int],
    screens: tuple[Screen, ...],
    seed: str,
) -> tuple[Problem, Profiles | None]:
    if story:
        profiles = generate_from(story, shape, screens, Random(seed))
        return profiles.problem(), profiles
    return generate(shape, benefits, screens, Random(seed)), None
