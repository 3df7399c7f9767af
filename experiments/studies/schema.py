"""Every key of the study file, with its default and its limits."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from auction_core.game.setup import AgentKind, AgentSettings, Aid, Pacing, Settings
from auction_core.structures import Direction, Kind
from experiments.studies.values import (
    Amount,
    Keyword,
    Limit,
    Number,
    OneOrTwo,
    Rising,
    Seconds,
    Whole,
)

LARGEST_SIDE = 30
LARGEST_BOARD = 12
"""The largest side that a person can play comfortably."""
PAPER = "paper"
"""In place of a file's name: the paper's 5×5 example."""

_RULES, _PACING, _AGENTS = Settings(), Pacing(), AgentSettings()
_Benefit = Annotated[Whole, Field(ge=-(10**9), le=10**9)]
_Rounds = Annotated[Whole, Field(ge=1, le=1000)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Game(Section):
    structure: Annotated[Kind, Keyword] = "horizontal"
    dms: OneOrTwo | None = None
    direction: Annotated[Direction | None, Keyword] = None
    task_bands: tuple[Whole, ...] | None = None
    asset_bands: tuple[Whole, ...] | None = None
    seat_map: tuple[tuple[Whole, ...], ...] | None = None
    people: Whole | tuple[Whole, ...] | None = None

    size: OneOrTwo | None = None
    matrix: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    decimal: Literal[".", ","] | None = None
    benefits: Annotated[tuple[_Benefit, _Benefit], Rising] = (1, 99)
    ideal_rounds: Annotated[tuple[_Rounds, _Rounds], Rising] | None = None
    trials: Annotated[Whole, Field(ge=1, le=1000)] = 1

    epsilon: Amount = _RULES.epsilon
    max_raise: Amount = _RULES.max_raise
    round_limit: _Rounds = _RULES.round_limit
    aid: Annotated[Aid, Keyword] = _RULES.aid
    offers_seen_by: Annotated[Literal["everyone", "coordinator"], Keyword] = _RULES.offers_seen_by
    network: Annotated[Literal["blackboard"], Keyword] = "blackboard"
    timing: Annotated[Literal["rounds"], Keyword] = "rounds"

    deadline: Limit = _PACING.deadline
    on_deadline: Annotated[Literal["pass", "agent"], Keyword] = _PACING.on_deadline
    time_limit: Limit = _PACING.time_limit
    grace: Seconds = _PACING.grace
    first_wait: Limit = _PACING.wait
    next_wait: Limit = 60.0


class Agents(Section):
    kind: Annotated[AgentKind, Keyword] = _AGENTS.kind
    precision: Annotated[Number, Field(le=10**6)] = _AGENTS.precision
    scatter: Annotated[Number, Field(le=3)] = _AGENTS.scatter
    overbid: Annotated[Number, Field(le=100)] = _AGENTS.overbid
    pace: Annotated[Number, Field(le=600)] = _AGENTS.pace


class StudyFile(Section):
    title: Annotated[str, Field(min_length=1, max_length=200)]
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] | None = None
    game: Game = Game()
    agents: Agents = Agents()
    factors: dict[str, Any] = {}
