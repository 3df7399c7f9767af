"""Everything about a trial that is fixed before it starts."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from auction_core.game.changes import UNANNOUNCED, Change, Trigger
from auction_core.networks import Network
from auction_core.optimum import Optimum
from auction_core.problem import Problem
from auction_core.stories import Profiles
from auction_core.structures import Structure

Aid = Literal["none", "profits", "suggest"]
QuickKind = Literal["ideal", "noisy", "timid", "aggressive", "naive"]
AlgorithmicKind = Literal[QuickKind, "learner", "remembering"]
AgentKind = Literal[AlgorithmicKind, "model"]
Reveals = Literal["nothing", "wishes", "benefits"]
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
    packages: bool = False
    """Whether a task may hold several assets."""

    def plain(self) -> "Settings":
        """Return the settings of the same problem in rounds on a blackboard, with these limits."""
        return Settings(
            epsilon=self.epsilon,
            max_raise=self.max_raise,
            round_limit=self.round_limit,
            packages=self.packages,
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


class Talk(Struct, frozen=True, kw_only=True):
    """How an agent writes in the chat."""

    by: Literal["scripted", "model"]
    reveals: Reveals = "benefits"
    explains: bool = True
    language: str = "en"
    task_word: str | None = None
    asset_word: str | None = None
    """The story's words for one task and one asset, if it has any."""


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
    fallback: QuickKind | None = None
    talk: Talk | None = None

    @property
    def uses_model(self) -> bool:
        return self.kind == "model" or (self.talk is not None and self.talk.by == "model")

    @property
    def stand_in(self) -> "AgentSettings":
        """The agent that plays for an absent person, and for a model that has failed."""
        kind = self.fallback or ("ideal" if self.kind == "model" else self.kind)
        return replace(self, kind=kind, talk=None)

    def without_model(self) -> "AgentSettings":
        """Return the agent with its stand-in and the script in the place of a language model."""
        kind = self.stand_in.kind if self.kind == "model" else self.kind
        return replace(self, kind=kind, talk=self.talk and replace(self.talk, by="scripted"))


class LaterStage(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A stage after the first: when it begins, and how things stand from then on."""

    changes: tuple[Change, ...]
    after: Trigger = Trigger()
    restarts: bool = False
    """Whether it begins from zero prices with every bidder free, whatever its changes are."""
    problem: Problem
    structure: Structure
    network: Network = "blackboard"
    failing: dict[int, AgentSettings] = {}
    """The seats whose agents fail now, with the way in which they play from now on."""
    profiles: Profiles | None = None
    shown_profiles: dict[int, Profiles] = {}
    optimum: Optimum | None = None

    @property
    def announced(self) -> tuple[Change, ...]:
        return tuple(change for change in self.changes if change.kind != UNANNOUNCED)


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
    optimum: Optimum | None = None
    """The optimum, where it takes too long to find again. That is so with packages."""
    later: tuple[LaterStage, ...] = ()
    """The stages that changes will begin. No seat learns of one before it has begun."""
    advice_accuracy: float | None = None
    """The share of suggestions that are right, if the study sets one. No seat is told it."""

    def with_agents(self, agents: AgentSettings) -> "Setup":
        """Return the trial with such an agent in every seat, and none that fails."""
        later = tuple(replace(stage, failing={}) for stage in self.later)
        return replace(
            self, agents=agents, seat_agents={}, later=later, people=(), advice_accuracy=None
        )
