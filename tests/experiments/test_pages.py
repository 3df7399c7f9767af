from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from auction_core.game.commands import Bid, Play, Start, Stop
from experiments.live import store
from experiments.models import Participant, Session, Trial
from experiments.sessions import open_session
from experiments.studies.source import Source
from experiments.studies.study import load_study

pytestmark = pytest.mark.django_db
GAME = {"structure": "horizontal", "matrix": "paper", "people": ["1"]}


@pytest.fixture
def demo(settings):
    settings.BIDBOARD_DEMO = True


def link(demo=False):
    study = load_study(Source("s.toml", 'title = "T"\n[game]\nmatrix = "paper"\ntrials = 2'))
    return open_session(study, 1, demo).teams.get().participants.first().token


def run(*commands):
    trial = Trial.objects.first().pk
    for command in commands:
        table, events = store.load(trial).take(command, timezone.now())
        store.append([store.Change(trial, events, table)])


def test_outside_the_demo_no_visitor_can_start_a_game(client):
    assert "open the link" in client.get("/").text
    assert client.post("/", GAME).status_code == 403
    assert client.post("/demo/seats/", GAME).status_code == 404
    assert not Session.objects.exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dms": "9"}, "The number of decision makers is 9, but the matrix has 5 rows"),
        ({"epsilon": "-1"}, "The minimum raise is -1"),
        ({"people": []}, "Tick at least one seat"),
        ({"people": ["7"]}, "List different seats from 1 to 3"),
        ({"matrix": "random", "size": "13"}, "less than or equal to 12"),
        ({"matrix": "file"}, "Choose the CSV file"),
        ({"matrix": "file", "file": b"1,2\n3,oops\n"}, "row 2"),
        ({"matrix": "file", "file": b"1,2\nx,x\n"}, "task 2 has no allowed asset"),
        ({"matrix": "file", "file": b"7,9\n" * 13}, "12"),
    ],
)
def test_a_mistake_on_the_home_page_is_explained(client, demo, change, message):
    if "file" in change:
        change = {**change, "file": SimpleUploadedFile("m.csv", change["file"])}
    reply = client.post("/", {**GAME, **change})
    assert reply.status_code == 400
    assert message in reply.text.split('role="alert">')[1].split("</p>")[0]
    assert not Session.objects.exists()


def test_until_a_trial_is_over_no_page_gives_its_matrix_away(client):
    token = link(demo=True)
    run(Start())
    assert client.get(f"/play/{token}/1/debrief/").url == f"/play/{token}/1/"
    for path in (f"/play/{token}/2/", f"/play/{token}/2/debrief/", f"/demo/log/{token}/"):
        assert client.get(path).status_code == 404
    assert Participant.objects.first().team.token not in client.get(f"/play/{token}/1/").text


def test_outside_the_demo_nobody_gets_the_log_or_the_other_links(client, demo):
    token = link()
    run(Start(), Stop("time_limit"))
    Trial.objects.update(phase="over")
    team = Participant.objects.first().team.token
    for path in (f"log/{token}/", f"log/{team}/", f"game/{team}/", f"game/{team}/watch/"):
        assert client.get(f"/demo/{path}").status_code == 404


def test_the_debrief_of_an_unfinished_trial_says_how_far_the_team_came(client):
    token = link()
    seats = {1: 1, 2: 1, 3: 2, 4: 2, 5: 3}
    bids = [Play(seat, 1, Bid(task, 1, Decimal(task))) for task, seat in seats.items()]
    run(Start(), *bids, Stop("time_limit"))
    reply = client.get(f"/play/{token}/1/debrief/")
    assert "reached 8.7% of the best" in reply.text  # Task 5 won asset 1: 38 of 432.
    assert "Time ran out" in reply.text
    # Asset 1 costs 5. The best profits are then 92, 97, 92, 80 and 82.
    points = [(p.round, p.value, p.bound) for p in reply.context["debrief"].points]
    assert points == [(0, 0, 448), (1, 38, 443 + 5)]
