"""Every key of the study file, with its default and its limits."""

from decimal import Decimal
from textwrap import dedent
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from auction_core.game.setup import (
    LARGEST_PRECISION,
    AgentKind,
    AgentSettings,
    Aid,
    Pacing,
    Settings,
)
from auction_core.networks import Network
from auction_core.structures import Direction, Kind
from experiments.studies.pay import Own, PayTerms, SessionPay
from experiments.studies.surveys import Survey
from experiments.studies.values import (
    Amount,
    Flag,
    Keyword,
    Limit,
    Money,
    Number,
    OneOrTwo,
    Rising,
    Seconds,
    Section,
    Share,
    Whole,
    keyword,
)

LARGEST_SIDE = 30
LARGEST_BOARD = 12
"""The largest side that a person can play comfortably."""
PAPER = "paper"
"""The value of `game.matrix` that stands for the paper's 5×5 example."""

_RULES, _PACING, _AGENTS, _TERMS, _PURSE = (
    Settings(),
    Pacing(),
    AgentSettings(),
    PayTerms(),
    SessionPay(),
)
_Benefit = Annotated[Whole, Field(ge=-(10**9), le=10**9)]
_Rounds = Annotated[Whole, Field(ge=1, le=100_000)]
_FileName = Annotated[str, Field(min_length=1, max_length=200)]
_Scatter = Annotated[Number, Field(le=3)]


def _setting(description: str, default: Any = None) -> Any:
    """Declare a setting, with the description that editors show for it."""
    return Field(default, description=description)


class Game(Section):
    structure: Annotated[Kind, Keyword] = _setting("Who sees what.", "horizontal")
    dms: OneOrTwo | None = _setting('Decision makers. On a checkerboard, "2x3" gives both sides.')
    direction: Annotated[Direction | None, Keyword] = _setting(
        "Tasks bid forward; assets, reverse."
    )
    task_bands: tuple[Whole, ...] | None = _setting("The sizes of the bands of rows.")
    asset_bands: tuple[Whole, ...] | None = _setting("The sizes of the bands of columns.")
    seat_map: tuple[tuple[Whole, ...], ...] | None = _setting("For custom: a seat for each cell.")
    people: Whole | tuple[Whole, ...] | None = _setting("How many seats are people's, or which.")
    seats: Annotated[Literal["fixed", "rotating"], Keyword] = _setting(
        "Whether people move on one seat with each trial.", "fixed"
    )

    size: OneOrTwo | None = _setting('Tasks and assets: one number, or two as in "4x6".')
    matrix: _FileName | None = _setting('A matrix file beside the study, or "paper".')
    scenario: _FileName | None = _setting('"maritime", "civilian", or a scenario file.')
    decimal: Literal[".", ","] | None = _setting("The matrix file's decimal mark.")
    benefits: Annotated[tuple[_Benefit, _Benefit], Rising] = _setting(
        "The range of drawn benefits.", (1, 99)
    )
    ideal_rounds: Annotated[tuple[_Rounds, _Rounds], Rising] | None = _setting(
        "The range of rounds that ideal play may need."
    )
    matrices: Annotated[Literal["shared", "by-block"], Keyword] = _setting(
        "Whether all teams meet the same matrices, or each block of teams gets its own.", "shared"
    )
    naive_loss: Annotated[Share, Field(le=Decimal("0.5"))] = _setting(
        "The least share of the optimum that careless play must lose on a drawn matrix.", Decimal()
    )
    trials: Annotated[Whole, Field(ge=1, le=1000)] = _setting("For each treatment of a team.", 1)
    practice_trials: Annotated[Whole, Field(ge=0, le=20)] = _setting("Unpaid, before the rest.", 0)

    epsilon: Amount = _setting("The minimum raise.", _RULES.epsilon)
    max_raise: Amount = _setting("The largest raise.", _RULES.max_raise)
    round_limit: _Rounds | None = _setting(
        "The most rounds in a trial, or with continuous timing bids."
    )
    aid: Annotated[Aid, Keyword] = _setting("The help that people get.", _RULES.aid)
    offers_seen_by: Annotated[Literal["everyone", "coordinator"], Keyword] = _RULES.offers_seen_by
    chat: Flag = _setting("Whether the team can chat.", _RULES.chat)
    show_value: Flag = _setting("Whether the team's running value is shown.", _RULES.show_value)
    probe_every: Annotated[Whole, Field(ge=0, le=1000)] = _setting(
        "Rounds between belief probes. 0 means none.", _RULES.probe_every
    )
    opening_probes: Annotated[Whole, Field(ge=0, le=30)] = _setting(
        "Questions about teammates' hidden cells before the first bid.", _RULES.opening_probes
    )
    network: Annotated[Network, Keyword] = _setting(
        "Or a list of edges, as in [[1, 2], [2, 3]].", _RULES.network
    )
    timing: Annotated[Literal["rounds", "continuous"], Keyword] = _RULES.timing
    offers_carry: Annotated[Literal["bid", "best", "both"], Keyword] = _setting(
        "The bid alone, with the best profit, or with both profits.", _RULES.offers_carry
    )
    finish: Annotated[Literal["automatic", "consensus"], Keyword] = _RULES.finish

    deadline: Limit = _setting("Seconds for each phase. 0 means no limit.", _PACING.deadline)
    on_deadline: Annotated[Literal["pass", "agent"], Keyword] = _PACING.on_deadline
    time_limit: Limit = _setting("Seconds for a trial.", _PACING.time_limit)
    grace: Seconds = _setting("Seconds away before an agent stands in.", _PACING.grace)
    first_wait: Limit = _setting("Seconds to wait for teammates before trial 1.", _PACING.wait)
    next_wait: Limit = _setting("Seconds to wait for teammates before later trials.", 180.0)


