"""A study played twice, with other values in cells that seat 1 cannot see and no bid reveals."""

import json
import re
from contextlib import ExitStack
from itertools import cycle

import pytest

from tests.servers import Site, study
from tests.sockets import Seat, finish
from tests.visitors import Visitor

# The hidden cells are each row's worst, so they decide no bid's prize or amount.
MATRIX = "9,8,1\n9,5,{0}\n{0},6,7\n"
PAGES = '[pages]\nresults = false\n[quiz]\nattempts = 1\non_failure = "continue"\n'
REST = PAGES + '[lobby]\ngrouping = "links"\n[[surveys]]\nname = "cohesion"\n'
TIMES_AND_IDS = r"\b[0-9a-f]{16,}\b|\d{4}-\d\d-\d\dT[\d:.]+Z"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site:
        yield site


def answers(page):
    """The first choice of each question, and the form's own fields."""
    inputs = re.findall(r'<(?:input|button)[^>]* name="([^"]+)"[^>]* value="([^"]*)"', page)
    return dict(reversed(inputs))


def walk(browser, link):
    """The pages up to the next trial or the debrief. The practice has a matrix of its own."""
    for _ in range(10):
        page = browser.get(link).text
        if answers(page).get("stage", "").startswith("debrief"):
            return
        yield page
        if not (board := re.search(r"/ws/v1/play/\w+/\?trial=(\d+)", page)):
            browser.post(link, data=answers(page))
        elif board[1] == "0":
            with Seat(link, trial=0) as seat:
                finish(seat)
            yield json.dumps(seat.view)
        else:
            return
    raise AssertionError("the pages never end")


def messages(links):
    """Seat 1's. Everyone waits for the one before, so that both runs have one order."""
    with ExitStack() as stack:
        seats = []
        for link in links:
            seats.append(stack.enter_context(Seat(link)))
            seats[-1].until(bool)
        for seat in seats:
            seat.until(lambda view: view["round"])
        for seat in cycle(seats):
            seat.socket.send('{"type": "ping"}')  # Its refusal comes after all earlier views.
            while seat.hear()["type"] != "refused":
                pass
            if seat.view["turns"]:
                seat.send(seat.suggested())
            if seats[0].view["ending"]:
                break
    return [json.dumps(m) for m in seats[0].heard if m["type"] != "beat"]


def everything_sent(site, hidden, **rules):
    (site.folder / "m.csv").write_text(MATRIX.format(hidden))
    text = study(matrix='"m.csv"', deadline=0, agents="pace = 0", rest=REST, **rules)
    links = [*site.launch("seed = 1\n" + text)[1][0].values()]
    with Visitor(site) as browser:
        before, _, _ = ([*walk(browser, link)] for link in links)
        heard, after = messages(links), [*walk(browser, links[0])]
    assert min(len(before), len(heard)) > 5
    assert after
    return [re.sub(TIMES_AND_IDS, "", sent) for sent in (*before, *heard, *after)]


@pytest.mark.parametrize("rules", [{}, {"network": '"ring"'}])
def test_cells_that_no_post_reveals_change_no_page_and_no_message(site, rules):
    assert everything_sent(site, -50, **rules) == everything_sent(site, -77, **rules)


def test_a_cell_that_a_bid_does_reveal_shows_up(site):
    assert everything_sent(site, -50) != everything_sent(site, 6.5)
