"""The rows that one trial's log gives to each table."""

import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from auction_core.game import events
from auction_core.game.blackboard import PostedOffer, PostedPass
from auction_core.optimum import find_optimum
from experiments.records.columns import Table, factor_column
from experiments.records.logs import TrialLog

Row = dict[str, int | str | Decimal | datetime | None]

# Teams share matrices, so the same few come up again and again.
_optimum = lru_cache(maxsize=256)(find_optimum)
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def table_rows(table: Table, log: TrialLog) -> Iterator[list[str]]:
    """The rows as CSV fields."""
    source = {"trials": _trial, "cells": _cells, "moves": _moves, "rounds": _rounds}[table.name]
    names = [column.name for column in table.columns]
    for row in source(log):
        row["trial"] = log.scheduled.trial
        yield [csv_field(row.get(name)) for name in names]


def csv_field(value: int | str | Decimal | datetime | None) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        # An apostrophe stops a spreadsheet from running someone's text as a formula.
        return f"'{value}" if _FORMULA.match(value) else value
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return str(value)


def _trial(log: TrialLog) -> Iterator[Row]:
    end, scheduled = log.states[-1], log.scheduled
    setup, structure = end.setup, end.setup.structure

    def first(kind: type) -> datetime | None:
        return next((entry.at for entry in log.entries if isinstance(entry.event, kind)), None)

    yield {
        "session": log.entries[0].session,
        "team": scheduled.team,
        "number": scheduled.number,
        "treatment": scheduled.treatment,
        "structure": structure.kind,
        "direction": structure.direction,
        "tasks": len(setup.problem.tasks),
        "assets": len(setup.problem.assets),
        "dms": structure.dms,
        "people": len(setup.people),
        "epsilon": setup.settings.epsilon,
        "aid": setup.settings.aid,
        "status": end.ending or ("waiting" if end.phase == "waiting" else "running"),
        "value": end.value if end.ending else None,
        "optimum": _optimum(setup.problem).value,
        "rounds": len(end.history),
        "started_at": first(events.RoundOpened),
        "ended_at": first(events.TrialEnded),
        **{factor_column(factor): level for factor, level in scheduled.levels.items()},
    }


def _cells(log: TrialLog) -> Iterator[Row]:
    end = log.states[-1]
    problem, held = end.setup.problem, set(end.pairs)
    for task, seats in enumerate(end.setup.structure.seat_map, 1):
        for asset, seat in enumerate(seats, 1):
            yield {
                "task": task,
                "asset": asset,
                "benefit": problem.benefit(task, asset),
                "seat": seat,
                "held": int((task, asset) in held),
                "task_name": problem.tasks[task - 1],
                "asset_name": problem.assets[asset - 1],
            }


def _moves(log: TrialLog) -> Iterator[Row]:
    for entry, state in log.steps():
        if not isinstance(moved := entry.event, events.Moved):
            continue
        structure, post = state.setup.structure, moved.post
        bidder, prize = ("task", "asset") if structure.direction == "forward" else ("asset", "task")
        row: Row = {
            "round": moved.round,
            "seat": post.seat,
            "actor": moved.actor,
            "kind": "pass",
            bidder: post.bidder,
            "cause": moved.cause,
            "seq": entry.seq,
            "at": entry.at,
            "browser_ms": moved.response_ms,
        }
        if not isinstance(post, PostedPass):
            row |= {
                "kind": "bid",
                "owner": structure.owner(post.bidder, post.prize),
                prize: post.prize,
                "amount": post.amount,
                "price": state.prices[post.prize],
            }
        if isinstance(post, PostedOffer):
            row |= {"kind": "offer", "best_profit": post.best, "second_profit": post.second}
        yield row


def _rounds(log: TrialLog) -> Iterator[Row]:
    for entry, state in log.steps():
        if isinstance(entry.event, events.Awarded):
            yield {
                "round": state.round,
                "value": state.value,
                "dual_bound": state.dual_bound,
                "assigned": len(state.holders),
            }
