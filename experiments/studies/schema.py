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
    QuickKind,
    Reveals,
    Settings,
)
from auction_core.matrix_files.cells import DecimalMark
from auction_core.matrix_files.options import BlankMeaning, HiddenCells, TableLayout, TotalsPlace
from auction_core.networks import Network
from auction_core.structures import Direction, Kind
from experiments.studies.changes import MOST_CHANGES, MissionChange
from experiments.studies.pay import Own, PayTerms, SessionPay
from experiments.studies.settings import setting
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
from experiments.studies.words import Words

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
_SheetName = Annotated[str, Field(min_length=1, max_length=200)]
_Scatter = Annotated[Number, Field(le=3)]


_TEAM, _MATRIX, _PLAY, _TIME = "The team", "The matrix", "The rules", "Time"
_READING = "How your own matrix is read"
_NOISY, _FITTED = ("kind", ("noisy",)), ("kind", ("fitted",))
_NAMES_OR_BENEFITS = {"true": "Names or ids", "false": "Benefits"}


def _reading_setting(
    label: str, help: str, choices: dict[str, str], unset: str = "Detect it"
) -> Any:
    return setting(label, help, group=_READING, choices=choices, unset=unset)


def _hidden_setting(**hints: Any) -> Any:
    choices = {"read": "Read them", "skip": "Skip them"}
    help = "The rows and columns that are hidden in a workbook."
    return setting("Hidden cells", help, choices=choices, unset="Read and tell", **hints)


def _sheet_setting(**hints: Any) -> Any:
    return setting("Sheet", "The name of a sheet in a workbook.", example="Detect it", **hints)


