"""How long an auction may run, and how much of it is traced."""

ROUND_LIMIT = 1_000_000
BID_LIMIT = 50_000_000
"""A price war among hundreds of bidders would fill the memory long before the round limit."""
TRACE_LIMIT = 200_000
"""A trace holds the first rounds, up to this many bids."""
