"""Belief probes: the other seats are asked what they think of one teammate."""

from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import cast

from msgspec.structs import replace

from auction_core.game import events
from auction_core.game.board import Probe
from auction_core.game.commands import Guess, Play, RefusalError
from auction_core.game.events import Event
from auction_core.game.lines import opening_lines
from auction_core.game.parts import Phase
from auction_core.game.state import State
from auction_core.text import gettext_noop


@dataclass(frozen=True)
class ProbePhase(Phase):
    every: int
    """The number of rounds from one probe to the next. 0 means that there are none."""
    opening: int
    """The number of questions before the first bid."""

    name = "probe"
    is_play = False
    answer_type = Guess
    event_types = (events.ProbeOpened, events.OpeningProbesOpened, events.Guessed)

    @property
    def description(self) -> str:
        times = {
            "every round" if self.every == 1 else f"every {self.every} rounds": self.every,
            f"before the first bid (up to {self.opening} of them)": self.opening,
        }
        return f"belief probes {' and '.join(time for time, is_used in times.items() if is_used)}"

    @property
    def explanation(self) -> tuple[str, ...]:
        opening = gettext_noop(
            "Before each trial you are asked to guess some of your teammates' best pairs."
        )
        later = gettext_noop("Now and then you are asked what you expect a teammate to do.")
        return (opening,) * bool(self.opening) + (later,) * bool(self.every)

    def at_start(self, state: State) -> Event | None:
        """Ask for teammates' best cells, while no price can give the answers away.

        Each question is about one line, and the teammates take turns.
        """
        structure = state.structure
        of_seats = [
            [
                Probe(seat, bidder, prizes, "best")
                for bidder in structure.bidders_of[seat]
                if len(prizes := structure.prizes_of(seat, bidder)) > 1
            ]
            for seat in range(1, structure.dms + 1)
        ]
        in_turn = (probe for one_each in zip_longest(*of_seats) for probe in one_each if probe)
        probes = tuple(islice(in_turn, self.opening))
        return events.OpeningProbesOpened(probes) if probes and len(structure.seats) > 1 else None

    def between_rounds(self, state: State) -> Event | None:
        """Ask everyone what the same teammate will do next, so that answers can be compared.

        The teammates take turns, among those who are about to choose from more than one cell.
        """
        structure = state.structure
        if not self.every or state.round % self.every or len(state.stage.players) < 2:
            return None
        probes = [
            Probe(seat, bidder, prizes)
            for seat, bidder in opening_lines(state)
            if seat != structure.coordinator
            and len(prizes := structure.prizes_of(seat, bidder)) > 1
        ]
        turn = state.round // self.every
        probe = min(probes, key=lambda probe: (probe.seat - turn) % structure.dms, default=None)
        return events.ProbeOpened(state.round, probe) if probe else None

    def answer(self, state: State, play: Play) -> Event:
        prize, probe = cast(Guess, play.move).prize, state.probe_for(play.seat)
        if probe and prize not in (None, *probe.prizes):
            raise RefusalError("bad_cell", "That is not one of the answers.")
        return events.Guessed(play.round, play.seat, prize, *play.origin)

    def no_answer(self) -> Guess:
        return Guess(None)

    def close(self, state: State) -> list[Event]:
        return [events.RoundOpened(state.round + 1)]

    def apply(self, state: State, event: Event) -> State:
        match event:
            case events.ProbeOpened(probe=probe):
                return self._asking(state, (probe,))
            case events.OpeningProbesOpened(probes):
                return self._asking(state, probes)
        return state

    def _asking(self, state: State, probes: tuple[Probe, ...]) -> State:
        asked = tuple(
            (seat, index)
            for index, probe in enumerate(probes)
            for seat in state.stage.players
            if seat != probe.seat
        )
        return replace(state, probes=probes).in_phase(self.name, asked)
