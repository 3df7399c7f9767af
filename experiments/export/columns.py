"""The export's tables and their columns.

This is a stored format. Add a column at the end of its table, and rename nothing.
"""

import re
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal

NamedRow = dict[str, int | float | str | Decimal | datetime | None]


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
    in_every_export: bool = True
    """It is False for a table that exports of earlier versions do not have."""

    @property
    def file(self) -> str:
        return f"{self.name}.csv"


TRIAL = Column("trial", "integer", "The trial, unique within this folder.")
_ROUND = Column("round", "integer", "The round, from 1.")
STAGE = Column("stage", "integer", "The stage of the trial, from 1. Each change begins a new one.")
TASK = Column("task", "integer", "The task: a row of the matrix, from 1.")
ASSET = Column("asset", "integer", "The asset: a column of the matrix, from 1.")

_PARTICIPANT = Column("participant", "integer", "The participant, from 1 within the session.")
_TEAM = Column("team", "integer", "The team, from 1 within the session.")
_AT = Column("at", "datetime", "When the server took it, in UTC.")
_SEQ = Column("seq", "integer", "The event's number in its log.")
_HOLDER = Column("participant", "integer", "The person whose seat it was. Empty for an agent's.")
_ACTOR = Column("actor", "string", "human or agent.")
_CAUSE = Column(
    "cause",
    "string",
    "choice: made by the seat's own occupant. absence: by an agent for an absent person. "
    "deadline: made for a person whose time ran out.",
)

_FALLBACK = Column(
    "fallback",
    "string",
    "Empty, unless an agent failed and a fallback move was played for it: error, illegal, "
    "late, or budget if a model had no tokens left.",
)

_TRIALS = (
    TRIAL,
    Column("session", "string", "The session's code."),
    _TEAM,
    Column("number", "integer", "The trial's place among the team's trials, from 1."),
    Column("practice", "integer", "1 for a practice trial, which is not paid or analysed."),
    Column("treatment", "string", "The factors' levels, or 'default' in a study without factors."),
    Column("structure", "string", "Who sees what."),
    Column("direction", "string", "forward if tasks bid for assets, reverse if assets bid."),
    Column("tasks", "integer", "Rows of the matrix."),
    Column("assets", "integer", "Columns of the matrix."),
    Column("dms", "integer", "Decision makers, not counting the coordinator."),
    Column("people", "integer", "Seats meant for people."),
    Column("epsilon", "number", "The minimum raise."),
    Column("network", "string", "blackboard, a network's shape, or its edges as in 1-2 2-3."),
    Column("timing", "string", "rounds, or continuous: then each bid makes a round of its own."),
    Column("aid", "string", "The help that people got: none, profits or suggest."),
    Column(
        "status",
        "string",
        "How the trial ended: complete, round_limit, time_limit, stalled (three rounds without a "
        "bid) or stopped (by the experimenter). If it had not ended: waiting or running.",
    ),
    Column(
        "value",
        "number",
        "The total benefit held, summed over the stages. Empty if the trial had not ended.",
    ),
    Column(
        "optimum", "number", "The greatest total benefit of an assignment, summed over the stages."
    ),
    Column("rounds", "integer", "Rounds played to their award."),
    Column("started_at", "datetime", "When round 1 opened, in UTC."),
    Column("ended_at", "datetime", "When the trial ended, in UTC."),
)
_BLOCK = Column(
    "block",
    "integer",
    "One team of each between-team treatment makes a block. Blocks are counted on from the "
    "study's earlier sessions. Empty for a session that version 0.1 launched.",
)

CELLS = Table(
    "cells",
    "One row for each cell of each trial's matrix, in its first stage.",
    ("trial", "task", "asset"),
    (
        TRIAL,
        TASK,
        ASSET,
        Column("benefit", "number", "The cell's benefit. Empty for a forbidden pair."),
        Column("seat", "integer", "The seat that sees the cell."),
        Column("held", "integer", "1 if the pair is in the stage's last assignment, else 0."),
        Column("task_name", "string", "The task's name."),
        Column("asset_name", "string", "The asset's name."),
    ),
)