class Agents(Section):
    kind: Annotated[Literal[AgentKind, "fitted"], Keyword] = _AGENTS.kind
    file: _FileName | None = _setting("For fitted agents: a fitted_agents.csv beside the study.")
    precision: Annotated[Number, Field(le=LARGEST_PRECISION)] = _setting(
        "For noisy agents: the logit λ, per point of profit.", _AGENTS.precision
    )
    scatter: _Scatter = _setting("For noisy agents: of the raise's logarithm.", _AGENTS.scatter)
    raise_factor: Annotated[Number, Field(le=1000)] = _setting(
        "For noisy agents: their median raise, against the algorithm's.", _AGENTS.raise_factor
    )
    passing: Annotated[Number, Field(le=1)] = _setting(
        "For noisy agents: the chance of a pass.", _AGENTS.passing
    )
    overbid: Annotated[Number, Field(le=100)] = _setting("For aggressive agents.", _AGENTS.overbid)
    pace: Annotated[Number, Field(le=600)] | None = _setting("Median seconds for each move.")
    pace_scatter: _Scatter | None = _setting("The standard deviation of that time's logarithm.")
    disclosed: Flag = _setting(
        "Whether people are told which seats are agents'.", _AGENTS.disclosed
    )


class Pay(Section):
    currency: Annotated[str, Field(min_length=1, max_length=20)] = "USD"
    fee: Money = _setting("For showing up. Nobody gets less.", _PURSE.fee)
    per_point: Money = _setting("What a point is worth.", _TERMS.per_point)
    basis: Annotated[Literal["value", "improvement"], Keyword] = _setting(
        "Whether the team's points are its value, or 0 to 100 from careless to optimal play.",
        "value",
    )
    team_weight: Share = _setting("The team value's share in the points.", _TERMS.team_weight)
    own: Annotated[Own, Keyword] = _setting("Whether own benefit is net of prices.", _TERMS.own)
    step: Amount = _setting("The bonus is rounded to a multiple of this.", _PURSE.step)
    cap: Amount | None = _setting("The largest bonus.")
    idle: Annotated[Literal["paid", "unpaid"], Keyword] = _setting(
        "Whether someone earns in a trial in which they made fewer than half of their moves.",
        "paid",
    )

    @property
    def suits_prolific(self) -> bool:
        """Whether the currency is one of the two in which Prolific pays."""
        return self.currency.strip().upper() in ("GBP", "£", "USD", "$", "US$")

    @property
    def purse(self) -> SessionPay:
        return SessionPay(self.currency, self.fee, self.step, self.cap)


