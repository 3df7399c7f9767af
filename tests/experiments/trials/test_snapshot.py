"""A trial's timing, on a clock that the tests move."""

import math
import statistics
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from auction_core.agents.policies import Ideal
from auction_core.game import events
from auction_core.game.commands import (
    AddTime,
    Bid,
    Fill,
    Hurry,
    Join,
    Leave,
    MarkActive,
    Pause,
    Play,
    RefusalError,
    Resume,
)
from auction_core.game.replay import replay
from auction_core.game.setup import AgentSettings, Pacing
from auction_core.game.view import observe
from experiments.trials import scheduled_actions
from experiments.trials.snapshot import TrialSnapshot
from tests.games import make_setup

NOON = datetime(2030, 1, 1, 12, tzinfo=UTC)


def at(seconds):
    return NOON + timedelta(seconds=seconds)


class Timeline:
    """The paper's matrix, one task to a seat."""

    def __init__(self, people=(1,), pace=2, settings=None, dms=5, **pacing):
        setup = make_setup(
            dms=dms,
            people=people,
            pacing=Pacing(**pacing),
            agents=AgentSettings(pace=pace),
            settings=settings,
        )
        self.snapshot, self.log = TrialSnapshot.opened(NOON, events.TrialOpened(setup)), []

    def run_to(self, seconds):
        while (due := self.snapshot.due_at) and due <= at(seconds):
            self._note(due, *self.snapshot.run_due_actions(due))
        return self.snapshot.state

    def take(self, seconds, command):
        self.run_to(seconds)
        self._note(at(seconds), *self.snapshot.take(command, at(seconds)))
        return self.run_to(seconds)

    def moves(self, seat):
        moved = [(t, e) for t, e in self.log if isinstance(e, events.Moved) and e.post.seat == seat]
        return [(t, e.actor, e.cause, type(e.move).__name__) for t, e in moved]

    def _note(self, moment, snapshot, new):
        self.snapshot = snapshot
        self.log += [((moment - NOON).total_seconds(), event) for event in new]


def first_bid(round=1):
    return Play(1, round, Bid(1, 5, Decimal("7.2")), "human")


def test_agents_do_not_start_the_clock_before_anyone_has_come():
    assert Timeline().snapshot.due_at is None


def test_the_first_person_starts_the_wait_and_an_agent_stands_in_for_who_never_comes():
    game = Timeline(people=(1, 2), wait=100)
    game.take(5000, Join(1, "a"))
    assert game.run_to(5099).phase == "waiting"
    assert game.run_to(5102).presence[2] == "covered"
    assert game.moves(2) == [(5102, "agent", "absence", "Bid")]


def test_the_last_arrival_at_the_end_of_the_wait_gives_one_start():
    game = Timeline(people=(1, 2), wait=100)
    game.take(0, Join(1, "a"))
    assert game.take(100, Join(2, "b")).presence[2] == "present"
    assert [e for _, e in game.log if isinstance(e, events.RoundOpened)] == [events.RoundOpened(1)]


def test_agents_move_at_their_pace():
    game = Timeline(pace=2.5)
    game.take(0, Join(1, "a"))
    game.run_to(10)
    assert game.moves(3) == [(2.5, "agent", "choice", "Bid")]


@pytest.mark.parametrize(
    ("on_deadline", "move"), [("pass", ("human", "Pass")), ("agent", ("agent", "Bid"))]
)
def test_an_open_line_is_played_at_the_deadline_as_the_study_says(on_deadline, move):
    game = Timeline(deadline=20, on_deadline=on_deadline)
    game.take(0, Join(1, "a"))
    assert game.run_to(20).round == 2
    assert game.moves(1) == [(20, move[0], "deadline", move[1])]


def test_a_move_around_the_deadline_counts_or_is_refused_with_a_reason():
    early, late = Timeline(deadline=20), Timeline(deadline=20)
    for game in (early, late):
        game.take(0, Join(1, "a"))
    early.take(19.999, first_bid())
    assert early.moves(1) == [(19.999, "human", "choice", "Bid")]
    with pytest.raises(RefusalError, match="Round 1 was over"):
        late.take(20, first_bid())


