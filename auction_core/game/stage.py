"""The facts of a trial that can change in mid-trial: its matrix, its seat map and its network."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import Self

from msgspec import Struct

from auction_core.game.setup import AgentSettings, Setup
from auction_core.networks import Edges, Network, edges_of, neighbours
from auction_core.problem import Problem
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
        )

    @property
    def edges(self) -> Edges:
        return edges_of(self.network, len(self.structure.seats), self.structure.coordinator or 1)

    @property
    def neighbours(self) -> Mapping[int, frozenset[int]]:
        """For each seat, itself and the seats that it is linked to."""
        return neighbours(self.edges, len(self.structure.seats))

    @cached_property
    def cells_of(self) -> Mapping[int | None, tuple[Cell, ...]]:
        """For each seat, its own cells. The key None has all cells."""
        return {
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

    def agent_of(self, seat: int) -> AgentSettings:
        return self.seat_agents.get(seat, self.agents)

    def benefit(self, bidder: int, prize: int) -> Decimal | None:
        return self.problem.benefit(*self.structure.pair(bidder, prize))
