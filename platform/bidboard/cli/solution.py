"""What `bidboard solve` works out, and how it reads."""

from decimal import Decimal
from typing import Annotated

from msgspec import Struct
from msgspec.structs import replace
from pydantic import BaseModel, ValidationError

from auction_core.amounts import SMALLEST, exact_epsilon, places
from auction_core.errors import InputError, SettingError
from auction_core.game.blackboard import PostedBid
from auction_core.game.headless import play_out
from auction_core.game.setup import Settings, Setup
from auction_core.optimum import find_optimum
from auction_core.problem import Pair, Problem
from auction_core.structures import Direction, Kind, Organisation
from bidboard.cli.output import remark
from experiments.studies.complaints import first_complaint
from experiments.studies.values import Amount, Keyword, OneOrTwo, keyword

ROUND_LIMIT = 20_000


class AuctionOptions(BaseModel):
    structure: Annotated[Kind, Keyword]
    dms: OneOrTwo | None
    direction: Annotated[Direction | None, Keyword]
    epsilon: Amount | None
    trace: bool


class TracedBid(Struct):
    task: int
    asset: int
    bid: Decimal


class Solution(Struct, omit_defaults=True):
    value: Decimal
    assignment: list[Pair]
    rounds: int | None = None
    prices: list[Decimal] | None = None
    trace: list[list[TracedBid]] | None = None


def auction_options(
    structure: str | None, dms: str | None, direction: str | None, epsilon: str | None, trace: bool
) -> AuctionOptions | None:
    given = {"dms": dms, "direction": direction, "epsilon": epsilon, "trace": trace}
    if structure is None:
        if stray := next((name for name, value in given.items() if value), None):
            raise InputError(f"--{stray} is for the auction. Add --structure, such as centralized.")
        return None
    if keyword(structure) == "custom":
        raise InputError("--structure custom needs a seat map. Give one in a study file instead.")
    try:
        return AuctionOptions.model_validate({"structure": structure, **given})
    except ValidationError as error:
        raise InputError(f"--{first_complaint(error, AuctionOptions)}") from None


def solve_problem(problem: Problem, minimize: bool, options: AuctionOptions | None) -> Solution:
    negated = tuple(tuple(b and -b for b in row) for row in problem.benefits)
    played = replace(problem, benefits=negated) if minimize else problem
    if options is None:
        pairs = list(find_optimum(played).pairs)
        return Solution(problem.value(pairs), pairs)
    organisation = Organisation(options.structure, options.dms, options.direction)
    try:
        structure = organisation.structure(*problem.shape)
    except SettingError as error:
        raise InputError(f"--{error}") from None
    remark(filter(None, [organisation.remark(*problem.shape)]))
    grain = max(places(b) for row in problem.benefits for b in row if b is not None)
    epsilon = options.epsilon or max(exact_epsilon(min(problem.shape)) / 10**grain, SMALLEST)
    settings = Settings(
        epsilon=epsilon, max_raise=max(epsilon, Settings().max_raise), round_limit=ROUND_LIMIT
    )
    end = play_out(Setup(problem=played, structure=structure, settings=settings))
    if end.ending != "complete":
        raise InputError(
            f"The auction is in a price war after {end.round} rounds. Raise --epsilon."
        )
    trace = [
        [
            TracedBid(*structure.pair(post.bidder, post.prize), post.amount)
            for post in past.posts
            if isinstance(post, PostedBid)
        ]
        for past in end.history
    ]
    prices = list(end.prices.values())
    return Solution(
        problem.value(end.pairs), end.pairs, end.round, prices, trace if options.trace else None
    )


def describe(solution: Solution, problem: Problem) -> str:
    def names(task: int, asset: int) -> str:
        return f"{problem.tasks[task - 1]} - {problem.assets[asset - 1]}"

    lines = []
    for number, bids in enumerate(solution.trace or [], 1):
        lines += [f"Round {number}", *(f"  {names(b.task, b.asset)}: bid {b.bid}" for b in bids)]
    lines += [f"{names(*pair)}: {problem.benefit(*pair)}" for pair in solution.assignment]
    if solution.prices:
        lines += [f"Prices: {', '.join(map(str, solution.prices))}", f"Rounds: {solution.rounds}"]
    return "\n".join([*lines, f"Value: {solution.value}"])