def test_an_agent_takes_a_seat_after_the_grace_period_and_hands_it_back():
    game = Timeline(deadline=None, grace=30)
    game.take(0, Join(1, "a"))
    game.take(10, Leave(1, "a"))
    assert game.run_to(39).presence[1] == "away"
    assert game.moves(1) == []
    assert game.run_to(40).presence[1] == "covered"
    assert game.take(41, Join(1, "b")).presence[1] == "present"
    assert (1, 1) in game.run_to(1000).open_lines  # Task 1 is outbid, and waits for the person.
    assert [move[1:] for move in game.moves(1)] == [("agent", "absence", "Bid")]


def test_the_time_limit_ends_a_trial_where_it_stands():
    game = Timeline(deadline=None, time_limit=90)
    game.take(7, Join(1, "a"))
    assert game.run_to(96).ending is None
    assert game.run_to(97).ending == "time_limit"


def test_hours_of_silence_end_a_trial_and_leave_nothing_due():
    game = Timeline(deadline=3600)
    game.take(0, Join(1, "a", "agent"))  # Nobody stands in for an outside agent that is silent.
    assert game.run_to(24 * 3600).ending == "stalled"
    assert game.snapshot.due_at is None


def test_an_outage_moves_every_clock_by_its_length():
    game = Timeline(deadline=60, time_limit=300)
    game.take(0, Join(1, "a"))
    game.run_to(10)
    snapshot = game.snapshot.after([(at(1010), events.Interrupted(1000))])
    assert scheduled_actions.deadline(snapshot.state, snapshot.clock) == at(1060)
    assert scheduled_actions.end_time(snapshot.state, snapshot.clock) == at(1300)


def test_a_pause_stops_every_clock_even_across_an_outage():
    game = Timeline(deadline=60, time_limit=300)
    game.take(0, Join(1, "a"))
    game.take(10, Pause())
    assert game.snapshot.due_at is None
    game.snapshot = game.snapshot.after([(at(500), events.Interrupted(400))])
    game.take(1010, Resume())
    assert scheduled_actions.deadline(game.snapshot.state, game.snapshot.clock) == at(1060)
    assert scheduled_actions.end_time(game.snapshot.state, game.snapshot.clock) == at(1300)


def test_added_time_is_for_the_open_phase_and_the_trial_but_not_the_next_round():
    game = Timeline(deadline=20, time_limit=300)
    game.take(0, Join(1, "a"))
    game.take(10, AddTime(30))
    assert game.run_to(49).round == 1
    assert game.run_to(50).round == 2
    assert scheduled_actions.deadline(game.snapshot.state, game.snapshot.clock) == at(70)
    assert scheduled_actions.end_time(game.snapshot.state, game.snapshot.clock) == at(330)


def test_the_button_that_closes_a_round_closes_only_the_round_that_was_seen():
    game = Timeline(deadline=None)
    game.take(0, Join(1, "a"))
    assert game.take(5, Hurry(1, "offers")).round == 2
    assert game.take(5, Hurry(1, "offers")).round == 2
    assert game.moves(1) == [(5, "human", "deadline", "Pass")]


def test_a_trial_does_not_wait_for_a_seat_that_an_agent_has_been_given():
    game = Timeline(people=(1, 2), wait=100)
    game.take(0, Fill(2))
    assert game.take(3, Join(1, "a")).round == 1


def test_undisclosed_agents_neither_start_at_once_nor_keep_a_beat():
    agents = AgentSettings(pace=7, pace_scatter=0.6, disclosed=False)
    starts, thinking = set(), []
    for seed in range(200):
        game = Timeline(deadline=60)
        opened = events.TrialOpened(make_setup(people=(1,), agents=agents, seed=str(seed)))
        game.snapshot = TrialSnapshot.opened(NOON, opened)
        game.take(0, Join(1, "a"))
        game.run_to(100)
        starts.add(start := next(t for t, e in game.log if e == events.RoundOpened(1)))
        thinking.append(math.log(game.moves(2)[0][0] - start))
    assert len(starts) == 200
    assert min(starts) >= 3.5
    assert statistics.median(thinking) == pytest.approx(math.log(7), abs=0.15)
    assert statistics.stdev(thinking) == pytest.approx(0.6, abs=0.1)


