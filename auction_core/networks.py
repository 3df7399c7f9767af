"""The networks that link the seats of a team that has no blackboard."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Literal

from auction_core.errors import SettingError

Shape = Literal["blackboard", "complete", "line", "ring", "star"]
Edges = tuple[tuple[int, int], ...]
Network = Shape | Edges


@lru_cache(maxsize=256)
def edges_of(network: Network, seats: int, hub: int) -> Edges:
    """Return a network's edges, each with its lower seat first. A star's centre is `hub`."""
    everyone = range(1, seats + 1)
    match network:
        case "blackboard" | "complete":
            given = list(combinations(everyone, 2))
        case "line" | "ring":
            given = [*pairwise(everyone), *[(seats, 1)] * (network == "ring")]
        case "star":
            given = [(hub, seat) for seat in everyone]
        case _:
            given = list(network)
    return tuple(sorted({(min(edge), max(edge)) for edge in given if edge[0] != edge[1]}))


@lru_cache(maxsize=256)
def neighbours(edges: Edges, seats: int) -> Mapping[int, frozenset[int]]:
    """Map each seat to the set of itself and the seats that it is linked to."""
    return {
        seat: frozenset({seat}.union(*(edge for edge in edges if seat in edge)))
        for seat in range(1, seats + 1)
    }


def check_connected(edges: Edges, seats: int) -> None:
    if stray := [seat for edge in edges for seat in edge if not 1 <= seat <= seats]:
        raise SettingError(
            "network", f"names seat {stray[0]}, but a team has {seats}. Use seats 1 to {seats}."
        )
    near, reached = neighbours(edges, seats), {1}
    while (further := set[int]().union(*(near[seat] for seat in reached))) != reached:
        reached = further
    if cut_off := sorted(near.keys() - reached):
        raise SettingError(
            "network",
            f"is disconnected: no news from seat 1 can reach seat {cut_off[0]}. "
            f"Add an edge, such as [1, {cut_off[0]}].",
        )
