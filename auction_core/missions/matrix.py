"""The changes to a matrix: new tasks, an asset that changes, and an asset that is lost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from random import Random
from typing import TypeVar

from msgspec.structs import replace

from auction_core.errors import SettingError
from auction_core.game.changes import Change
from auction_core.missions.orders import ChangeOrder
from auction_core.optimum import Optimum
from auction_core.problem import Problem
from auction_core.stories import Profile, Profiles, Story

Solver = Callable[[Problem, Profiles | None, frozenset[int]], Optimum]
"""Finds the optimum of a matrix, with its profiles and its lost assets."""
_Item = TypeVar("_Item")
_STRENGTH = (0.3, 1.4)
"""A changed asset has each of its capabilities multiplied by a number from this range."""


@dataclass
class ChangingMatrix:
    """Each method makes one change, or raises `SettingError` with a key of that change."""

    problem: Problem
    profiles: Profiles | None
    story: Story | None
    draw_benefit: Callable[[Random], Decimal]
    solve: Solver
    lost: frozenset[int] = frozenset()
    met: list[str] = field(default_factory=list)
    """The names of the tasks that are done."""

    def renew_tasks(self, order: ChangeOrder, later: Sequence[Change], rng: Random) -> Change:
        rows, named = range(1, len(self.problem.tasks) + 1), order.named.tasks
        if not set(named) <= set(rows) or len(set(named)) < len(named):
            raise SettingError("tasks", f"is {list(named)}. List rows from 1 to {len(rows)}, once.")
        if order.count > len(rows):
            raise SettingError("count", f"is {order.count}, but there are {len(rows)} tasks.")
        tasks = tuple(sorted(named or rng.sample(rows, order.count)))
        for task in tasks:
            self._renew(task - 1, rng)
        return Change("new-tasks", tasks=tasks)

    def change_asset(self, order: ChangeOrder, later: Sequence[Change], rng: Random) -> Change:
        asset = self._named_asset(order) or rng.choice(self._assets())
        if self.profiles:
            old = self.profiles.assets[asset - 1]
            new = Profile(old.name, tuple(round(n * rng.uniform(*_STRENGTH)) for n in old.amounts))
            self._use(replace(self.profiles, assets=_with(self.profiles.assets, asset - 1, new)))
        else:
            rows = tuple(
                row if row[asset - 1] is None else _with(row, asset - 1, self.draw_benefit(rng))
                for row in self.problem.benefits
            )
            self.problem = replace(self.problem, benefits=rows)
        return Change("asset-changes", asset=asset)

    def lose_asset(self, order: ChangeOrder, later: Sequence[Change], rng: Random) -> Change:
        tasks, assets = self.problem.shape
        if assets - len(self.lost) <= tasks:
            raise SettingError(
                "kind",
                "is asset-lost, but no asset is spare, so a long price war would follow. Give the "
                f'game a size such as "{tasks}x{tasks + len(self.lost) + 1}".',
            )
        if not (asset := self._named_asset(order)):
            used = sorted(asset for _, asset in self.optimum().pairs)
            free = [each for each in used if each not in (change.asset for change in later)]
            asset = rng.choice(free or used or self._assets())
        self.lost |= {asset}
        self.problem = self._without_lost(self.problem)
        return Change("asset-lost", asset=asset)

    def optimum(self) -> Optimum:
        return self.solve(self.problem, self.profiles, self.lost)

    def _assets(self) -> list[int]:
        return [a for a in range(1, len(self.problem.assets) + 1) if a not in self.lost]

    def _named_asset(self, order: ChangeOrder) -> int | None:
        if (asset := order.named.asset) not in (None, *self._assets()):
            there = ", ".join(map(str, self._assets()))
            raise SettingError("asset", f"is {asset}. Use an asset that is there then: {there}.")
        return asset

    def _renew(self, row: int, rng: Random) -> None:
        names = self.problem.tasks
        self.met.append(names[row])
        if self.profiles and self.story:
            # A task comes again only when the story has no other.
            others = [t for t in self.story.profiles.tasks if t.name not in _with(names, row, "")]
            fewest = min(self.met.count(task.name) for task in others)
            task = rng.choice([task for task in others if self.met.count(task.name) == fewest])
            tasks = _with(self.profiles.tasks, row, self.story.varied(task, rng))
            self._use(replace(self.profiles, tasks=tasks))
            return
        benefits = tuple(self.draw_benefit(rng) for _ in self.problem.assets)
        renewed = replace(
            self.problem,
            benefits=_with(self.problem.benefits, row, benefits),
            tasks=_with(names, row, f"Task {len(names) + len(self.met)}"),
        )
        self.problem = self._without_lost(renewed)

    def _use(self, profiles: Profiles) -> None:
        self.profiles, self.problem = profiles, self._without_lost(profiles.problem())

    def _without_lost(self, problem: Problem) -> Problem:
        rows = tuple(
            tuple(None if asset in self.lost else benefit for asset, benefit in enumerate(row, 1))
            for row in problem.benefits
        )
        return replace(problem, benefits=rows)


def _with(items: tuple[_Item, ...], index: int, item: _Item) -> tuple[_Item, ...]:
    return (*items[:index], item, *items[index + 1 :])
