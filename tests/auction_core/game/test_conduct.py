"""Chat, pauses, belief probes, and what treatments reveal."""

from decimal import Decimal

import pytest

from auction_core.agents.seating import agent_moves
from auction_core.game import commands as c
from auction_core.game.board import Probe
from auction_core.game.view import observe
from auction_core.headless import play_out
from tests.games import make_setup, play, started, step


def after_round_one(**settings):
    state = started(settings=settings)
    for seat in range(1, 6):
        state = play(state, seat, next(agent_moves(state, seat)))
    return state


def refusal(state, command):
    with pytest.raises(c.RefusalError) as refused:
        step(state, command)
    return refused.value.code


def test_everyone_else_is_asked_about_a_teammate_who_is_about_to_choose():
    state = after_round_one(probe_every=1)
    # Round 1 of the paper's example leaves tasks 2 and 5 unassigned.
    probe = Probe(seat=2, bidder=2, prizes=(1, 2, 3, 4, 5))
    assert [observe(state, seat).probe for seat in range(1, 6)] == [probe, None, *[probe] * 3]
    assert refusal(state, c.Play(2, 1, c.Guess(1))) == "not_your_turn"
    assert refusal(state, c.Play(1, 1, c.Guess(6))) == "bad_cell"
    assert refusal(state, c.Play(1, 1, c.Pass(2))) == "late"
    state = step(state, *(c.Play(seat, 1, c.Guess(None)) for seat in (1, 3, 4, 5)))
    assert (state.round, state.phase, state.probes) == (2, "offers", ())


@pytest.mark.parametrize("kind", ["horizontal", "checkerboard", "block-diagonal"])
def test_probes_change_no_bid(kind):
    probed, plain = (play_out(make_setup(kind, 2, settings={"probe_every": n})) for n in (1, 0))
    assert probed.history == plain.history


def test_the_running_value_is_sent_only_where_the_treatment_shows_it():
    assert observe(after_round_one(), 1).value is None
    assert observe(after_round_one(show_value=True), 1).value == 92 + 85 + 82


def test_a_move_during_a_pause_is_refused_with_a_reason_and_counts_afterwards():
    bid = c.Play(1, 1, c.Bid(1, 5, Decimal(8)), command_id="a")
    paused = step(started(), c.Pause())
    assert refusal(paused, bid) == "paused"
    assert len(step(paused, c.Resume(), bid).sealed) == 1


@pytest.mark.parametrize("text", ["", "  ", "x" * 501, "a\x00b"])
def test_a_message_must_be_some_text(text):
    assert refusal(started(settings={"chat": True}), c.Say(1, text, "a")) == "bad_text"


def test_there_is_no_chat_unless_the_treatment_has_it_and_then_not_without_end():
    assert refusal(started(), c.Say(1, "hi", "a")) == "no_chat"
    talked = step(started(settings={"chat": True}), *(c.Say(1, "hi", str(n)) for n in range(300)))
    assert refusal(talked, c.Say(1, "hi", "more")) == "too_many"
    assert observe(step(talked, c.Say(2, "me", "0")), 3).chat[-1].text == "me"


def test_opening_probes_ask_each_seat_in_turn_about_the_others_and_then_round_1_opens():
    state = started("horizontal", 2, settings={"opening_probes": 3})
    assert (state.phase, state.round) == ("probe", 0)
    assert [(probe.seat, probe.bidder) for probe in state.probes] == [(1, 1), (2, 4), (1, 2)]
    asked = []
    for seat in (2, 2, 1):
        probe = observe(state, seat).probe
        asked.append((probe.bidder, probe.about))
        state = play(state, seat, c.Guess(5))
    assert asked == [(1, "best"), (2, "best"), (4, "best")]
    assert (state.phase, state.round) == ("offers", 1)
