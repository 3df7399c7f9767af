"""Agents of one's own: the conformance test, simulation, and a live seat."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.servers import BIDBOARD, Site, eventually, read_table, study

EXAMPLE = Path(__file__).parents[2] / "examples" / "cautious_agent.py"
HEAD = "import random, time\nfrom bidboard.agents import *\n"
HEAD += "class Own(Agent):\n  def move(self, view, turn, rng):\n    "
FAULTS = {
    "crashing": "return 1 / 0",
    "illegal": "return Bid(turn.bidder, turn.options[0].prize, 0)",
    "no move": "return 'asset 1'",
}


def own_agent(site, body):
    (site.folder / "own.py").write_text(HEAD + body)
    return "own.py"


@contextmanager
def outside(site, link, agent):
    arguments = [BIDBOARD, "agent", link, "--agent", str(agent)]
    with subprocess.Popen(
        arguments, cwd=site.folder, env=site.env, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_example_is_short_and_conforms(tmp_path):
    assert len(EXAMPLE.read_text().splitlines()) < 30
    assert "all legal" in Site(tmp_path).run("check-agent", EXAMPLE).stdout


@pytest.mark.parametrize(
    ("body", "said"),
    [
        (FAULTS["crashing"], "it crashed. ZeroDivisionError: division by zero (own.py, line 5)"),
        (FAULTS["illegal"], "The amount must be from 1 to"),
        (FAULTS["no move"], "is not a Bid, an Offer or a Pass"),
        (
            "return random.choice([Pass(turn.bidder), algorithm_move(turn, view.settings)])",
            "from rng",
        ),
        ("return (", "own.py: cannot be run. SyntaxError"),
    ],
)
def test_the_conformance_test_says_what_is_wrong(tmp_path, body, said):
    site = Site(tmp_path)
    done = site.run("check-agent", own_agent(site, body), check=False)
    assert done.returncode == 1
    assert said in done.stderr
    assert "Traceback" not in done.stderr


def test_in_a_simulation_it_takes_the_peoples_seats_and_may_use_floats(tmp_path):
    site = Site(tmp_path)
    (tmp_path / "s.toml").write_text(study(people=1, dms=5))
    agent = own_agent(
        site, "return Bid(1, turn.ranked()[0].prize, float(turn.ranked()[0].price) + 50.5)"
    )
    site.run("simulate", "s.toml", "--agent", agent, "--out", "out")
    site.run("verify", "out")
    own = [move for move in read_table(tmp_path / "out", "moves") if move["seat"] == "1"]
    assert [(m["actor"], m["cause"], m["amount"]) for m in own] == [("agent", "choice", "50.5")]


@pytest.mark.parametrize(("fault", "deadline"), [("crashing", 60), ("illegal", 0)])
def test_in_a_simulation_a_failing_agents_time_runs_out(tmp_path, fault, deadline):
    site = Site(tmp_path)
    (tmp_path / "s.toml").write_text(study(people=1, dms=5, deadline=deadline))
    done = site.run("simulate", "s.toml", "--agent", own_agent(site, FAULTS[fault]), "--out", "out")
    assert "The agent failed" in done.stderr
    own = [move for move in read_table(tmp_path / "out", "moves") if move["seat"] == "1"]
    assert {(m["actor"], m["cause"], m["kind"]) for m in own} == {("agent", "deadline", "pass")}


def test_it_skips_the_pages_plays_every_trial_and_comes_back_after_the_server_is_killed(tmp_path):
    with Site(tmp_path).start() as site:
        rules = {"people": 1, "trials": 2, "probe_every": 1, "finish": '"consensus"', "deadline": 0}
        session, [links] = site.launch(study("pace = 0.15", rest="[pay]\nfee = 5", **rules))
        with outside(site, links[1], "learner") as agent:
            eventually(lambda: "Trial 1 is over" in agent.stdout.readline())
            site.kill()
            site.start()
            assert agent.wait(60) == 0
            assert "Reconnecting" in agent.stdout.read()
        folder = site.export(session)
    assert [trial["status"] for trial in read_table(folder, "trials")] == ["complete"] * 2
    assert {(m["actor"], m["cause"]) for m in read_table(folder, "moves")} == {("agent", "choice")}
    assert [(p["actor"], p["pay"]) for p in read_table(folder, "participants")] == [
        ("agent", "0.00")
    ]


@pytest.mark.parametrize("body", [*FAULTS.values(), "time.sleep(1); return Pass(turn.bidder)"])
def test_live_a_failing_or_slow_agent_is_treated_like_such_a_person(site, body):
    text = study(people=1, dms=5, deadline=0.4, on_deadline='"agent"')
    session, [links] = site.launch(text)
    with outside(site, links[1], own_agent(site, body)) as agent:
        assert agent.wait(60) == 0
    folder = site.export(session)
    assert read_table(folder, "trials")[0]["value"] == "432"
    assert {m["cause"] for m in read_table(folder, "moves") if m["seat"] == "1"} == {"deadline"}


def test_it_can_talk_live_and_in_a_simulation(site):
    agent = own_agent(site, "return Pass(turn.bidder)")
    with (site.folder / agent).open("a") as file:
        file.write('\n  def chat_message(self, view, rng):\n    return f"Round {view.round}"\n')
    session, [links] = site.launch(study(people=1, dms=5, chat="true"))
    with outside(site, links[1], agent) as running:
        assert running.wait(60) == 0
    site.run("simulate", "study.toml", "--agent", agent, "--out", "talk")
    for folder in (site.export(session), site.folder / "talk"):
        first = read_table(folder, "chat")[0]
        assert (first["seat"], first["text"], first["writer"]) == ("1", "Round 1", "agent")


@pytest.mark.parametrize(
    ("path", "said"), [("/join/abc/", "not a personal link"), ("/play/abc/", "does not know")]
)
def test_a_wrong_link_is_refused(site, path, said):
    assert said in site.run("agent", site.url + path, check=False).stderr


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site:
        yield site
