"""A study's factors, as the analysis needs them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from experiments.export.columns import factor_column

TEAM = ["session", "team"]
"""The columns that name a team."""
MOST_PAIRED = 8
"""The most levels for which all pairs are compared. With more, no test survives correction."""


@dataclass(frozen=True)
class Factors:
    levels: Mapping[str, Sequence[str]]
    """The levels of each factor, in the study's order. The first level is the reference."""
    within: Sequence[str]

    def columns(self, within: bool) -> list[str]:
        return [factor_column(f) for f in self.levels if (f in self.within) == within]


class LevelPair(NamedTuple):
    """Two levels of a factor. Their difference is `level` less `reference`."""

    factor: str
    level: str
    reference: str