def test_with_continuous_timing_others_bids_do_not_restart_a_seats_deadline():
    game = Timeline(deadline=20, settings={"timing": "continuous"})
    game.take(0, Join(1, "a"))
    assert game.run_to(19).round > 4
    assert scheduled_actions.deadline(game.snapshot.state, game.snapshot.clock, 1) == at(20)
    assert scheduled_actions.deadline(game.snapshot.state, game.snapshot.clock, 2) is None
    game.take(19, AddTime(5))
    game.run_to(25)
    assert game.moves(1) == [(25, "human", "deadline", "Pass")]
    assert game.run_to(1000).ending == "complete"
    assert [cause for _, _, cause, _ in game.moves(1)[:3]] == ["deadline", "deadline", "absence"]


def test_on_a_network_not_even_the_count_of_events_tells_of_others_moves():
    game = Timeline(settings={"network": "ring"})
    game.take(0, Join(1, "a"))
    before = game.snapshot.seq_for(1)
    assert len(game.run_to(10).sealed) == 4
    assert game.snapshot.seq_for(1) == before


def times_of(game, kind):
    return [seconds for seconds, event in game.log if isinstance(event, kind)]


def test_after_two_missed_deadlines_an_agent_plays_until_the_person_answers():
    game = Timeline(deadline=10, dms=2)  # Seat 1 has three lines, which share each deadline.
    game.take(0, Join(1, "a"))
    assert not observe(game.run_to(19), 1).idle
    state = game.run_to(20)
    assert times_of(game, events.MarkedIdle) == [20]
    assert (observe(state, 1).idle, observe(state, 2).idle) == (True, False)
    assert observe(state, 2).team[0].presence == "covered"
    game.run_to(22)
    assert game.moves(1)[-1] == (22, "agent", "absence", "Bid")
    game.take(23, MarkActive(1))
    game.run_to(30)
    assert game.moves(1)[-1] == (30, "human", "deadline", "Pass")
    assert not observe(game.snapshot.state, 1).idle
    list(replay([events.TrialOpened(state.setup), *(event for _, event in game.log)]))


def test_a_move_between_two_missed_deadlines_starts_the_count_again():
    game = Timeline(deadline=10, dms=2)
    game.take(0, Join(1, "a"))
    game.take(15, Play(1, 2, Bid(1, 5, Decimal(50)), "human"))
    game.run_to(29)
    assert times_of(game, events.MarkedIdle) == []


def test_rounds_that_the_experimenter_closes_are_no_missed_deadlines():
    game = Timeline(deadline=60)
    game.take(0, Join(1, "a"))
    for round in (1, 2):
        game.take(5 * round, Hurry(round, "offers"))
    assert (len(game.moves(1)), game.snapshot.state.idle) == (2, frozenset())


def test_reconnecting_does_not_answer_for_an_idle_person():
    game = Timeline(deadline=10, pace=9)
    game.take(0, Join(1, "a"))
    game.take(21, Leave(1, "a"))
    assert observe(game.take(22, Join(1, "b")), 1).idle


def raise_an_error(self, view, turn, rng):
    raise ZeroDivisionError


def bid_for_nothing(self, view, turn, rng):
    return Bid(turn.bidder, 99, Decimal(1))


@pytest.mark.parametrize(("move", "why"), [(raise_an_error, "error"), (bid_for_nothing, "illegal")])
def test_the_algorithm_plays_for_an_agent_that_fails(monkeypatch, caplog, move, why):
    monkeypatch.setattr(Ideal, "move", move)
    game = Timeline(deadline=10, on_deadline="agent")
    game.take(0, Join(1, "a"))
    end = game.run_to(1000)
    assert (end.ending, end.value, end.fallbacks) == ("complete", 432, 9)
    assert {e.fallback for _, e in game.log if isinstance(e, events.Moved)} == {why}
    assert "An agent failed" in caplog.text
    list(replay([events.TrialOpened(end.setup), *(event for _, event in game.log)]))
