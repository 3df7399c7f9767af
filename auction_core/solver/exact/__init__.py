"""The fast exact solver: an ε-scaling auction, finished by shortest augmenting paths."""

from auction_core.solver.exact.solving import Optimal, linear_sum_assignment, solve_exact

__all__ = ["Optimal", "linear_sum_assignment", "solve_exact"]
