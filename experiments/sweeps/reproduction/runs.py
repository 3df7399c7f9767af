"""One Monte Carlo run: a matrix of each size, counted for every organisation."""

import numpy as np

from auction_core.amounts import exact_epsilon
from auction_core.solver.distributed import BID_LIMIT, Auction, run_auction
from auction_core.solver.distributed.seating import Integers
from auction_core.solver.exact import solve_exact
from auction_core.structures import Direction, Organisation
from experiments.sweeps.outcomes import AuctionOutcome
from experiments.sweeps.reproduction import paper
from experiments.sweeps.reproduction.readings import MAIN, READINGS, Reading
from experiments.sweeps.reproduction.results import DelaySample, Run

_DIRECTIONS: tuple[Direction, ...] = ("forward", "reverse")


def monte_carlo_run(seed: int, run: int) -> Run:
    sizes = sorted({*paper.CASE_2_SIZES, *paper.CASE_3_SIZES})
    samples = [_sample(seed, run, MAIN, size) for size in sizes]
    samples += [_sample(seed, run, other, paper.CASE_1_SIZE) for other in READINGS[1:]]
    case_1 = samples[sizes.index(paper.CASE_1_SIZE)]
    return Run(samples, _agrees(seed, run, case_1))


def _sample(seed: int, run: int, reading: Reading, size: int) -> DelaySample:
    """Count one matrix in every organisation. Bids depend only on the direction, so play twice."""
    values = _matrix(seed, run, reading, size)
    organisations = [Organisation("centralized", None, direction) for direction in _DIRECTIONS]
    auctions = {each.direction: _play(values, each, reading) for each in organisations}
    organisations += [Organisation(kind, dms) for kind in paper.STRUCTURES for dms in paper.DMS]
    outcomes = [
        AuctionOutcome.of(
            run, auctions[each.direction_on(size, size)], each, in_step=reading.in_step
        )
        for each in organisations
    ]
    return DelaySample(reading.name, size, outcomes)


def _agrees(seed: int, run: int, sample: DelaySample) -> bool:
    """Whether playing each structure really gives the derived counts and the optimum."""
    values = _matrix(seed, run, MAIN, sample.size)
    optimum = solve_exact(values, maximize=True).value
    organisations = (Organisation(kind, paper.CASE_2_DMS) for kind in paper.STRUCTURES)
    played = (AuctionOutcome.of(run, _play(values, each, MAIN), each) for each in organisations)
    return all(outcome in sample.outcomes and outcome.value == optimum for outcome in played)


def _matrix(seed: int, run: int, reading: Reading, size: int) -> Integers:
    random = np.random.default_rng([seed, run, size])
    return random.integers(1, reading.top_benefit, (size, size), np.int64, endpoint=True)


def _play(values: Integers, organisation: Organisation, reading: Reading) -> Auction:
    epsilon = None if reading.scaling else exact_epsilon(len(values))
    # Price wars are part of what is measured here, so only the limit on bids applies.
    return run_auction(values, organisation, epsilon=epsilon, round_limit=BID_LIMIT)
