"""A measure's value, which is a number or a reason why the log cannot give one."""

from collections.abc import Collection
from statistics import fmean
from typing import NamedTuple


class Missing(NamedTuple):
    reason: str


Value = float | Missing
Measures = dict[str, Value]


def mean_of(numbers: Collection[float], reason: str) -> Value:
    return fmean(numbers) if numbers else Missing(reason)


def difference(one: Value, other: Value) -> Value:
    if isinstance(one, Missing):
        return one
    return other if isinstance(other, Missing) else one - other
