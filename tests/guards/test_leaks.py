"""A study played twice, with other values in cells that seat 1 cannot see and no bid reveals."""

import json
import re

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


def everything_sent(site, hidden, **rules):
    """Each page and message before the debrief, by what it is."""
    (site.folder / "m.csv").write_text(MATRIX.format(hidden))
    text = study(matrix='"m.csv"', people=1, deadline=0, agents="pace = 0", rest=REST, **rules)
    link, sent = site.launch("seed = 1\n" + text)[1][0][1], {}
    with Visitor(site) as browser:
        for step in range(20):
            page = browser.get(link).text
            if answers(page).get("stage", "").startswith("debrief"):
                return {key: re.sub(TIMES_AND_IDS, "", text) for key, text in sent.items()}
            sent["page", step] = page
            if board := re.search(r"/ws/v1/play/\w+/\?trial=(\d+)", page):
                with Seat(link, trial=board[1]) as seat:
                    finish(seat)
                views = (message for message in seat.heard if message["type"] == "view")
                sent |= {("view", step, view["seq"]): json.dumps(view) for view in views}
                others = (m for m in seat.heard if m["type"] not in ("view", "beat"))
                sent["messages", step] = json.dumps([*others])
            else:
                browser.post(link, data=answers(page))
    raise AssertionError("the debrief never came")


@pytest.mark.parametrize("rules", [{}, {"network": '"ring"'}])
def test_cells_that_no_post_reveals_change_no_page_and_no_message(site, rules):
    first, second = (everything_sent(site, hidden, **rules) for hidden in (-50, -77))
    assert sum(key[0] == "page" for key in first) >= 6
    assert sum(key[0] == "view" for key in first) >= 6
    assert first == second


def test_a_cell_that_a_bid_does_reveal_shows_up(site):
    assert everything_sent(site, -50) != everything_sent(site, 6.5)
