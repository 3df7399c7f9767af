import json
from datetime import UTC, datetime
from random import Random

from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from auction_core.agents.seating import agent_moves
from auction_core.game.commands import Play, Start, Vote
from auction_core.game.events import TrialOpened
from experiments.realtime import protocol
from experiments.trials.snapshot import TrialSnapshot
from tests.games import make_setup, setups
from tests.sockets import updated

NOW = datetime(2030, 1, 1, tzinfo=UTC)
RULES = [{}, {"network": "ring"}, {"timing": "continuous"}]


def messages(setup, rng):
    """Seat 1's, of a trial in which prizes are released now and then. Some are missed."""
    snapshot, _ = TrialSnapshot.opened(NOW, TrialOpened(setup)).take(Start(), NOW)
    while (state := snapshot.state).open_lines:
        if rng.random() < 0.7:
            yield protocol.view_message(snapshot, 1, 1, NOW)
        seat = rng.choice(state.open_lines)[0]
        move = next(agent_moves(state, seat))
        if isinstance(move, Vote) and rng.random() < 0.5:
            move = Vote(setup.structure.bidders_of[seat][0])
        snapshot, _ = snapshot.take(Play(seat, state.round, move, "human"), NOW)
    yield protocol.view_message(snapshot, 1, 1, NOW)


def as_json(message):
    return json.loads(protocol.write(message))


@given(setups(), st.sampled_from(RULES), st.integers())
def test_a_view_with_its_updates_is_the_latest_view(setup, rules, seed):
    rules = replace(setup.settings, finish="consensus", round_limit=25, **rules)
    shown, *later = messages(replace(setup, settings=rules), Random(seed))
    held = as_json(shown)
    for message in later:
        held = updated(held, as_json(protocol.update_since(shown.view, message)))
        assert held == as_json(message)
        shown = message


def test_an_update_repeats_neither_cells_nor_old_rounds():
    *_, before, last = messages(make_setup(), Random(1))
    update = protocol.update_since(before.view, last)
    assert "cells" not in update.changed
    assert update.kept == len(before.view.history) > 0
