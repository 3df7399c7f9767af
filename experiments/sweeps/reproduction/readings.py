"""What the paper leaves open: one main reading of it, and others to see how much that matters."""

from msgspec import Struct


class Reading(Struct, frozen=True):
    name: str
    top_benefit: int = 1000
    scaling: bool = False
    """The paper mentions no ε-scaling, only that ε below 1/n gives the optimum."""
    in_step: bool = True
    """Whether equations 4 and 5 wait for the slowest seat in each round, or once for the run."""


MAIN = Reading("main")
READINGS = (
    MAIN,
    Reading("no waiting", in_step=False),
    Reading("ε-scaling", scaling=True),
    Reading("benefits to 100", top_benefit=100),
)

ASSUMPTIONS = (
    "The paper gives neither its benefits nor its ε. The main reading assumes whole numbers drawn "
    "evenly from 1 to 1,000, and a fixed ε just below 1/n. Every round waits for its slowest seat.",
    "Three other readings of Case 1 each change one thing. In “no waiting”, equations 4 and 5 "
    "take the highest total of any seat over the whole run. In “ε-scaling”, ε starts large. In "
    "“benefits to 100”, benefits are in the range of the paper's 5×5 example.",
    "The vertical structure bids in reverse, and the others forward. A speedup is the ratio of "
    "mean delays, against the centralized auction in the same direction on the same matrices.",
)
