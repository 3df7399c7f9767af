"""Scenarios with a story, as in the paper's Fig. 1: benefits that come from a match of vectors."""

from collections.abc import Collection, Sequence
from random import Random

from msgspec import Struct

from auction_core.problem import Problem
from auction_core.structures import Structure

Vector = tuple[int, ...]


class Profile(Struct, frozen=True):
    """What a task requires, or an asset can do, of each resource."""

    name: str
    amounts: Vector


class Profiles(Struct, frozen=True):
    resources: tuple[str, ...]
    tasks: tuple[Profile, ...]
    assets: tuple[Profile, ...]

    def problem(self) -> Problem:
        rows = [[match(t.amounts, a.amounts) for a in self.assets] for t in self.tasks]
        return Problem.of(rows, [t.name for t in self.tasks], [a.name for a in self.assets])

    def accuracy(self, task: int, assets: Collection[int]) -> int:
        """Return the percentage of a task's needs that these assets meet together."""
        vectors = (self.assets[asset - 1].amounts for asset in assets)
        return match(self.tasks[task - 1].amounts, tuple(map(sum, zip(*vectors, strict=True))))


class Story(Struct, frozen=True):
    text: str
    profiles: Profiles
    variation: int

    def draw(self, shape: tuple[int, int], rng: Random) -> Profiles:
        """Draw some of the tasks and vary each a little. The assets are the same every time."""
        whole = self.profiles
        tasks = (self.varied(task, rng) for task in rng.sample(whole.tasks, shape[0]))
        return Profiles(whole.resources, tuple(tasks), whole.assets[: shape[1]])

    def disguised(self, rng: Random) -> "Story":
        """Return the story with each vector shuffled, so that it tells nothing of the real one."""
        tasks, assets = (
            tuple(Profile(p.name, tuple(rng.sample(p.amounts, len(p.amounts)))) for p in side)
            for side in (self.profiles.tasks, self.profiles.assets)
        )
        return Story(self.text, Profiles(self.profiles.resources, tasks, assets), self.variation)

    def varied(self, task: Profile, rng: Random) -> Profile:
        spread = self.variation
        needs = tuple(n and max(n + rng.randint(-spread, spread), 1) for n in task.amounts)
        return Profile(task.name, needs)


def match(requirements: Vector, capabilities: Vector) -> int:
    """Return the percentage of the requirements that is met, with a half rounded up."""
    met, needed = sum(map(min, requirements, capabilities)), sum(requirements)
    return (200 * met + needed) // (2 * needed)


def safe_to_show(
    profiles: Profiles, structure: Structure, seat: int, known_assets: Collection[str] = ()
) -> Profiles:
    """Return the profiles that a seat may see without learning any hidden cell.

    A task's and an asset's vector together give their cell, so every task shown must meet every
    known asset in one of the seat's own cells. Assets keep their capabilities, so those that the
    seat's occupant has seen in earlier trials count as known.
    """
    own = [[owner == seat for owner in row] for row in structure.seat_map]
    assets = [j for j in range(len(profiles.assets)) if any(row[j] for row in own)]
    known = [j for j, a in enumerate(profiles.assets) if j in assets or a.name in known_assets]
    tasks = [i for i, row in enumerate(own) if any(row) and all(row[j] for j in known)]
    return Profiles(
        profiles.resources, _picked(profiles.tasks, tasks), _picked(profiles.assets, assets)
    )


def still_safe(
    shown: Profiles, profiles: Profiles, structure: Structure, seat: int, known: Collection[Profile]
) -> Profiles:
    """Leave out each new asset that would give a hidden cell, together with a task that is known.

    After a change, a seat may know the needs of a task whose cells are no longer all its own.
    """
    rows = [
        row for task, row in zip(profiles.tasks, structure.seat_map, strict=True) if task in known
    ]
    assets = tuple(
        asset
        for j, asset in enumerate(profiles.assets)
        if asset in shown.assets and (asset in known or all(row[j] == seat for row in rows))
    )
    return Profiles(shown.resources, shown.tasks, assets)


def _picked(profiles: Sequence[Profile], indices: list[int]) -> tuple[Profile, ...]:
    return tuple(profiles[index] for index in indices)