class Game(Section):
    structure: Annotated[Kind, Keyword] = setting(
        "Who sees what",
        "How the matrix is shared out. Where a task is split, a coordinator is added.",
        "horizontal",
        group=_TEAM,
        common=True,
        choices={
            "centralized": "Centralized: one planner sees everything",
            "horizontal": "Horizontal: each sees some tasks",
            "vertical": "Vertical: each sees some assets",
            "block-diagonal": "Block diagonal: a coordinator sees the rest",
            "checkerboard": "Checkerboard: each sees one block",
            "custom": "Custom: by the seat map",
        },
    )
    dms: OneOrTwo | None = setting(
        "Decision makers",
        "How many share the matrix. On a checkerboard, 2x3 gives both sides.",
        group=_TEAM,
        common=True,
        example="3",
    )
    people: Whole | tuple[Whole, ...] | None = setting(
        "People in a team",
        "How many seats are people's, or a list of those seats. Agents take the rest.",
        group=_TEAM,
        common=True,
        example="Every seat with cells",
    )
    direction: Annotated[Direction | None, Keyword] = setting(
        "Who bids",
        "By default assets bid in the vertical structure, and tasks in all others.",
        group=_TEAM,
        unset="As the structure suggests",
        choices={"forward": "Tasks bid for assets", "reverse": "Assets bid for tasks"},
    )
    task_bands: tuple[Whole, ...] | None = setting(
        "Rows in each band", "To share the rows out unevenly, as in 3, 2, 1.", group=_TEAM
    )
    asset_bands: tuple[Whole, ...] | None = setting(
        "Columns in each band", "To share the columns out unevenly, as in 3, 2, 1.", group=_TEAM
    )
    seat_map: tuple[tuple[Whole, ...], ...] | None = setting(
        "Seat map",
        "For the custom structure: the seat that sees each cell, row by row.",
        group=_TEAM,
    )
    seats: Annotated[Literal["fixed", "rotating"], Keyword] = setting(
        "Seats", "Whether people move on by one seat with each trial.", "fixed", group=_TEAM
    )

    size: OneOrTwo | None = setting(
        "Tasks and assets",
        "One number for a square matrix, or two as in 4x6.",
        group=_MATRIX,
        common=True,
        example="6",
    )
    trials: Annotated[Whole, Field(ge=1, le=1000)] = setting(
        "Trials", "How many a team plays in each of its treatments.", 1, group=_MATRIX, common=True
    )
    practice_trials: Annotated[Whole, Field(ge=0, le=20)] = setting(
        "Practice trials",
        "The team plays these first. They are neither paid nor analysed.",
        0,
        group=_MATRIX,
        common=True,
    )
    scenario: _FileName | None = setting(
        "Story",
        "A scenario names the tasks and assets, and gives benefits from needs and strengths.",
        group=_MATRIX,
        common=True,
        editor="file",
        suffix=".toml",
        choices={"maritime": "Maritime missions", "civilian": "Disaster relief"},
        example='story = "…"\nresources = ["Medical", "Transport"]\n[tasks]\n'
        '"Open clinic" = [9, 0]\n…\n[assets]\n"Lorries" = [0, 9]\n…',
    )
    matrix: _FileName | None = setting(
        "Your own matrix",
        "In place of drawn ones. Tasks are rows and assets are columns.",
        group=_MATRIX,
        editor="file",
        choices={PAPER: "The paper's 5×5 example"},
        example="Paste the cells from a spreadsheet.",
    )
    benefits: Annotated[tuple[_Benefit, _Benefit], Rising] = setting(
        "Range of benefits", "The least and the most that is drawn.", (1, 99), group=_MATRIX
    )
    ideal_rounds: Annotated[tuple[_Rounds, _Rounds], Rising] | None = setting(
        "Rounds for ideal play",
        "A matrix is used only if ideal play needs this range of rounds, as in 4, 10.",
        group=_MATRIX,
    )
    matrices: Annotated[Literal["shared", "by-block"], Keyword] = setting(
        "Who gets which matrices",
        "With matrices by block, more teams give surer findings. Use that in every new study.",
        "shared",
        group=_MATRIX,
        choices={"shared": "All teams share them", "by-block": "Each block of teams has its own"},
    )
    naive_loss: Annotated[Share, Field(le=Decimal("0.5"))] = setting(
        "Loss of careless play",
        "The least share of the optimum that careless play must lose on a drawn matrix.",
        Decimal(),
        group=_MATRIX,
    )

    decimal: DecimalMark | None = _reading_setting(
        "Decimal mark", "It settles a number such as 1,234.", {".": "Point", ",": "Comma"}
    )
    header: Flag | None = _reading_setting(
        "First row", "Whether it names the assets.", _NAMES_OR_BENEFITS
    )
    row_names: Flag | None = _reading_setting(
        "First column", "Whether it names the tasks.", _NAMES_OR_BENEFITS
    )
    layout: Annotated[TableLayout | None, Keyword] = _reading_setting(
        "Layout",
        "In a list of pairs, each row has a task, an asset and their benefit.",
        {"matrix": "A matrix", "pairs": "A list of pairs"},
    )
    size_line: Flag | None = _reading_setting(
        "Size line",
        "Whether the first line gives the numbers of tasks and assets.",
        {"true": "There is one", "false": "There is none"},
    )
    totals: Annotated[TotalsPlace | None, Keyword] = _reading_setting(
        "Totals",
        "Sums and means are left out of the matrix.",
        {"none": "None", "row": "In a row", "column": "In a column", "both": "In both"},
    )
    blanks: Annotated[BlankMeaning | None, Keyword] = _reading_setting(
        "Blank cells",
        "What an empty cell, a dash or NA means.",
        {"forbidden": "A forbidden pair", "zero": "A benefit of 0"},
        unset="A mistake",
    )
    hidden: Annotated[HiddenCells | None, Keyword] = _hidden_setting(group=_READING)
    sheet: _SheetName | None = _sheet_setting(group=_READING)

    chat: Flag = setting(
        "Chat", "Whether teammates can write to each other.", _RULES.chat, group=_PLAY, common=True
    )
    aid: Annotated[Aid, Keyword] = setting(
        "Help on the board",
        "What the board works out for people.",
        _RULES.aid,
        group=_PLAY,
        common=True,
        choices={"none": "None", "profits": "It shows profits", "suggest": "It suggests a move"},
    )
    packages: Flag = setting(
        "Packages",
        "Whether a task can hold several assets. It needs a story, and more assets than tasks.",
        _RULES.packages,
        group=_PLAY,
    )
    after_change: Annotated[Literal["keep", "restart"], Keyword] = setting(
        "After a change",
        "What stays on the board when a mission changes.",
        "keep",
        group=_PLAY,
        choices={"keep": "What the change does not touch stays", "restart": "All starts again"},
    )
    advice_accuracy: Annotated[Number, Field(le=1)] | None = setting(
        "Accuracy of suggestions",
        "The share of turns in which the suggested move is right, from 0 to 1.",
        group=_PLAY,
        example="1",
        only_if=("aid", ("suggest",)),
    )
    epsilon: Amount = setting(
        "Minimum raise", "A bid must be this far above the price.", _RULES.epsilon, group=_PLAY
    )
    max_raise: Amount = setting(
        "Largest raise",
        "A bid may be this far above the price, or as far as the algorithm's own.",
        _RULES.max_raise,
        group=_PLAY,
    )
    round_limit: _Rounds | None = setting(
        "Round limit",
        "The most rounds in a trial. With continuous timing it counts bids.",
        group=_PLAY,
        example="60, or 300",
    )
    offers_seen_by: Annotated[Literal["everyone", "coordinator"], Keyword] = setting(
        "Offers are seen by",
        "An offer gives its cell's benefit away to those who see it.",
        _RULES.offers_seen_by,
        group=_PLAY,
    )
    offers_carry: Annotated[Literal["bid", "best", "both"], Keyword] = setting(
        "An offer carries",
        "What a decision maker tells the coordinator.",
        _RULES.offers_carry,
        group=_PLAY,
        choices={"bid": "The bid alone", "best": "The best profit", "both": "The two best profits"},
    )
    show_value: Flag = setting(
        "Show the team's value",
        "People can work hidden cells out from it.",
        _RULES.show_value,
        group=_PLAY,
    )
    network: Annotated[Network, Keyword] = setting(
        "How news travels",
        "A common blackboard, a network's shape, or your own links, with two seats on each line.",
        _RULES.network,
        group=_PLAY,
    )
    timing: Annotated[Literal["rounds", "continuous"], Keyword] = setting(
        "Timing",
        "Whether bids count together in rounds, or each as it arrives.",
        _RULES.timing,
        group=_PLAY,
    )
    finish: Annotated[Literal["automatic", "consensus"], Keyword] = setting(
        "Finish",
        "Whether a complete assignment ends the trial, or the team must first agree to it.",
        _RULES.finish,
        group=_PLAY,
    )
    probe_every: Annotated[Whole, Field(ge=0, le=1000)] = setting(
        "Rounds between belief probes",
        "A probe asks what a teammate will do next. 0 means that there are none.",
        _RULES.probe_every,
        group=_PLAY,
    )
    opening_probes: Annotated[Whole, Field(ge=0, le=30)] = setting(
        "Opening probes",
        "Questions about teammates' hidden cells, before the first bid. They need a story.",
        _RULES.opening_probes,
        group=_PLAY,
    )

    deadline: Limit = setting(
        "Seconds for a move",
        "For each phase of a round. 0 means no limit.",
        _PACING.deadline,
        group=_TIME,
        common=True,
    )
    on_deadline: Annotated[Literal["pass", "agent"], Keyword] = setting(
        "When time runs out",
        "What happens to a move that was not made.",
        _PACING.on_deadline,
        group=_TIME,
        choices={"pass": "The person passes", "agent": "An agent makes the move"},
    )
    time_limit: Limit = setting(
        "Seconds for a trial", "0 means no limit.", _PACING.time_limit, group=_TIME
    )
    grace: Seconds = setting(
        "Seconds away",
        "After this long without a connection, an agent stands in.",
        _PACING.grace,
        group=_TIME,
    )
    first_wait: Limit = setting(
        "Wait before trial 1",
        "Seconds that a team waits for its members.",
        _PACING.wait,
        group=_TIME,
    )
    next_wait: Limit = setting(
        "Wait before later trials", "Seconds that a team waits for its members.", 180.0, group=_TIME
    )


