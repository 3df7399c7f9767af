"""The clock of a mission: changes that come by time, and the moment to read of them."""

from datetime import timedelta

from msgspec.structs import replace

from auction_core.game import commands as c
from auction_core.game.changes import Trigger
from auction_core.game.events import TrialOpened
from auction_core.game.setup import Pacing
from experiments.realtime.protocol import update_since, view_message
from experiments.simulation import START
from experiments.trials.scheduled_actions import end_time
from experiments.trials.snapshot import TrialSnapshot
from tests.auction_core.game.test_missions import mission, order
from tests.games import make_setup


def at(seconds):
    return START + timedelta(seconds=seconds)


def begun(*orders):
    setup = make_setup(dms=2, people=(1,), pacing=Pacing(deadline=1000, time_limit=500))
    snapshot = TrialSnapshot.opened(START, TrialOpened(mission(setup, *orders)))
    return snapshot.take(c.Join(1, "a"), START)[0].run_due_actions(START)[0]


def run_to(snapshot, seconds):
    while snapshot.due_at and snapshot.due_at <= at(seconds):
        snapshot, _ = snapshot.run_due_actions(snapshot.due_at)
    return snapshot


def test_no_clock_runs_during_a_pause_or_while_the_team_reads():
    snapshot = run_to(begun(*[order("new-tasks", Trigger(seconds=90))] * 2), 10)
    snapshot = snapshot.take(c.Pause(), at(10))[0].take(c.Resume(), at(30))[0]
    assert run_to(snapshot, 109).state.stage.number == 1
    snapshot = run_to(snapshot, 700)
    assert (snapshot.state.phase, snapshot.state.open_lines) == ("change", ((1, 0),))
    snapshot, _ = snapshot.take(c.Play(1, 1, c.Ready(), "human"), at(710))
    assert end_time(snapshot.state, snapshot.clock) == at(710 + 500 - 90)
    assert [run_to(snapshot, seconds).state.stage.number for seconds in (799, 800)] == [2, 3]


def test_a_change_that_is_brought_during_a_pause_leaves_the_whole_time_to_read():
    snapshot = run_to(begun(order("new-tasks")), 10).take(c.Pause(), at(10))[0]
    snapshot = snapshot.take(c.BringChange(1, "experimenter"), at(50))[0].take(c.Resume(), at(80))[
        0
    ]
    assert view_message(snapshot, 1, 1, at(80)).deadline == at(1080)


def test_no_message_tells_when_a_change_will_come_or_that_an_agent_has_failed():
    plain = begun()
    failing = begun(replace(order("agent-fails", Trigger(seconds=20)), becomes="ideal"))
    for seconds in (10, 30):
        plain, failing = run_to(plain, seconds), run_to(failing, seconds)
        assert view_message(plain, 1, 1, at(seconds)) == view_message(failing, 1, 1, at(seconds))
    assert failing.state.stage.number == 2


def test_an_update_across_a_change_replaces_the_history():
    snapshot = run_to(begun(order("new-tasks", Trigger(seconds=1500))), 0)
    snapshot = snapshot.take(c.AddTime(3000), START)[0]
    for bidder in (1, 2, 3):
        snapshot = run_to(snapshot.take(c.Play(1, 1, c.Pass(bidder), "human"), START)[0], 0)
    old = view_message(snapshot := run_to(snapshot, 10), 1, 1, at(10)).view
    update = update_since(old, view_message(run_to(snapshot, 2000), 1, 1, at(2000)))
    assert (len(old.history) > 0, update.kept, update.changed["history"]) == (True, 0, ())
