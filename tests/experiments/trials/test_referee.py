"""Two referees on one database, as two processes would be."""

import asyncio
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection
from django.utils import timezone

from auction_core.game import events
from auction_core.game.commands import Bid, Join, Play, RefusalError
from auction_core.game.replay import replay
from experiments.models import Server, Trial
from experiments.sessions.opening import open_session
from experiments.studies.source import Source
from experiments.studies.study import load_study
from experiments.trials import heartbeat, store
from experiments.trials.referee import Referee
from experiments.trials.scheduler import Scheduler
from tests.servers import study

pytestmark = pytest.mark.django_db(transaction=True)
BID = Play(1, 1, Bid(1, 5, Decimal("7.2")), "human", command_id="first")


class Screen:
    def __init__(self):
        self.shown = []

    async def show(self, snapshot):
        self.shown.append(snapshot.seq)


class Scene:
    """A trial in round 1, where only the person in seat 1 has yet to move."""

    def __init__(self):
        text = study(agents="pace = 0", dms=5, people=1, deadline=60)
        open_session(load_study(Source("test.toml", text)), 1)
        self.trial, self.now = Trial.objects.get().pk, timezone.now()
        self.one, self.other = Referee(lambda: self.now), Referee(lambda: self.now)
        self.run(self.one.submit(self.trial, Join(1, "a.b.c")))
        self.run(self.one.run_due_actions(self.trial))

    def run(self, *work):
        async def together():
            return await asyncio.gather(*work, return_exceptions=True)

        return self.loop.run(together())

    def logged(self, kind):
        log = [event for _, event in store.events(self.trial)]
        list(replay(log))
        return [event for event in log if isinstance(event, kind)]

    def own_moves(self):
        return [e for e in self.logged(events.Moved) if (e.post.seat, e.round) == (1, 1)]


@pytest.fixture
def scene():
    with asyncio.Runner() as Scene.loop:
        scene = Scene()
        yield scene
        for referee in (scene.one, scene.other):
            scene.run(referee.database.run(lambda: connection.close()))


def test_a_move_sent_through_two_processes_at_once_counts_once(scene):
    results = scene.run(scene.one.submit(scene.trial, BID), scene.other.submit(scene.trial, BID))
    assert [snapshot.state.round for snapshot in results] == [2, 2]
    assert len(scene.own_moves()) == 1


def test_a_last_move_and_the_deadline_in_two_processes_give_one_award(scene):
    scene.now += timedelta(seconds=60)
    Server.objects.update(seen_at=scene.now)  # The servers have been running meanwhile.
    answer, *_ = scene.run(
        scene.one.submit(scene.trial, BID),
        scene.other.run_due_actions(scene.trial),
        scene.one.run_due_actions(scene.trial),
    )
    [move] = scene.own_moves()
    assert (move.cause == "deadline") == isinstance(answer, RefusalError)
    assert len([e for e in scene.logged(events.Awarded) if e.round == 1]) == 1


def test_moves_that_wait_together_share_a_view_and_each_gets_its_own_answer(scene):
    screen = Screen()
    scene.run(scene.one.follow(scene.trial, screen))
    commands = [Join(1, "a.b.d"), Join(9, "a.b.e"), BID, BID, Join(1, "a.b.f")]
    answers = scene.run(*(scene.one.submit(scene.trial, command) for command in commands))
    assert [isinstance(answer, RefusalError) for answer in answers] == [0, 1, 0, 0, 0]
    assert len(screen.shown) == 3  # On following, for the first command, and for the rest.
    assert len(scene.own_moves()) == 1
    assert [joined.connection for joined in scene.logged(events.Joined)][1:] == ["a.b.d", "a.b.f"]


def test_a_process_that_lags_does_not_refuse_a_legal_move(scene):
    scene.run(scene.other.submit(scene.trial, BID))
    scene.run(scene.other.run_due_actions(scene.trial))
    [snapshot] = scene.run(scene.other.catch_up(scene.trial))
    assert (1, 1) in snapshot.state.open_lines
    move = Play(1, snapshot.state.round, Bid(1, 2, Decimal(50)), "human", command_id="second")
    [answer] = scene.run(scene.one.submit(scene.trial, move))
    assert not isinstance(answer, Exception)


def test_a_busy_process_cannot_keep_anothers_move_waiting(scene):
    append, rivals = scene.one.database.append, []

    async def always_too_late(change):
        if len(rivals) < 20:
            rivals.append(await scene.other.submit(scene.trial, Join(1, f"a.b.{len(rivals)}")))
        return await append(change)

    scene.one.database.append, screen = always_too_late, Screen()
    scene.run(scene.one.follow(scene.trial, screen))
    [snapshot] = scene.run(scene.one.submit(scene.trial, BID))
    assert (len(rivals), len(scene.own_moves())) == (1, 1)
    assert screen.shown[-1] == snapshot.seq == store.load(scene.trial).seq


def test_nothing_is_shown_when_the_commit_fails(scene):
    def forbid_writes():
        ways = {
            "sqlite": "PRAGMA query_only = 1",
            "postgresql": "SET default_transaction_read_only = on",
        }
        connection.cursor().execute(ways[connection.vendor])

    screen = Screen()
    scene.run(scene.one.follow(scene.trial, screen))
    scene.run(scene.one.database.run(forbid_writes))
    [answer] = scene.run(scene.one.submit(scene.trial, BID))
    assert isinstance(answer, DatabaseError)
    assert (len(screen.shown), scene.own_moves()) == (1, [])
    scene.run(scene.one.submit(scene.trial, BID))  # On a new connection, which can write.
    assert (len(screen.shown), len(scene.own_moves())) == (2, 1)


def test_a_lost_hint_is_made_up_for(scene):
    screen = Screen()
    scene.run(scene.other.follow(scene.trial, screen))
    [snapshot] = scene.run(scene.one.submit(scene.trial, BID))
    assert screen.shown[-1] < snapshot.seq

    async def sweep():
        before = asyncio.all_tasks()
        await Scheduler(scene.other, print).sweep()
        await asyncio.gather(*asyncio.all_tasks() - before)

    scene.run(sweep())
    assert screen.shown[-1] == snapshot.seq


@pytest.mark.parametrize("seconds", [3600, -3600])
def test_a_jump_in_time_is_given_back_once_however_many_servers_notice(scene, seconds):
    due, jump = Trial.objects.get().due_at, timedelta(seconds=seconds)
    heartbeat.beat("new", scene.now + jump)
    heartbeat.beat("newer", scene.now + jump)
    assert scene.logged(events.Interrupted) == [events.Interrupted(seconds)]
    assert Trial.objects.get().due_at == due + jump
    assert store.load(scene.trial).due_at == due + jump


@pytest.mark.parametrize("seconds", [3600, -3600])
def test_a_command_that_is_the_first_thing_after_a_jump_costs_nobody_time(scene, seconds):
    scene.now += timedelta(seconds=seconds)
    scene.run(
        scene.one.submit(scene.trial, Join(1, "a.b.d")), scene.other.run_due_actions(scene.trial)
    )
    assert scene.own_moves() == []
    assert store.load(scene.trial).due_at == scene.now + timedelta(seconds=60)
