"""Everything about a trial that is fixed before it starts."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import Literal

from msgspec import Struct

from auction_core.networks import Edges, Network, edges_of, neighbours
from auction_core.problem import Problem
from auction_core.stories import Profiles
from auction_core.structures import Structure

Aid = Literal["none", "profits", "suggest"]
AgentKind = Literal["ideal", "noisy", "timid", "aggressive", "learner", "naive", "remembering"]
LARGEST_PRECISION = 1e6


class Settings(Struct, frozen=True, kw_only=True):
    """The settings that the rules read. Every seat may know them."""

    epsilon: Decimal = Decimal(1)
    max_raise: Decimal = Decimal(100)
    round_limit: int = 60
    aid: Aid = "profits"
    offers_seen_by: Literal["everyone", "coordinator"] = "everyone"
    chat: bool = False
    show_value: bool = False
    probe_every: int = 0
    network: Network = "blackboard"
    timing: Literal["rounds", "continuous"] = "rounds"
    offers_carry: Literal["bid", "best", "both"] = "both"
    """The paper's D{100}, D{110} and D{111}."""
    finish: Literal["automatic", "consensus"] = "automatic"
    opening_probes: int = 0
    """How many questions about teammates' hidden cells are asked before the first bid."""

    @property
    def on_network(self) -> bool:
        return self.network != "blackboard"

    @property
    def offers_stand(self) -> bool:
        """Until they are replaced, and not only for their round."""
        return self.on_network or self.timing == "continuous"

    def plain(self) -> "Settings":
        """The paper's own game, with the same limits."""
        return Settings(
            epsilon=self.epsilon, max_raise=self.max_raise, round_limit=self.round_limit
        )


class Pacing(Struct, frozen=True, kw_only=True):
    """How long things may take, in seconds. The rules have no clock: a referee keeps these."""

    deadline: float | None = 60.0
    on_deadline: Literal["pass", "agent"] = "pass"
    time_limit: float | None = None
    grace: float = 30.0
    # How long those who came wait for the rest. Without a limit, any of them may start the trial.
    wait: float | None = 600.0


class AgentSettings(Struct, frozen=True, kw_only=True):
    """The agents that fill empty seats and stand in for absent people."""

    kind: AgentKind = "ideal"
    precision: float = 0.2
    scatter: float = 0.3
    raise_factor: float = 1.0
    passing: float = 0.0
    overbid: float = 1.0
    pace: float = 1.5
    pace_scatter: float = 0.0
    disclosed: bool = True


class Cell(Struct, frozen=True):
    """A forbidden pair has no benefit."""

    task: int
    asset: int
    benefit: Decimal | None


class Setup(Struct, frozen=True, kw_only=True, dict=True):
    problem: Problem
    structure: Structure
    settings: Settings = Settings()
    pacing: Pacing = Pacing()
    agents: AgentSettings = AgentSettings()
    seat_agents: dict[int, AgentSettings] = {}
    """Those seats' agents that differ from `agents`."""
    people: tuple[int, ...] = ()
    seed: str = ""
    profiles: Profiles | None = None
    """The vectors behind the benefits, in a scenario with a story."""
    shown_profiles: dict[int, Profiles] = {}
    """Those of them that each seat may see."""

    @property
    def edges(self) -> Edges:
        seats = len(self.structure.seats)
        return edges_of(self.settings.network, seats, self.structure.coordinator or 1)

    @property
    def neighbours(self) -> Mapping[int, frozenset[int]]:
        return neighbours(self.edges, len(self.structure.seats))

    @cached_property
    def cells_of(self) -> Mapping[int | None, tuple[Cell, ...]]:
        """Each seat's own, and under None all of them."""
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
