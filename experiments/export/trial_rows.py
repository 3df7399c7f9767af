"""The rows that one trial's log gives to each table."""

from collections.abc import Callable, Iterator
from datetime import datetime

from msgspec.structs import asdict

from auction_core.game import events
from auction_core.game.advice import suggested_option
from auction_core.game.board import PostedOffer, PostedPass
from auction_core.game.commands import Bid
from auction_core.game.stage import total_optimum
from auction_core.game.state import State
from auction_core.game.turns import turn_on
from experiments.eventlog.logs import TrialLog
from experiments.eventlog.session_state import TeamPlan
from experiments.export import stage_tables
from experiments.export.columns import NamedRow, factor_column
from experiments.studies.pay import as_decimal


def _trial(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    end, scheduled = log.states[-1], log.scheduled
    setup, structure = end.setup, end.setup.structure

    def first(kind: type) -> datetime | None:
        return next((entry.at for entry in log.entries if isinstance(entry.event, kind)), None)

    yield {
        "session": log.entries[0].session,
        "team": scheduled.team,
        "number": scheduled.number,
        "practice": int(scheduled.practice),
        "treatment": scheduled.treatment,
        "block": scheduled.block,
        "structure": structure.kind,
        "direction": structure.direction,
        "tasks": len(setup.problem.tasks),
        "assets": len(setup.problem.assets),
        "dms": structure.dms,
        "people": len(setup.people),
        "epsilon": setup.settings.epsilon,
        "network": end.parts.board.name(log.states[0].stage),
        "timing": setup.settings.timing,
        "aid": setup.settings.aid,
        "status": end.ending or ("waiting" if end.phase == "waiting" else "running"),
        "value": end.total_value if end.ending else None,
        "optimum": total_optimum(setup),
        "rounds": end.rounds_played,
        "started_at": first(events.RoundOpened),
        "ended_at": first(events.TrialEnded),
        **{factor_column(factor): level for factor, level in scheduled.levels.items()},
    }


def _cells(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    first = log.states[-1].results[0]
    problem, held = first.stage.problem, set(first.pairs)
    for task, seats in enumerate(first.stage.structure.seat_map, 1):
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


def _moves(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for before, (entry, state) in zip([log.states[0], *log.states], log.steps(), strict=False):
        if not isinstance(moved := entry.event, events.Moved):
            continue
        structure, post = state.structure, moved.post
        bidder, prize = ("task", "asset") if structure.direction == "forward" else ("asset", "task")
        row: NamedRow = {
            "round": state.round,
            "seat": post.seat,
            "actor": moved.actor,
            "kind": "pass",
            bidder: post.bidder,
            "cause": moved.cause,
            "seq": entry.seq,
            "at": entry.at,
            "participant": team.participant_in(log.scheduled, post.seat),
            "browser_ms": moved.response_ms,
            "fallback": moved.fallback,
            "stage": state.stage.number,
            "player": before.player_of(moved),
            **_advice(before, moved),
        }
        if not isinstance(post, PostedPass):
            row |= {
                "kind": "bid",
                "owner": structure.owner(post.bidder, post.prize),
                prize: post.prize,
                "amount": post.amount,
                "price": state.known_to(post.seat).prices[post.prize],
            }
        if isinstance(post, PostedOffer):
            row |= {"kind": "offer", "price": post.price}
            row |= {"best_profit": post.best, "second_profit": post.second}
        yield row


def _advice(before: State, moved: events.Moved) -> NamedRow:
    if not moved.suggested:
        return {}
    turn = turn_on(before.as_seen_in(moved.round), moved.seat, moved.post.bidder)
    option = suggested_option(turn, moved.suggested)
    return {
        "suggested": option.prize if option else None,
        "suggested_amount": moved.suggested.amount if isinstance(moved.suggested, Bid) else None,
        "advice_right": int(not option or option.profit == turn.ranked()[0].profit),
    }


def _model_calls(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for entry in log.entries:
        if isinstance(entry.event, events.ModelCalled):
            yield asdict(entry.event.call) | {"seq": entry.seq, "at": entry.at}


def _rounds(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for entry, state in log.steps():
        if isinstance(entry.event, events.Awarded):
            yield {
                "round": state.round,
                "value": state.value,
                "dual_bound": state.dual_bound,
                "assigned": len(state.holders),
                "awareness": round(state.agreement, 6),
                "stage": state.stage.number,
            }


def _chat(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for entry, state in log.steps():
        if isinstance(said := entry.event, events.Said):
            yield {
                "round": said.round,
                "seat": said.seat,
                "participant": team.participant_in(log.scheduled, said.seat),
                "text": said.text,
                "writer": state.writer_in(said.seat),
                "seq": entry.seq,
                "at": entry.at,
            }


def _probes(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for entry, guessed, probe, actual, _ in log.guesses():
        yield {
            "round": guessed.round,
            "seat": guessed.seat,
            "participant": team.participant_in(log.scheduled, guessed.seat),
            "actor": guessed.actor,
            "cause": guessed.cause,
            "fallback": guessed.fallback,
            "about": probe.about,
            "target": probe.seat,
            "bidder": probe.bidder,
            "options": len(probe.prizes),
            "guess": guessed.prize,
            "actual": actual,
            "correct": int(guessed.prize == actual) if guessed.prize and actual else None,
            "seq": entry.seq,
            "at": entry.at,
        }


def _votes(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    for entry in log.entries:
        if isinstance(voted := entry.event, events.Voted):
            participant = team.participant_in(log.scheduled, voted.seat)
            yield asdict(voted) | {"participant": participant, "seq": entry.seq, "at": entry.at}


def _earnings(log: TrialLog, team: TeamPlan) -> Iterator[NamedRow]:
    if not (team.members and (outcome := log.outcome) and outcome.started):
        return
    terms = log.scheduled.terms
    for seat in outcome.attended:
        if participant := team.participant_in(log.scheduled, seat):
            yield {
                "participant": participant,
                "seat": seat,
                "team_value": outcome.value,
                "own_benefit": as_decimal(outcome.own_benefit(seat, terms.own)),
                "points": as_decimal(outcome.points(seat, terms)),
                "earned": as_decimal(outcome.earnings(seat, terms)),
                "idle": int(seat in outcome.idlers),
            }


TRIAL_ROWS: dict[str, Callable[[TrialLog, TeamPlan], Iterator[NamedRow]]] = {
    "trials": _trial,
    "cells": _cells,
    "moves": _moves,
    "rounds": _rounds,
    "chat": _chat,
    "probes": _probes,
    "votes": _votes,
    "earnings": _earnings,
    "model_calls": _model_calls,
    "stages": stage_tables.stage_rows,
    "stage_cells": stage_tables.stage_cell_rows,
    "holdings": stage_tables.holding_rows,
    "profiles": stage_tables.profile_rows,
}