def _page(value: object) -> object:
    if not isinstance(value, bool | str):
        raise ValueError('Use true, false, or the name of a file, as in "page.md"')
    flags = {"yes": True, "true": True, "no": False, "false": False, "none": False}
    if isinstance(value, str):
        # Markdown would show a text that is indented in the study file as a block of code.
        return flags.get(str(keyword(value)), dedent(value).strip())
    return value


_Page = Annotated[bool | Annotated[str, Field(min_length=1)], BeforeValidator(_page)]
_PAGE = "true for the built-in page, false for none, or your own: Markdown, or a .md file."


class Pages(Section):
    consent: _Page = _setting(_PAGE, True)
    instructions: _Page = _setting(_PAGE, True)
    practice: _Page = _setting(_PAGE, True)
    quiz: _Page = _setting(_PAGE, True)
    results: Flag = _setting("Whether the whole matrix is shown after each trial.", True)
    debrief: _Page = _setting(_PAGE, True)


class Quiz(Section):
    attempts: Annotated[Whole, Field(ge=1, le=100)] = 3
    on_failure: Annotated[Literal["release", "continue"], Keyword] = "release"


class Lobby(Section):
    grouping: Annotated[Literal["arrival", "experimenter", "links"], Keyword] = "arrival"
    timeout: Limit = _setting("Seconds that a person waits for a team.", 600.0)
    on_timeout: Annotated[Literal["agents", "release"], Keyword] = "agents"
    seat_by_desk: Flag = _setting("Whether a room's desks take the seats in their order.", False)


def _credit_url(url: str) -> str:
    if not url.startswith("https://") or not urlsplit(url).hostname:
        raise ValueError("Paste SONA's client-side completion URL, which begins with https://")
    return url


_Code = Annotated[str, Field(max_length=40, pattern=r"^[A-Za-z0-9_-]+$")]


class Recruiting(Section):
    service: Annotated[Literal["none", "prolific", "sona"], Keyword] = "none"
    completion_code: _Code | None = _setting("Prolific's code for those who finish.")
    release_code: _Code | None = _setting("Prolific's code for those who are sent home early.")
    credit_url: Annotated[str, Field(max_length=500), AfterValidator(_credit_url)] | None = (
        _setting("SONA's client-side completion URL.")
    )
    repeats: Annotated[Literal["allow", "refuse"], Keyword] = _setting(
        "Whether an ID may join again after an earlier session with the same title.", "allow"
    )

    @model_validator(mode="after")
    def _suits_its_service(self) -> Self:
        for service, key in (("prolific", "completion_code"), ("sona", "credit_url")):
            if self.service == service and not getattr(self, key):
                raise ValueError(f'With service = "{service}", add {key} = "…"')
            if self.service != service and getattr(self, key):
                raise ValueError(f'To use {key}, add service = "{service}"')
        return self


class AnalysisRules(Section):
    primary: Annotated[
        tuple[str, ...],
        Field(min_length=1, max_length=12),
        BeforeValidator(lambda names: [names] if isinstance(names, str) else names),
    ] = _setting(
        "The measures that the study is about. The rest are exploratory.", ("gap", "excess_rounds")
    )
    most_absent: Annotated[Number, Field(le=1)] = _setting(
        "A trial is excluded if agents made more than this share of people's moves.", 0.5
    )


class StudyFile(Section):
    title: Annotated[str, Field(min_length=1, max_length=200)]
    public_title: Annotated[str, Field(max_length=200)] = _setting("What participants see.", "")
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] | None = _setting("Makes all chance repeat.")
    language: Annotated[Literal["en", "de"], Keyword] = _setting("Of participants' pages.", "en")
    game: Game = Game()
    agents: Agents = Agents()
    pay: Pay = Pay()
    pages: Pages = Pages()
    quiz: Quiz = Quiz()
    lobby: Lobby = Lobby()
    recruiting: Recruiting = Recruiting()
    analysis: AnalysisRules = AnalysisRules()
    surveys: Annotated[tuple[Survey, ...], Field(max_length=50)] = ()
    factors: dict[str, Any] = _setting("Settings with a list of levels, crossed between teams.", {})
    within: dict[str, Any] = _setting("The same, for levels that every team meets in turn.", {})
    levels: dict[str, Any] = _setting(
        "For each level of a factor, other settings that go with it.", {}
    )
