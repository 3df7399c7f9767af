"""A test that an agent plays legally in every kind of seat and game."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import reduce
from itertools import product
from random import Random
from typing import Any

from auction_core.agents.base import Agent, as_sent, ask
from auction_core.game.commands import Answer, Move, Play, RefusalError, Start
from auction_core.game.rules import decide
from auction_core.game.setup import Settings, Setup
from auction_core.game.transitions import apply, initial
from auction_core.game.view import observe
from auction_core.problem import Problem
from auction_core.structures import Kind, Organisation

_KINDS: tuple[Kind, ...] = (
    "centralized",
    "horizontal",
    "vertical",
    "block-diagonal",
    "checkerboard",
)
_RULES: tuple[dict[str, Any], ...] = (
    {"probe_every": 1, "opening_probes": 2},
    {"network": "line", "epsilon": Decimal("0.25")},
    {"timing": "continuous", "max_raise": Decimal(5)},
    {"offers_carry": "bid", "offers_seen_by": "coordinator"},
    {"offers_carry": "best", "finish": "consensus"},
)


def check_agent(make: Callable[[], Agent]) -> int:
    """Put the agent in every seat of many small games, and return how many moves it made.

    Raises `AssertionError` at the first crash or illegal move, and if a game played again with
    the same `rng` goes differently.
    """
    moves = 0
    for name, setup in _games():
        played = list(_play(make, setup, name))
        if played != list(_play(make, setup, name)):
            raise AssertionError(
                f"In {name}, it moved differently the second time. Take all chance from rng."
            )
        moves += len(played)
    return moves


def _games() -> Iterator[tuple[str, Setup]]:
    rng = Random(1)
    for kind, rules, (tasks, assets) in product(_KINDS, _RULES, [(4, 4), (3, 5), (4, 3)]):
        # Some benefits are negative and some pairs forbidden, but never on the diagonal.
        rows = [
            [rng.randint(-20, 80) if i == j or rng.random() < 0.75 else None for j in range(assets)]
            for i in range(tasks)
        ]
        structure, settings = (
            Organisation(kind, 2).structure(tasks, assets),
            Settings(round_limit=15, **rules),
        )
        name = f"a {kind} {tasks}×{assets} game with " + " and ".join(
            f"{k} = {v}" for k, v in rules.items()
        )
        yield (
            name,
            Setup(problem=Problem.of(rows), structure=structure, settings=settings, seed=name),
        )


def _play(make: Callable[[], Agent], setup: Setup, name: str) -> Iterator[Move | Answer]:
    agents, state = {seat: make() for seat in setup.structure.seats}, initial(setup)
    state = reduce(apply, decide(state, Start()), state)
    while state.open_lines:
        view = observe(state, seat := state.open_lines[0][0])
        turn = next(iter(view.turns), None)
        asked = f"on the line of bidder {turn.bidder}" if turn else f"in a {state.phase}"
        where = f"In {name}, in seat {seat}, round {state.round}, {asked}"
        try:
            move = as_sent(ask(agents[seat], view, turn, setup.seed))
        except Exception as error:
            raise AssertionError(f"{where}, it crashed.") from error
        try:
            state = reduce(apply, decide(state, Play(seat, state.round, move)), state)
        except RefusalError as refusal:
            raise AssertionError(f"{where}, it played {move}. {refusal.reason}") from None
        yield move
