"""The paper's auctions on full-size matrices, in every structure, with exact counts."""

from auction_core.solver.distributed.auction import Auction, run_auction
from auction_core.solver.distributed.counts import Counts, SeatCount
from auction_core.solver.distributed.limits import BID_LIMIT, ROUND_LIMIT, TRACE_LIMIT

__all__ = [
    "BID_LIMIT",
    "ROUND_LIMIT",
    "TRACE_LIMIT",
    "Auction",
    "Counts",
    "SeatCount",
    "run_auction",
]
