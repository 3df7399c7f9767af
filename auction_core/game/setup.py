"""Everything about a trial that is fixed before it starts."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from auction_core.networks import Network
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
    """What an offer shares beside its amount. These are the paper's D{100}, D{110} and D{111}."""
    finish: Literal["automatic", "consensus"] = "automatic"
    opening_probes: int = 0
    """How many questions about teammates' hidden cells are asked before the first bid."""

    def plain(self) -> "Settings":
        """Return the settings of the paper's own game, with the same limits as these."""
        return Settings(
            epsilon=self.epsilon, max_raise=self.max_raise, round_limit=self.round_limit
        )

    def without_probes(self) -> "Settings":
        """Return the same game without the questions that only measure its players."""
        return replace(self, probe_every=0, opening_probes=0)


class Pacing(Struct, frozen=True, kw_only=True):
    """How long things may take, in seconds.

    The rules have no clock, so the referee enforces these.
    """

    deadline: float | None = 60.0
    on_deadline: Literal["pass", "agent"] = "pass"
    time_limit: float | None = None
    grace: float = 30.0
    wait: float | None = 600.0
    """How long those who have come wait for the rest.

    With None, any of them may start the trial.
    """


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


class Setup(Struct, frozen=True, kw_only=True):
    """A trial as it is at its start. `State.stage` has what can change after that."""

    problem: Problem
    structure: Structure
    settings: Settings = Settings()
    pacing: Pacing = Pacing()
    agents: AgentSettings = AgentSettings()
    seat_agents: dict[int, AgentSettings] = {}
    """The agents of the seats that have other settings than `agents`."""
    people: tuple[int, ...] = ()
    """The seats that are meant for people."""
    seed: str = ""
    profiles: Profiles | None = None
    """In a scenario, the needs and capabilities from which the benefits come."""
    shown_profiles: dict[int, Profiles] = {}
    """For each seat, the needs and capabilities that it may see."""
