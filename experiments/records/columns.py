"""The export's tables and their columns. This is a format: add to it, and rename nothing."""

import re
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Column:
    name: str
    type: Literal["integer", "number", "string", "datetime"]
    description: str


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]

    @property
    def file(self) -> str:
        return f"{self.name}.csv"


_TRIAL = Column("trial", "integer", "The trial, unique within this folder.")
_ROUND = Column("round", "integer", "The round, from 1.")
_TASK = Column("task", "integer", "The task: a row of the matrix, from 1.")
_ASSET = Column("asset", "integer", "The asset: a column of the matrix, from 1.")

_TRIALS = (
    _TRIAL,
    Column("session", "string", "The session's code."),
    Column("team", "integer", "The team, from 1 within the session."),
    Column("number", "integer", "The trial's place among the team's trials, from 1."),
    Column("treatment", "string", "The factors' levels, or 'default' in a study without factors."),
    Column("structure", "string", "Who sees what."),
    Column("direction", "string", "forward if tasks bid for assets, reverse if assets bid."),
    Column("tasks", "integer", "Rows of the matrix."),
    Column("assets", "integer", "Columns of the matrix."),
    Column("dms", "integer", "Decision makers, not counting the coordinator."),
    Column("people", "integer", "Seats meant for people."),
    Column("epsilon", "number", "The minimum raise."),
    Column("aid", "string", "The help that people got: none, profits or suggest."),
    Column(
        "status",
        "string",
        "How the trial ended: complete, round_limit, time_limit, or stalled (three rounds without "
        "a bid). If it had not ended: waiting or running.",
    ),
    Column("value", "number", "The total benefit held. Empty if the trial had not ended."),
    Column("optimum", "number", "The greatest total benefit of a complete assignment."),
    Column("rounds", "integer", "Rounds played to their award."),
    Column("started_at", "datetime", "When round 1 opened, in UTC."),
    Column("ended_at", "datetime", "When the trial ended, in UTC."),
)

CELLS = Table(
    "cells",
    "One row for each cell of each trial's matrix.",
    ("trial", "task", "asset"),
    (
        _TRIAL,
        _TASK,
        _ASSET,
        Column("benefit", "number", "The cell's benefit. Empty for a forbidden pair."),
        Column("seat", "integer", "The seat that sees the cell."),
        Column("held", "integer", "1 if the pair is in the team's last assignment, else 0."),
        Column("task_name", "string", "The task's name."),
        Column("asset_name", "string", "The asset's name."),
    ),
)

MOVES = Table(
    "moves",
    "One row for each offer, bid and pass, in order of arrival.",
    ("trial", "seq"),
    (
        _TRIAL,
        _ROUND,
        Column("seat", "integer", "The seat that posted the move."),
        Column("owner", "integer", "The seat whose cell it is. Empty for a pass."),
        Column("actor", "string", "human or agent."),
        Column("kind", "string", "bid (enters the award), offer (on a split line) or pass."),
        Column("task", "integer", "The task. Empty for a pass in the reverse direction."),
        Column("asset", "integer", "The asset. Empty for a pass in the forward direction."),
        Column("amount", "number", "The amount. Empty for a pass."),
        Column("price", "number", "The prize's price when the move was made."),
        Column("best_profit", "number", "For an offer: the profit of the offered cell."),
        Column("second_profit", "number", "For an offer of two cells: the other's profit."),
        Column(
            "cause",
            "string",
            "choice: made by the seat's own occupant. absence: by an agent for an absent person. "
            "deadline: made for a person whose time ran out.",
        ),
        Column("seq", "integer", "The move's number in the trial's log."),
        Column("at", "datetime", "When the server took the move, in UTC."),
        Column("browser_ms", "integer", "Milliseconds from showing the line to sending the move."),
    ),
)

ROUNDS = Table(
    "rounds",
    "One row for each round, as things stood after its award.",
    ("trial", "round"),
    (
        _TRIAL,
        _ROUND,
        Column("value", "number", "The total benefit held."),
        Column("dual_bound", "number", "Each bidder's best profit plus all prices."),
        Column("assigned", "integer", "Bidders that hold a prize."),
    ),
)


def factor_column(factor: str) -> str:
    return "factor_" + re.sub(r"\W", "_", factor)


def tables(factors: tuple[str, ...]) -> tuple[Table, ...]:
    levels = (Column(factor_column(f), "string", f"The level of the factor {f}.") for f in factors)
    trials = Table("trials", "One row for each trial.", ("trial",), (*_TRIALS, *levels))
    return trials, CELLS, MOVES, ROUNDS