MOVES = Table(
    "moves",
    "One row for each offer, bid and pass, in order of arrival.",
    ("trial", "seq"),
    (
        TRIAL,
        _ROUND,
        Column("seat", "integer", "The seat that posted the move."),
        Column("owner", "integer", "The seat whose cell it is. Empty for a pass."),
        _ACTOR,
        Column("kind", "string", "bid (enters the award), offer (on a split line) or pass."),
        Column("task", "integer", "The task. Empty for a pass in the reverse direction."),
        Column("asset", "integer", "The asset. Empty for a pass in the forward direction."),
        Column("amount", "number", "The amount. Empty for a pass."),
        Column("price", "number", "The prize's price, as the seat knew it."),
        Column(
            "best_profit",
            "number",
            "For an offer: the profit of the offered cell, if it carried that.",
        ),
        Column("second_profit", "number", "For an offer of two cells: the other's profit."),
        _CAUSE,
        _SEQ,
        _AT,
        _HOLDER,
        Column("browser_ms", "integer", "Milliseconds from showing the line to sending the move."),
        _FALLBACK,
        STAGE,
        Column("player", "string", "human, model or agent. A model's fallback is an agent's move."),
        Column(
            "suggested",
            "integer",
            "With advice_accuracy: the asset, or in reverse the task, that the board suggested.",
        ),
        Column("suggested_amount", "number", "The amount that it suggested for a bid."),
        Column("advice_right", "integer", "1 if no other cell had a higher profit, else 0."),
    ),
)

ROUNDS = Table(
    "rounds",
    "One row for each round, as things stood after its award.",
    ("trial", "round"),
    (
        TRIAL,
        _ROUND,
        Column("value", "number", "The total benefit held."),
        Column(
            "dual_bound",
            "number",
            "Each bidder's best profit plus all prices. Empty with packages.",
        ),
        Column("assigned", "integer", "Prizes that are held."),
        Column("awareness", "number", "How far the seats' copies agree. 1 on a blackboard."),
        STAGE,
    ),
)

CHAT = Table(
    "chat",
    "One row for each chat message.",
    ("trial", "seq"),
    (
        TRIAL,
        _ROUND,
        Column("seat", "integer", "The seat that sent it."),
        _HOLDER,
        Column("text", "string", "The message. Empty if it has been erased."),
        _SEQ,
        _AT,
        Column("writer", "string", "human, scripted, model, or agent for an outside agent."),
    ),
)

MODEL_CALLS = Table(
    "model_calls",
    "One row for each call to a language model.",
    ("trial", "seq"),
    (
        TRIAL,
        Column("seat", "integer", "The seat that the model was asked for."),
        Column(
            "status",
            "string",
            "ok, or why the reply was not used: unreadable, illegal, empty, cut, refused, "
            "rate_limited, timeout, unreachable, rejected or server_error.",
        ),
        _ROUND,
        Column("purpose", "string", "move, probe, review or chat."),
        Column("attempt", "integer", "1, or 2 for the retry."),
        Column("model", "string", "The model's name."),
        Column("prompt_version", "string", "That of our wording, and a hash of the study's own."),
        Column("prompt_tokens", "integer", "As the server counted them, or else an estimate."),
        Column("reply_tokens", "integer", "Likewise."),
        Column("seconds", "number", "How long the call took."),
        Column("prompt", "string", "What was sent. Empty if chat in the trial has been erased."),
        Column("reply", "string", "What came back. Likewise."),
        _SEQ,
        _AT,
    ),
    in_every_export=False,
)

PROBES = Table(
    "probes",
    "One row for each answer to a belief probe.",
    ("trial", "seq"),
    (
        TRIAL,
        Column("round", "integer", "The round after which the question was asked."),
        Column("seat", "integer", "The seat that was asked."),
        _HOLDER,
        _ACTOR,
        _CAUSE,
        Column("target", "integer", "The seat that it was asked about."),
        Column("bidder", "integer", "The target's task, or in reverse its asset."),
        Column("options", "integer", "How many answers there were."),
        Column("guess", "integer", "The asset, or in reverse the task. Empty for no answer."),
        Column(
            "actual", "integer", "What the target went for next. Empty if it passed or was absent."
        ),
        Column("correct", "integer", "1 or 0. Empty if either of the two is."),
        _SEQ,
        _AT,
        _FALLBACK,
        Column(
            "about",
            "string",
            "next: what the target would go for next. best: its best cell on that line, asked "
            "before the first bid, in round 0. Then actual is that cell.",
        ),
    ),
)

VOTES = Table(
    "votes",
    "One row for each seat's answer in a review, where teams finish by consensus.",
    ("trial", "seq"),
    (
        TRIAL,
        Column("round", "integer", "The round after which the assignment was reviewed."),
        Column("seat", "integer", "The seat that was asked."),
        _HOLDER,
        _ACTOR,
        _CAUSE,
        Column(
            "release", "integer", "The task, or in reverse the asset, to bid again. Empty to agree."
        ),
        _SEQ,
        _AT,
        _FALLBACK,
    ),
)

