"""The facts of a trial that can change in mid-trial: its matrix, its seat map and its network."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import Self

from msgspec import Struct

from auction_core.amounts import ZERO, tidy
from auction_core.game.board import Board
from auction_core.game.changes import Change
from auction_core.game.setup import AgentSettings, LaterStage, Setup
from auction_core.networks import Edges, Network, edges_of, neighbours
from auction_core.optimum import Optimum, cached_optimum
from auction_core.problem import Pair, Problem
from auction_core.stories import Profiles
from auction_core.structures import Structure


class Cell(Struct, frozen=True):
    """One pair of a task and an asset. A forbidden pair has no benefit."""

    task: int
    asset: int
    benefit: Decimal | None


class Stage(Struct, frozen=True, kw_only=True, dict=True):
    """The rules read these facts from the state's stage, and never from the trial's setup."""

    problem: Problem
    structure: Structure
    network: Network
    agents: AgentSettings
    seat_agents: dict[int, AgentSettings]
    profiles: Profiles | None
    shown_profiles: dict[int, Profiles]
    seats: range
    """All seats that the trial has had so far, with those that only watch."""
    stored_optimum: Optimum | None
    number: int = 1
    changes: tuple[Change, ...] = ()
    """The changes that began this stage."""
    lost_assets: frozenset[int] = frozenset()

    @classmethod
    def first(cls, setup: Setup) -> Self:
        return cls(
            problem=setup.problem,
            structure=setup.structure,
            network=setup.settings.network,
            agents=setup.agents,
            seat_agents=setup.seat_agents,
            profiles=setup.profiles,
            shown_profiles=setup.shown_profiles,
            seats=setup.structure.seats,
            stored_optimum=setup.optimum,
        )

    def followed_by(self, later: LaterStage) -> "Stage":
        lost = {change.asset for change in later.changes if change.kind == "asset-lost"}
        return Stage(
            problem=later.problem,
            structure=later.structure,
            network=later.network,
            agents=self.agents,
            seat_agents=self.seat_agents | later.failing,
            profiles=later.profiles,
            shown_profiles=later.shown_profiles,
            seats=max(self.seats, later.structure.seats, key=len),
            stored_optimum=later.optimum,
            number=self.number + 1,
            changes=later.changes,
            lost_assets=self.lost_assets.union(filter(None, lost)),
        )

    @property
    def name_of_change(self) -> str:
        """The kinds of change that began the stage, as tables give them."""
        return "+".join(change.kind for change in self.changes)

    @property
    def optimum(self) -> Optimum:
        return self.stored_optimum or cached_optimum(self.problem)

    @cached_property
    def players(self) -> tuple[int, ...]:
        """The seats that have a part in this stage. Any others watch."""
        structure = self.structure
        has_splits = any(map(structure.is_split, structure.bidders))
        return tuple(
            seat
            for seat in structure.seats
            if structure.has_cells(seat) or (seat == structure.coordinator and has_splits)
        )

    @cached_property
    def seats_on(self) -> Mapping[int, list[int]]:
        """For each bidder, the seats with cells on its line, other than those of lost assets."""
        if not self.lost_assets:
            return self.structure.seats_on
        return {  # An asset is lost only where tasks bid.
            task: sorted({s for asset, s in enumerate(row, 1) if asset not in self.lost_assets})
            for task, row in enumerate(self.structure.seat_map, 1)
        }

    @property
    def edges(self) -> Edges:
        return edges_of(self.network, len(self.seats), self.structure.coordinator or 1)

    @property
    def neighbours(self) -> Mapping[int, frozenset[int]]:
        """For each seat, itself and the seats that it is linked to."""
        return neighbours(self.edges, len(self.seats))

    @cached_property
    def cells_of(self) -> Mapping[int | None, tuple[Cell, ...]]:
        """For each seat, its own cells. The key None has all cells."""
        return dict.fromkeys(self.seats, ()) | {
            seat: tuple(Cell(task, asset, self.problem.benefit(task, asset)) for task, asset in own)
            for seat, own in self.structure.cells_of.items()
        }

    @cached_property
    def benefits_on(self) -> Mapping[tuple[int, int], list[tuple[int, Decimal]]]:
        """For a seat and a bidder, the prizes that the seat can pick, each with its benefit."""
        lines: dict[tuple[int, int], list[tuple[int, Decimal]]] = {}
        for seat in self.structure.seats:
            for cell in self.cells_of[seat]:
                bidder, prize = self.structure.pair(cell.task, cell.asset)
                if cell.benefit is not None:
                    lines.setdefault((seat, bidder), []).append((prize, cell.benefit))
        return lines

    def pairs_on(self, board: Board) -> list[Pair]:
        return sorted(self.structure.pair(bidder, prize) for prize, bidder in board.holders.items())

    def agent_of(self, seat: int) -> AgentSettings:
        return self.seat_agents.get(seat, self.agents)

    def benefit(self, bidder: int, prize: int) -> Decimal | None:
        return self.problem.benefit(*self.structure.pair(bidder, prize))


def stages_of(setup: Setup) -> list[Stage]:
    """Return every stage that a trial is planned to have."""
    return list(accumulate(setup.later, Stage.followed_by, initial=Stage.first(setup)))


def total_optimum(setup: Setup) -> Decimal:
    """Return a trial's optimum, which is the sum over all its stages."""
    return tidy(sum((stage.optimum.value for stage in stages_of(setup)), ZERO))
