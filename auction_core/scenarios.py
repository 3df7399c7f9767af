"""Drawing matrices, screening them for play, and shuffling them for use in a later trial."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import count, islice
from random import Random
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from auction_core.amounts import ZERO
from auction_core.errors import InputError
from auction_core.game.setup import AgentKind, AgentSettings, Settings, Setup
from auction_core.game.state import State
from auction_core.headless import play_out
from auction_core.optimum import find_optimum, is_unique
from auction_core.package_optimum import best_packages
from auction_core.problem import Problem
from auction_core.stories import Profiles, Story
from auction_core.structures import Direction, Organisation, Structure

MOST_DRAWS = 1000
_MOST_PACKAGE_DRAWS = 200
SHORTLIST = 6
"""The number of playable draws among which the one that spreads turns most evenly is chosen."""

Condition = Literal["rounds", "optimal", "unique", "contested", "naive"]
_UNMET: dict[Condition, str] = {
    "rounds": "ideal play did not end within the range of rounds. Widen ideal_rounds",
    "optimal": "ideal play missed the optimum. Use a smaller epsilon or a wider range of benefits",
    "unique": "the optimum was not unique. Use a wider range of benefits",
    "contested": "first choices alone solved the matrix. Use a larger or squarer matrix",
    "naive": "careless play lost less than naive_loss. Lower it, or use a larger matrix",
}


class Screen(Struct, frozen=True):
    """One way in which a matrix will be played, and the rounds that ideal play may take."""

    structure: Structure
    settings: Settings
    rounds: tuple[int, int]
    naive_loss: Decimal = ZERO
    """The least share of the optimum that careless play must lose."""


class Flaw(Struct, frozen=True):
    condition: Condition
    description: str


def usual_rounds(bidders: int, round_limit: int) -> tuple[int, int]:
    """Return the default range of rounds: enough for a contest, with room left for mistakes."""
    most = min(max(2 * bidders, 4), round_limit)
    return min(3, max(bidders, 2), most), most


def flaws(problem: Problem, screens: Sequence[Screen]) -> Iterator[Flaw]:
    """Yield what makes a matrix a poor one to play. The cheaper checks come first."""
    optimum = find_optimum(problem)
    for direction, least in dict.fromkeys((s.structure.direction, s.naive_loss) for s in screens):
        if least and optimum.value - naive_value(problem, direction) < least * abs(optimum.value):
            yield Flaw("naive", f"Playing {direction}, careless bids lose less than naive_loss.")
    # Ideal bids depend on the direction and the settings, but not on the seat map.
    distinct = {(s.structure.direction, s.settings.plain(), s.rounds): s for s in screens}
    for screen in distinct.values():
        fewest, most = screen.rounds
        direction, epsilon = screen.structure.direction, screen.settings.epsilon
        end = _ideal_play(problem, screen)
        how = f"Playing {direction} with a minimum raise of {epsilon}, ideal agents"
        if end.ending != "complete":
            yield Flaw(
                "rounds",
                f"{how} do not finish in {end.round} rounds. A larger minimum raise ends a price "
                "war sooner.",
            )
            continue
        if end.round == 1:
            yield Flaw("contested", f"{how} solve the matrix by taking their first choices.")
        elif not fewest <= end.round <= most:
            yield Flaw("rounds", f"{how} need {end.round} rounds, not {fewest} to {most}.")
        if end.value != optimum.value:
            yield Flaw(
                "optimal",
                f"{how} end at {end.value}, short of the optimum of {optimum.value}. A smaller "
                "minimum raise comes closer.",
            )
    if not is_unique(problem, optimum):
        yield Flaw("unique", "More than one assignment reaches the optimum.")


def generate(
    shape: tuple[int, int], benefits: tuple[int, int], screens: Sequence[Screen], rng: Random
) -> Problem:
    """Draw a matrix of whole-number benefits that passes every screen."""
    return best_playable((random_problem(shape, benefits, rng) for _ in count()), screens)


def generate_from(
    story: Story, shape: tuple[int, int], screens: Sequence[Screen], rng: Random
) -> Profiles:
    """Draw tasks from a story, such that their matrix passes every screen."""
    if screens[0].settings.packages:
        return _generate_packages(story, shape, screens, rng)
    drawn: dict[Problem, Profiles] = {}

    def problems() -> Iterator[Problem]:
        while True:
            profiles = story.draw(shape, rng)
            drawn[problem := profiles.problem()] = profiles
            yield problem

    return drawn[best_playable(problems(), screens)]


def _generate_packages(
    story: Story, shape: tuple[int, int], screens: Sequence[Screen], rng: Random
) -> Profiles:
    """Ideal play need not reach the optimum here, so it must only end in time."""
    planner = Organisation("centralized").structure(*shape)
    failures: Counter[Condition] = Counter()
    for _ in range(_MOST_PACKAGE_DRAWS):
        profiles = story.draw(shape, rng)
        setup = Setup(problem=profiles.problem(), structure=planner, profiles=profiles)
        unmet = (_unmet_with_packages(setup, profiles, screen) for screen in screens)
        if not (condition := next(filter(None, unmet), None)):
            return profiles
        failures[condition] += 1
    raise _unplayable(failures)


def _unmet_with_packages(setup: Setup, profiles: Profiles, screen: Screen) -> Condition | None:
    fewest, most = screen.rounds
    setup = replace(setup, settings=replace(screen.settings.plain(), round_limit=most))
    if (end := play_out(setup)).ending != "complete" or end.round < fewest:
        return "rounds"
    if (
        screen.naive_loss
        and careless_value(setup) > (1 - screen.naive_loss) * best_packages(profiles).value
    ):
        return "naive"
    return None


def _unplayable(failures: Counter[Condition]) -> InputError:
    causes = " ".join(f"In {n}, {_UNMET[c]}." for c, n in failures.most_common())
    return InputError(f"None of {failures.total()} random matrices was playable. {causes}")


def random_problem(shape: tuple[int, int], benefits: tuple[int, int], rng: Random) -> Problem:
    return Problem.of([[rng.randint(*benefits) for _ in range(shape[1])] for _ in range(shape[0])])


def best_playable(draws: Iterator[Problem], screens: Sequence[Screen]) -> Problem:
    # Play past the range of rounds would only find out by how much a draw fails.
    screens = [replace(s, settings=replace(s.settings, round_limit=s.rounds[1])) for s in screens]
    passed: list[Problem] = []
    failures: Counter[Condition] = Counter()
    # Matrices on which careless play loses much are rare, so the search for one may go on longer.
    most = MOST_DRAWS * (5 if any(screen.naive_loss for screen in screens) else 1)
    for drawn, problem in enumerate(islice(draws, most), 1):
        if flaw := next(flaws(problem, screens), None):
            failures[flaw.condition] += 1
        else:
            passed.append(problem)
        if len(passed) == SHORTLIST or (passed and drawn >= MOST_DRAWS):
            break
    if not passed:
        raise _unplayable(failures)
    return max(passed, key=lambda problem: sum(turn_spread(problem, s) for s in screens))


def turn_spread(problem: Problem, screen: Screen) -> float:
    """Score how evenly ideal play spreads turns over the DMs.

    Each DM has a turn in some share of the rounds. The score is the lowest share plus the mean.
    """
    structure, history = screen.structure, _ideal_play(problem, screen).history
    turns = Counter(
        seat
        for past in history
        for seat in {s for post in past.posts for s in structure.seats_on[post.bidder]}
    )
    shares = [turns[seat] / len(history) for seat in range(1, structure.dms + 1)]
    return min(shares) + sum(shares) / len(shares)


def shuffled(problem: Problem, rng: Random) -> Problem:
    """Return the benefits with rows and columns in a new order.

    The names stay where they were. If they moved with their cells, anyone who had seen the last
    debrief could read off the hidden cells by name.
    """
    tasks, assets = (rng.sample(range(n), n) for n in problem.shape)
    benefits = tuple(tuple(problem.benefits[i][j] for j in assets) for i in tasks)
    return replace(problem, benefits=benefits)


def naive_value(problem: Problem, direction: Direction) -> Decimal:
    """Return the team's value if every bidder bids the minimum for its best free prize."""
    settings = Settings(round_limit=min(problem.shape))  # Each round assigns at least one bidder.
    return _planners_play(problem, direction, settings, "naive").value


def careless_value(setup: Setup) -> Decimal:
    """Return what careless play earns in a trial, over all its stages."""
    if not (setup.later or setup.settings.packages):
        return naive_value(setup.problem, setup.structure.direction)
    plain = replace(setup, settings=setup.settings.plain())
    return play_out(plain.with_agents(AgentSettings(kind="naive"))).total_value


def _ideal_play(problem: Problem, screen: Screen) -> State:
    return _planners_play(problem, screen.structure.direction, screen.settings.plain(), "ideal")


@lru_cache(maxsize=256)
def _planners_play(
    problem: Problem, direction: Direction, settings: Settings, kind: AgentKind
) -> State:
    structure = Organisation("centralized", direction=direction).structure(*problem.shape)
    agents = AgentSettings(kind=kind)
    return play_out(Setup(problem=problem, structure=structure, settings=settings, agents=agents))