_Text = Annotated[str, BeforeValidator(lambda t: dedent(t).strip() if isinstance(t, str) else t)]
_TALK, _MODEL = "Talk", "Language model"
_TALKING = ("chat", ("scripted", "model"))


def _no_address(name: str) -> str:
    if "://" in name:
        raise ValueError("Give only the model's name. A study file holds no address and no key")
    return name


def _has_its_parts(prompt: str) -> str:
    if prompt and not ("{board}" in prompt and "{question}" in prompt):
        raise ValueError("It needs {board} and {question}, or the model could not answer")
    return prompt


class Agents(Section):
    kind: Annotated[Literal[AgentKind, "fitted"], Keyword] = setting(
        "Kind of agent",
        "Agents take the seats without people, and stand in for anyone who is absent.",
        _AGENTS.kind,
        common=True,
        choices={
            "ideal": "Ideal: plays the algorithm",
            "noisy": "Noisy: errs as people do",
            "timid": "Timid: bids the minimum",
            "aggressive": "Aggressive: bids too much",
            "learner": "Learner: models its teammates",
            "naive": "Naive: takes what is free",
            "remembering": "Remembering: ideal, with a memory",
            "fitted": "Fitted to an earlier session",
            "model": "A language model",
        },
    )
    disclosed: Flag = setting(
        "Tell people which teammates are agents",
        "If not, the debrief tells them afterwards.",
        _AGENTS.disclosed,
        common=True,
    )
    pace: Annotated[Number, Field(le=600)] | None = setting(
        "Seconds for an agent's move",
        "The median.",
        common=True,
        example="1.5, or 7 if undisclosed",
    )
    file: _FileName | None = setting(
        "Fitted agents",
        "The file fitted_agents.csv from the analysis of a session.",
        common=True,
        editor="file",
        only_if=_FITTED,
    )
    totals: Annotated[Literal["none", "row"] | None, Keyword] = setting(
        "Totals",
        "A row of sums or means in the file of fitted agents is left out.",
        only_if=_FITTED,
        unset="Detect it",
        choices={"none": "None", "row": "In a row"},
    )
    hidden: Annotated[HiddenCells | None, Keyword] = _hidden_setting(only_if=_FITTED)
    sheet: _SheetName | None = _sheet_setting(only_if=_FITTED)
    precision: Annotated[Number, Field(le=LARGEST_PRECISION)] = setting(
        "Precision",
        "How sharply a noisy agent prefers the better cell: λ per point of profit. 0 is at random.",
        _AGENTS.precision,
        common=True,
        only_if=_NOISY,
    )
    scatter: _Scatter = setting(
        "Scatter of raises",
        "The standard deviation of the logarithm of a noisy agent's raise.",
        _AGENTS.scatter,
        only_if=_NOISY,
    )
    raise_factor: Annotated[Number, Field(le=1000)] = setting(
        "Size of raises",
        "A noisy agent's median raise, as a multiple of the algorithm's.",
        _AGENTS.raise_factor,
        only_if=_NOISY,
    )
    passing: Annotated[Number, Field(le=1)] = setting(
        "Chance of a pass", "For noisy agents, from 0 to 1.", _AGENTS.passing, only_if=_NOISY
    )
    overbid: Annotated[Number, Field(le=100)] = setting(
        "Overbid",
        "With 1, an aggressive agent raises by twice as much as the algorithm.",
        _AGENTS.overbid,
        only_if=("kind", ("aggressive",)),
    )
    pace_scatter: _Scatter | None = setting(
        "Scatter of times",
        "The standard deviation of the logarithm of the seconds for a move.",
        example="0, or 0.6 if undisclosed",
    )
    fallback: Annotated[QuickKind | None, Keyword] = setting(
        "Fallback",
        "It plays when a model or another agent fails, and stands in for absent people.",
        unset="The same kind, or ideal for a model",
    )

    chat: Annotated[Literal["none", "scripted", "model"], Keyword] = setting(
        "Agents in the chat",
        "The game's chat must be on too. Scripted talk needs no model and no network.",
        "none",
        group=_TALK,
        common=True,
        choices={
            "none": "They are silent",
            "scripted": "They talk by a script",
            "model": "A language model talks for them",
        },
    )
    reveals: Annotated[Reveals, Keyword] = setting(
        "They reveal",
        "A script keeps to this. A model is asked to.",
        "benefits",
        group=_TALK,
        common=True,
        only_if=_TALKING,
        choices={
            "nothing": "Nothing",
            "wishes": "Which pairs they want",
            "benefits": "Their benefits too",
        },
    )
    explains: Flag = setting(
        "They explain themselves",
        "Whether they say why they made a move.",
        True,
        group=_TALK,
        common=True,
        only_if=_TALKING,
    )

    model: (
        Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_no_address)] | None
    ) = setting(
        "Model",
        "Its name. The server and its key are set on the Model page.",
        group=_MODEL,
        example="That of the Model page",
    )
    model_seats: Annotated[
        tuple[Whole, ...], BeforeValidator(lambda s: [s] if type(s) is int else s)
    ] = setting(
        "Seats that use it",
        "Other agents then play as the fallback does, and talk by the script.",
        (),
        group=_MODEL,
        example="All agents' seats",
    )
    persona: Annotated[_Text, Field(max_length=2000)] = setting(
        "Persona",
        "It is added to the prompt.",
        "",
        group=_MODEL,
        editor="paragraph",
        example="Brief and polite.",
    )
    prompt: Annotated[_Text, Field(max_length=20_000), AfterValidator(_has_its_parts)] = setting(
        "Your own prompt",
        "In it, {instructions}, {persona}, {board} and {question} are filled in.",
        "",
        group=_MODEL,
        editor="paragraph",
    )
    temperature: Annotated[Number, Field(le=2)] | None = setting(
        "Temperature", "From 0 to 2.", group=_MODEL, example="The server's own"
    )
    reply_tokens: Annotated[Whole, Field(ge=16, le=32_000)] = setting(
        "Tokens for a reply",
        "A model that reasons before it answers needs thousands.",
        300,
        group=_MODEL,
    )
    token_budget: Annotated[Whole, Field(ge=1, le=10**12)] = setting(
        "Tokens for a session",
        "Once they are spent, the fallback plays and models are silent.",
        2_000_000,
        group=_MODEL,
    )


