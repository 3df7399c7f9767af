"""The changes to a team: a lost seat, a new structure, a cut link and a failing agent."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import cast

from msgspec.structs import replace

from auction_core.errors import SettingError
from auction_core.game.changes import Change
from auction_core.game.setup import AgentSettings, Setup
from auction_core.game.variants import parts_for
from auction_core.missions.orders import ChangeOrder
from auction_core.networks import Edges, Network, check_connected, edges_of
from auction_core.structures import Organisation, Structure


@dataclass
class ChangingTeam:
    """Each method makes one change, or raises `SettingError` with a key of that change.

    What is drawn leaves alone whatever a `later` change names.
    """

    setup: Setup
    structure: Structure = field(init=False)
    network: Network = field(init=False)
    seats: int = field(init=False)
    lost: list[int] = field(default_factory=list)
    failing: dict[int, AgentSettings] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.structure, self.network = self.setup.structure, self.setup.settings.network
        self.seats = len(self.structure.seats)

    def lose_seat(self, order: ChangeOrder, later: Sequence[Change], rng: Random) -> Change:
        dms, seat, heir = self._dms(), order.named.seat, order.named.heir
        if len(dms) < 2:
            raise SettingError("kind", "is seat-lost, but no other DM could take the seat's cells.")
        for key, named in (("seat", seat), ("heir", heir)):
            if named not in (None, *dms):
                raise SettingError(
                    key, f"is {named}. Use a DM that has cells then: {_listed(dms)}."
                )
        if heir and heir == seat:
            raise SettingError("heir", "is the seat that is lost. Name another, or leave it out.")
        needed = {heir, *(c.seat for c in later), *(c.heir for c in later)}
        others = [dm for dm in dms if dm != heir]
        seat = seat or rng.choice([dm for dm in others if dm not in needed] or others)
        self.lost.append(seat)
        return Change("seat-lost", seat=seat, heir=self._hand_over(seat, heir))

    def restructure(self, order: ChangeOrder, later: Sequence[Change], rng: Random) -> Change:
        """Seats keep their numbers, and a seat that has been lost stays lost."""
        organisation = cast(Organisation, order.organisation)
        if organisation.dms is None and organisation.kind != "checkerboard":
            organisation = replace(organisation, dms=self.structure.dms)
        before, self.structure = self.structure, organisation.structure(*self.setup.problem.shape)
        for seat in self.lost:
            if seat == self.structure.coordinator or self._dms() == [seat]:
                raise SettingError(
                    "structure", f"needs seat {seat}, which may be lost before. Restructure first."
                )
            if seat in self._dms():
                self._hand_over(seat, None)
        if (before.lines, before.direction) == (self.structure.lines, self.structure.direction):
            raise SettingError("structure", "is what the team has already. Choose another.")
        if len(self.structure.seats) > self.seats and not isinstance(self.network, str):
            raise SettingError("structure", "adds a seat, for which the network has no link.")
        self.seats = max(self.seats, len(self.structure.seats))
        return Change("restructure")

    def cut_link(self, order: ChangeOrder, later: Sequence[Change], rng: Random) -> Change:
        if parts_for(self.setup.settings).board.is_shared:
            raise SettingError("kind", "is link-cut, but a blackboard has no links. Set a network.")
        edges, link = (
            edges_of(self.network, self.seats, self.structure.coordinator or 1),
            order.named.link,
        )
        if link and link not in edges:
            links = _listed([f"{one}-{other}" for one, other in edges])
            raise SettingError("link", f"is {list(link)}, but the links then are {links}.")
        spare = [edge for edge in ([link] if link else edges) if self._can_spare(edges, {edge})]
        if not spare:
            raise SettingError(
                "link" if link else "kind",
                "would split the team in two. Use a network with more links, such as a ring.",
            )
        needed = {change.link for change in later if change.link}
        free = [e for e in spare if e not in needed and self._can_spare(edges, {e, *needed})]
        link = rng.choice(free or spare)
        self.network = tuple(edge for edge in edges if edge != link)
        return Change("link-cut", link=link)

    def fail_agent(self, order: ChangeOrder, later: Sequence[Change], rng: Random) -> Change:
        playing = [*self._dms(), *filter(None, [self.structure.coordinator])]
        agents, seat = [s for s in playing if s not in self.setup.people], order.named.seat
        if not agents:
            raise SettingError(
                "kind", "is agent-fails, but no agent plays then. Seat fewer people."
            )
        if seat not in (None, *agents):
            raise SettingError("seat", f"is {seat}. Use an agent's seat: {_listed(agents)}.")
        seat = seat or rng.choice([s for s in agents if s not in self.failing] or agents)
        # The agent keeps its pace, which would otherwise give the failure away.
        own = self.setup.seat_agents.get(seat, self.setup.agents)
        self.failing[seat] = replace(own, kind=order.becomes, precision=order.precision)
        return Change("agent-fails", seat=seat)

    def _dms(self) -> list[int]:
        return list(filter(self.structure.has_cells, range(1, self.structure.dms + 1)))

    def _hand_over(self, seat: int, heir: int | None) -> int:
        """Give a seat's cells to its heir, who is by default the next DM."""
        heir = heir or min(self._dms(), key=lambda dm: (dm <= seat, dm))
        rows = self.structure.seat_map
        seat_map = tuple(tuple(heir if owner == seat else owner for owner in row) for row in rows)
        self.structure = replace(self.structure, seat_map=seat_map)
        return heir

    def _can_spare(self, edges: Edges, cut: set[tuple[int, int]]) -> bool:
        try:
            check_connected(tuple(edge for edge in edges if edge not in cut), self.seats)
        except SettingError:
            return False
        return True


def _listed(items: Sequence[object]) -> str:
    return ", ".join(map(str, items))