EARNINGS = Table(
    "earnings",
    "One row for each participant in each trial that they came to and that is over.",
    ("trial", "participant"),
    (
        TRIAL,
        _PARTICIPANT,
        Column("seat", "integer", "Their seat."),
        Column("team_value", "number", "The total benefit held."),
        Column("own_benefit", "number", "That of the seat's held cells, as the study counts it."),
        Column("points", "number", "The weighted mix of the two."),
        Column("earned", "number", "What the points are worth, before rounding. 0 in practice."),
        Column("idle", "integer", "1 if they made fewer than half of their seat's moves, else 0."),
    ),
)

PARTICIPANTS = Table(
    "participants",
    "One row for each person who consented. Recruiting ids are in the payments file alone.",
    ("participant",),
    (
        _PARTICIPANT,
        _TEAM,
        Column("actor", "string", "human, or agent if an outside agent took the link."),
        Column("desk", "string", "The label of their desk in a lab."),
        Column("status", "string", "preparing, waiting, seated, finished or released."),
        Column(
            "reason",
            "string",
            "Why they were released: quiz, attention, timeout, full, removed or ended.",
        ),
        Column(
            "role_changes",
            "integer",
            "How often the lobby gave them another role. They may have read the instructions "
            "for another treatment or seat.",
        ),
        Column("quiz_attempts", "integer", "Attempts at the quiz."),
        Column("trials", "integer", "Trials that they came to and that are over."),
        Column("fee", "number", "For showing up."),
        Column("bonus", "number", "Their earnings, rounded, and never below 0."),
        Column("pay", "number", "The fee and the bonus."),
        Column("currency", "string", "Of these three."),
        Column("erased", "integer", "1 if their personal data has been erased."),
        Column("arrived_at", "datetime", "When they consented, in UTC."),
    ),
)

QUIZ = Table(
    "quiz",
    "One row for each question of each attempt at the quiz.",
    ("seq", "question"),
    (
        _PARTICIPANT,
        Column("attempt", "integer", "From 1."),
        Column("question", "string", "The question's name."),
        Column("text", "string", "The question as it was asked."),
        Column("answer", "string", "The answer given."),
        Column("correct", "integer", "1 or 0."),
        _SEQ,
        _AT,
        Column("late", "integer", "1 if the attempt came when it could no longer count, else 0."),
    ),
)

SURVEYS = Table(
    "surveys",
    "One row for each question of each survey that was answered and has not been erased.",
    ("seq", "question"),
    (
        _PARTICIPANT,
        _TEAM,
        Column("trial", "integer", "The trial that it followed. Empty before play, or at the end."),
        Column("survey", "string", "The survey's name."),
        Column("question", "string", "The question's name."),
        Column("type", "string", "likert, slider, number, choice, multiple or text."),
        Column("scale", "string", "The scale that the item belongs to."),
        Column("answer", "string", "As it was given. Empty if the question was skipped."),
        Column("score", "integer", "For likert and slider: the number, turned round if reversed."),
        _SEQ,
        _AT,
        Column(
            "late",
            "integer",
            "1 if it was sent after the team had begun a later trial, or after the person had "
            "been sent home, else 0. Empty for answers that version 0.1 stored.",
        ),
        Column("number", "number", "For a number: its value."),
        Column("other", "string", "What was typed into the field for another answer."),
        Column("shown", "integer", "0 if an earlier answer kept it from being asked, else 1."),
        Column("position", "integer", "Where it stood on the page, if the order was random."),
        Column("order", "string", "The options' numbers as they stood, if their order was random."),
        Column("about_seat", "integer", "The teammate who was rated."),
        Column("about_participant", "integer", "The person in that seat. Empty for an agent."),
        Column("passed", "integer", "For an attention check: 1 or 0."),
    ),
)

INTERVENTIONS = Table(
    "interventions",
    "One row for each thing that an experimenter did.",
    ("seq",),
    (
        Column(
            "action",
            "string",
            "pause, resume, add_time, close_round, message, clear_message, end, form_teams, "
            "remove, let_back, erase or bring_change.",
        ),
        Column("by", "string", "The experimenter's account."),
        Column("team", "integer", "The team that it was meant for. Empty for everyone."),
        Column("participant", "integer", "The participant that it was meant for."),
        Column("seconds", "number", "The time added."),
        Column("text", "string", "The message. For form_teams: full, or all with agents."),
        _SEQ,
        _AT,
    ),
)


def factor_column(factor: str) -> str:
    return "factor_" + re.sub(r"\W", "_", factor)


def trials_table(factors: tuple[str, ...]) -> Table:
    levels = (Column(factor_column(f), "string", f"The level of the factor {f}.") for f in factors)
    return Table("trials", "One row for each trial.", ("trial",), (*_TRIALS, *levels, _BLOCK))