class Pay(Section):
    currency: Annotated[str, Field(min_length=1, max_length=20)] = setting(
        "Currency", "Any name or sign.", "USD", common=True
    )
    fee: Money = setting("Fee for taking part", "Nobody gets less.", _PURSE.fee, common=True)
    per_point: Money = setting(
        "Bonus for a point", "What each point is worth.", _TERMS.per_point, common=True
    )
    basis: Annotated[Literal["value", "improvement"], Keyword] = setting(
        "The team's points are",
        "By value, careless play earns nearly as much as ideal play.",
        "value",
        common=True,
        choices={"value": "Its value", "improvement": "0 for careless play, 100 for the optimum"},
    )
    team_weight: Share = setting(
        "The team's share",
        "With 1, a person's points are the team's. With 0, they are the person's own benefit.",
        _TERMS.team_weight,
    )
    own: Annotated[Own, Keyword] = setting(
        "Own benefit",
        "Whether prices are taken off it, so that bids cost something.",
        _TERMS.own,
        choices={"net": "Less prices", "gross": "Without prices"},
    )
    step: Amount = setting("Rounding", "The bonus is rounded to a multiple of this.", _PURSE.step)
    cap: Amount | None = setting("Largest bonus", "Leave it empty for no limit.")
    idle: Annotated[Literal["paid", "unpaid"], Keyword] = setting(
        "Idle people are",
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
Strategy = Literal["rules", "reason", "formula"]


def _page_setting(label: str, help: str, default: object = True) -> Any:
    return setting(label, help, default, common=True, editor="page")


class Pages(Section):
    """A page is true for the built-in one, false for none, or Markdown, or a .md file's name."""

    consent: _Page = _page_setting("Consent", "Use the text that your ethics board approved.")
    strategy: Annotated[Strategy, Keyword] = setting(
        "How much strategy is taught",
        "The rules alone do not say why anyone would bid more than the minimum.",
        "rules",
        common=True,
        choices={
            "rules": "The rules alone",
            "reason": "Why to bid more, with an example",
            "formula": "Also the formula for the best bid",
        },
    )
    instructions: _Page = _page_setting(
        "Instructions", "The built-in ones fit each person's part, and show their own board."
    )
    before_instructions: _Text = _page_setting(
        "Your text before the instructions", "It is added to them.", ""
    )
    after_instructions: _Text = _page_setting(
        "Your text after the instructions", "It is added to them.", ""
    )
    practice: _Page = _page_setting("Practice", "A few guided rounds on the board, with agents.")
    quiz: _Page = _page_setting(
        "Quiz", 'In your own, put each question above lines such as "- [ ] No" and "- [x] Yes".'
    )
    debrief: _Page = _page_setting("Debrief", "It is shown before the pay.")
    results: Flag = setting(
        "Results after each trial", "Whether the whole matrix is then shown.", True, common=True
    )


class Quiz(Section):
    attempts: Annotated[Whole, Field(ge=1, le=100)] = setting(
        "Attempts", "Every answer must be right.", 3, common=True
    )
    on_failure: Annotated[Literal["release", "continue"], Keyword] = setting(
        "After the last attempt",
        "What happens to someone who has not passed.",
        "release",
        common=True,
        choices={"release": "They go home with the fee", "continue": "They go on"},
    )


class Lobby(Section):
    grouping: Annotated[Literal["arrival", "experimenter", "links"], Keyword] = setting(
        "Teams are formed",
        "With personal links there is no lobby.",
        "arrival",
        common=True,
        choices={
            "arrival": "As people arrive",
            "experimenter": "When I press a button",
            "links": "By personal links",
        },
    )
    timeout: Limit = setting(
        "Longest wait",
        "Seconds that a person waits for a team. 0 means no limit.",
        600.0,
        common=True,
    )
    on_timeout: Annotated[Literal["agents", "release"], Keyword] = setting(
        "After that wait",
        "What happens if the team is still not full.",
        "agents",
        common=True,
        choices={"agents": "Agents take the empty seats", "release": "They go home with the fee"},
    )
    seat_by_desk: Flag = setting(
        "Seat by desk", "Whether a room's desks take the seats in their order.", False
    )


def _credit_url(url: str) -> str:
    if not url.startswith("https://") or not urlsplit(url).hostname:
        raise ValueError("Paste SONA's client-side completion URL, which begins with https://")
    return url


_PROLIFIC = ("service", ("prolific",))
_Code = Annotated[str, Field(max_length=40, pattern=r"^[A-Za-z0-9_-]+$")]


class Recruiting(Section):
    service: Annotated[Literal["none", "prolific", "sona"], Keyword] = setting(
        "Recruiting service",
        "Its ID is kept apart from the data.",
        "none",
        common=True,
        choices={"none": "None", "prolific": "Prolific", "sona": "SONA"},
    )
    completion_code: _Code | None = setting(
        "Completion code", "Prolific's code for those who finish.", common=True, only_if=_PROLIFIC
    )
    release_code: _Code | None = setting(
        "Code for those sent home",
        "Prolific's code for them, if it differs.",
        common=True,
        only_if=_PROLIFIC,
    )
    credit_url: Annotated[str, Field(max_length=500), AfterValidator(_credit_url)] | None = setting(
        "Completion URL",
        "SONA's client-side completion URL.",
        common=True,
        only_if=("service", ("sona",)),
    )
    repeats: Annotated[Literal["allow", "refuse"], Keyword] = setting(
        "Taking part twice",
        "Whether an ID may join again after an earlier session with the same title.",
        "allow",
        common=True,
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
    ] = setting(
        "Primary measures",
        "What the study is about. Only these give findings, and each one more costs some power.",
        ("gap", "excess_rounds"),
        common=True,
        editor="ticks",
        choices_from="measures",
    )
    most_absent: Annotated[Number, Field(le=1)] = setting(
        "Most absence",
        "A trial is excluded if agents made more than this share of people's moves.",
        0.5,
        common=True,
    )


class StudyFile(Section):
    title: Annotated[str, Field(min_length=1, max_length=200)] = setting(
        "Title", "Participants never see it.", ..., common=True
    )
    public_title: Annotated[str, Field(max_length=200)] = setting(
        "Title for participants",
        "It should not give your question away.",
        "",
        common=True,
        example="A study of team decisions",
    )
    language: Annotated[Literal["en", "de"], Keyword] = setting(
        "Language",
        "That of the participants' pages.",
        "en",
        common=True,
        choices={"en": "English", "de": "German"},
    )
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] | None = setting(
        "Seed", "It makes all chance repeat, so that several sessions add up to one design."
    )
    game: Game = Field(Game(), title="Game")
    changes: Annotated[tuple[MissionChange, ...], Field(max_length=MOST_CHANGES)] = setting(
        "Changes", "They come in this order, in every trial but the practice.", ()
    )
    agents: Agents = Field(Agents(), title="Agents")
    pages: Pages = Field(Pages(), title="Pages")
    quiz: Quiz = setting("Quiz", "", Quiz(), group="pages")
    words: Words = setting("Words for tasks and assets", "", Words(), group="pages")
    surveys: Annotated[tuple[Survey, ...], Field(max_length=50)] = setting(
        "Surveys",
        "They are asked in this order.",
        (),
        choices={"nasa-tlx": "NASA-TLX workload", "cohesion": "team cohesion"},
    )
    pay: Pay = Field(Pay(), title="Pay")
    recruiting: Recruiting = Field(Recruiting(), title="Recruiting")
    lobby: Lobby = setting("Lobby", "", Lobby(), group="recruiting")
    analysis: AnalysisRules = Field(AnalysisRules(), title="Analysis")
    factors: dict[str, Any] = Field(
        {}, description="Settings with a list of levels, crossed between teams."
    )
    within: dict[str, Any] = Field(
        {}, description="The same, for levels that every team meets in turn."
    )
    levels: dict[str, Any] = Field(
        {}, description="For each level of a factor, other settings that go with it."
    )
