"""Trials for tests: the paper's, and random ones."""

from decimal import Decimal

from hypothesis import assume
from hypothesis import strategies as st

from auction_core.agents.seating import agent_moves
from auction_core.errors import InfeasibleError
from auction_core.game import commands as c
from auction_core.game.commands import Play, Start
from auction_core.game.rules import decide
from auction_core.game.setup import Settings, Setup
from auction_core.game.transitions import apply, initial
from auction_core.optimum import find_optimum
from auction_core.problem import PAPER_EPSILON, PAPER_EXAMPLE, Problem
from auction_core.structures import Organisation


def make_setup(kind="horizontal", dms=5, *, rows=None, direction=None, settings=None, **rest):
    problem = Problem.of(rows) if rows else PAPER_EXAMPLE
    return Setup(
        problem=problem,
        structure=Organisation(kind, dms, direction).structure(*problem.shape),
        settings=Settings(**{"epsilon": PAPER_EPSILON, **(settings or {})}),
        **rest,
    )


def step(state, *commands):
    for command in commands:
        for event in decide(state, command):
            state = apply(state, event)
    return state


def started(*args, **options):
    return step(initial(make_setup(*args, **options)), Start())


def play(state, seat, move, **options):
    return step(state, Play(seat, state.round, move, "human", **options))


@st.composite
def problems(draw, most=5, benefits=None, forbidden=True):
    tasks, assets = draw(st.integers(1, most)), draw(st.integers(1, most))
    cell = st.integers(-9, 20) if benefits is None else benefits
    if forbidden and draw(st.booleans()):
        cell = st.one_of(cell, cell, st.none())
    row = st.lists(cell, min_size=assets, max_size=assets)
    problem = Problem.of(draw(st.lists(row, min_size=tasks, max_size=tasks)))
    try:
        find_optimum(problem)
    except InfeasibleError:
        assume(False)
    return problem


@st.composite
def structures(draw, tasks, assets):
    direction = draw(st.sampled_from(["forward", "reverse"])) if tasks == assets else None
    kind = draw(
        st.sampled_from(
            ["custom", "custom", "horizontal", "vertical", "block-diagonal", "checkerboard"]
        )
    )
    if kind != "custom":
        dms = draw(st.integers(1, min(tasks, assets)))
        return Organisation(kind, dms, direction).structure(tasks, assets)
    raw = [[draw(st.integers(1, 4)) for _ in range(assets)] for _ in range(tasks)]
    used = sorted({seat for row in raw for seat in row})
    seat_map = tuple(tuple(used.index(seat) + 1 for seat in row) for row in raw)
    return Organisation(kind, None, direction, seat_map=seat_map).structure(tasks, assets)


@st.composite
def setups(draw, **options):
    problem = draw(problems(**options))
    settings = Settings(
        epsilon=draw(st.sampled_from([Decimal("0.15"), Decimal(1), Decimal("2.5")])),
        round_limit=5000,
        aid=draw(st.sampled_from(["none", "profits", "suggest"])),
        offers_seen_by=draw(st.sampled_from(["everyone", "coordinator"])),
    )
    return Setup(problem=problem, structure=draw(structures(*problem.shape)), settings=settings)


def random_command(state, rng):
    seat, line = rng.choice(state.open_lines or [(1, 1)])
    number, amount = rng.randint(0, 5), Decimal(rng.randint(0, 60))
    moves = [c.Bid(line, number, amount), c.Offer(line, (number,)), c.Pass(line)]
    moves += [c.Guess(number), c.Vote(number), c.Ready()]
    others = [c.Start(), c.Join(seat, "a"), c.Leave(seat, "a"), c.Cover(seat), c.Resume()]
    others += [c.Pause(), c.Hurry(state.round, state.phase), c.Say(seat, "Hello", str(number))]
    others += [c.Wake(seat, number), c.BringChange(state.stage.number, "experimenter")]
    if not state.open_lines or rng.random() < 0.2:
        return c.Resume() if state.paused else rng.choice(others)
    move = next(agent_moves(state, seat)) if rng.random() < 0.5 else rng.choice(moves)
    return c.Play(seat, state.round - (rng.random() < 0.1), move)
