from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from auction_core.game.commands import Bid, Join, Play, Start, Stop
from experiments.models import Session, Team, Trial
from experiments.sessions.opening import open_demo, open_session
from experiments.studies.source import Source
from experiments.studies.study import load_study
from experiments.trials import store
from tests.servers import study
from tests.visitors import words

pytestmark = pytest.mark.django_db
GAME = {"structure": "horizontal", "matrix": "paper", "people": ["1"]}


@pytest.fixture
def demo(settings):
    settings.BIDBOARD_DEMO = True


def link(demo=False):
    loaded = load_study(Source("s.toml", study(trials=2, epsilon=1)))
    return (open_demo(loaded) if demo else open_session(loaded, 1)).participants.first().token


def run(*commands):
    for command in (Join(1, "a.b.c"), *commands):
        store.command(Trial.objects.first().pk, command, timezone.now())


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
        ({"matrix": "file", "file": b"7,9\n" * 250_001}, "1,000,000 bytes, the limit"),
    ],
)
def test_a_mistake_on_the_home_page_is_explained(client, demo, change, message):
    if "file" in change:
        change = {**change, "file": SimpleUploadedFile("m.csv", change["file"])}
    reply = client.post("/", {**GAME, **change})
    assert reply.status_code == 400
    assert message in reply.text.split('role="alert">')[1].split("</p>")[0]
    assert not Session.objects.exists()


def test_the_home_page_shows_an_uploaded_matrix_as_it_was_read(client, demo):
    file = SimpleUploadedFile("m.csv", b",A,B,Yht\nP,7,3,10\nQ,4,9,13\nR,x,2,2")
    reply = client.post("/demo/seats/", GAME | {"matrix": "file", "file": file, "totals": "column"})
    assert "A B P 7 3 Q 4 9 R forbidden 2" in words(reply)
    assert not Session.objects.exists()


def test_until_a_trial_is_over_no_page_gives_its_matrix_away(client):
    token = link(demo=True)
    run(Start())
    page = client.get(f"/play/{token}/")
    assert "participant/board.html" in [template.name for template in page.templates]
    assert client.get(f"/demo/log/{token}/").status_code == 404
    assert Team.objects.get().token not in page.text


def test_outside_the_demo_nobody_gets_the_log_or_the_other_links(client, demo):
    token = link()
    run(Start(), Stop("time_limit"))
    Trial.objects.update(phase="over")
    team = Team.objects.get().token
    for path in (f"log/{token}/", f"log/{team}/", f"game/{team}/", f"game/{team}/watch/"):
        assert client.get(f"/demo/{path}").status_code == 404


def test_the_results_of_an_unfinished_trial_say_how_far_the_team_came(client):
    token = link()
    seats = {1: 1, 2: 1, 3: 2, 4: 2, 5: 3}
    bids = [Play(seat, 1, Bid(task, 1, Decimal(task))) for task, seat in seats.items()]
    run(Start(), *bids, Stop("time_limit"))
    reply = client.get(f"/play/{token}/")
    assert "reached 8.7% of the best" in reply.text  # Task 5 won asset 1: 38 of 432.
    assert "Time ran out" in reply.text
    # Asset 1 costs 5. The best profits are then 92, 97, 92, 80 and 82.
    points = [(p.round, p.value, p.bound) for p in reply.context["results"].points]
    assert points == [(0, 0, 448), (1, 38, 443 + 5)]
