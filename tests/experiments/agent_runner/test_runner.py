"""Slow agents think in other processes, and each of their turns is played once."""

import asyncio
import time
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from auction_core.game import events
from auction_core.game.commands import Bid, Cover, Join, Pass, Start
from auction_core.game.replay import replay
from experiments.agent_runner import leases
from experiments.agent_runner.processes import AgentProcesses
from experiments.agent_runner.runner import AgentRunner
from experiments.models import Server, Trial
from experiments.sessions.model_use import prompter_of
from experiments.sessions.opening import open_session
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study
from experiments.trials import store
from experiments.trials.referee import Referee
from experiments.trials.scheduler import Scheduler
from tests.servers import study

pytestmark = pytest.mark.django_db(transaction=True)
LEARNERS = 'kind = "learner"\npace = 0'


class WebProcess:
    """The parts of one web process that play agents' turns."""

    def __init__(self, time_limit=60):
        self.referee = Referee()
        self.runner = AgentRunner(self.referee, prompter_of, time_limit)
        self.scheduler = Scheduler(self.referee, self.runner.start_turns)

    async def tick(self):
        await self.scheduler.tick()
        await self.scheduler.tasks.finished()

    async def close(self):
        await self.runner.tasks.finished()
        self.runner.processes.close()
        await self.referee.database.run(lambda: connection.close())


def launch(**game):
    design = load_study(
        Source("test.toml", "seed = 1\n" + study(agents=LEARNERS, **{"people": 0, **game}))
    )
    open_session(design, 1)
    return design


def logs():
    found = [[event for _, event in store.events(t.pk)] for t in Trial.objects.order_by("number")]
    assert all(list(replay(log)) for log in found)
    return found


def moves(log):
    made = (event for event in log if isinstance(event, events.Moved))
    return sorted(made, key=lambda moved: (moved.round, moved.post.seat, moved.post.bidder))


def play_to_the_end(*servers):
    async def play():
        while await servers[0].referee.database.run(store.unfinished().exists):
            await asyncio.gather(*(server.tick() for server in servers))
            await asyncio.sleep(0.01)
        for server in servers:
            await server.close()

    asyncio.run(play())


def test_live_learners_remember_and_move_as_simulated_ones_do_whichever_server_runs_them():
    design = launch(matrix=None, scenario='"maritime"', size=5, epsilon=1, trials=3)
    play_to_the_end(WebProcess(), WebProcess())
    simulated = [[e.event for e in t.entries] for t in simulate(Schedule(design, 1), 1).trials]
    assert [moves(log) for log in logs()] == [moves(log) for log in simulated]
    recalled = [[e for e in log if isinstance(e, events.Recalled)] for log in logs()]
    assert recalled == [[e for e in log if isinstance(e, events.Recalled)] for log in simulated]
    assert [len(each) for each in recalled] == [0, 1, 1]


def test_a_bid_that_is_overtaken_while_the_agent_thinks_is_thought_out_again():
    launch(timing='"continuous"', dms=5)
    play_to_the_end(WebProcess())
    [log] = logs()
    assert log[-1] == events.TrialEnded("complete")
    assert not any(moved.fallback for moved in moves(log))


async def fails(*arguments):
    raise ZeroDivisionError


async def hangs(*arguments):
    await asyncio.sleep(60)


async def cheats(*arguments):
    return Pass(99)


async def talks_nonsense(*arguments):
    return Bid(1, 1, None)


@pytest.mark.parametrize(
    ("think", "mark"),
    [(fails, "error"), (hangs, "late"), (cheats, "illegal"), (talks_nonsense, "error")],
)
def test_an_agent_that_gives_no_legal_move_in_time_gets_a_marked_fallback(think, mark):
    launch()
    server = WebProcess(time_limit=0.02)
    server.runner.processes.run = think
    play_to_the_end(server)
    [log] = logs()
    assert log[-1] == events.TrialEnded("complete")
    assert {moved.fallback for moved in moves(log)} == {mark}


def test_a_person_who_comes_back_while_their_stand_in_thinks_keeps_the_turn():
    launch(people=1, dms=1, structure='"centralized"')
    trial, server = Trial.objects.get().pk, WebProcess()
    store.command(trial, Cover(1), timezone.now())
    store.command(trial, Start(), timezone.now())

    async def think(*arguments):
        await server.referee.submit(trial, Join(1, "a.b.c"))
        return Pass(1)

    async def play():
        server.runner.processes.run = think
        await server.tick()
        await server.close()

    asyncio.run(play())
    [log] = logs()
    assert log[-1] == events.Joined(1, "a.b.c")
    assert not moves(log)


def test_a_process_that_hangs_is_replaced():
    async def run():
        processes = AgentProcesses()
        assert await processes.run(abs, -1) == 1
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(processes.run(time.sleep, 600), 0.5)
        assert await processes.run(abs, -2) == 2
        processes.close()

    asyncio.run(run())


def test_a_lease_passes_to_another_server_only_when_its_holder_has_no_heartbeat():
    launch()
    trial, now = Trial.objects.get().pk, timezone.now()
    Server.objects.create(name="first", seen_at=now)
    assert leases.take(trial, "first", now)
    assert not leases.take(trial, "second", now + timedelta(seconds=4))
    assert leases.take(trial, "second", now + timedelta(seconds=6))
