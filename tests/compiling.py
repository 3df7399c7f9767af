"""Fills Numba's cache before the tests, so that their processes need not each compile.

A worker has the lowest priority, and would take minutes over it beside the other tests.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np

from auction_core import linear_sum_assignment
from auction_core.solver.distributed import run_auction
from auction_core.structures import Organisation


def compile_large():
    linear_sum_assignment(np.ones((1, 200)))


def compile_small():
    linear_sum_assignment(np.ones((1, 1)))
    assert run_auction(np.eye(4), Organisation("horizontal", 2)).counts.messages


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for done in [pool.submit(compile_large), pool.submit(compile_small)]:
            done.result()
