import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.acting import await_turn, choose, follow_suggestions
from tests.servers import study


def assert_accessible(page):
    """Wide and narrow, light and dark."""
    for width, scheme in [(360, "dark"), (1280, "light")]:
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        found = Axe().run(page).response["violations"]
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        assert [(v["id"], v["nodes"][0]["html"]) for v in serious] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_demos_pages_have_no_serious_finding(demo, person):
    page = person(demo.url)
    assert_accessible(page)
    choose(page)
    page.locator("#play").click()
    await_turn(page)
    assert_accessible(person(demo.url + page.get_by_text("Invite").get_attribute("href")))
    for _ in range(2):
        page.locator("#send").click()
    expect(page.locator("#alerts")).to_contain_text("Outbid")
    assert_accessible(page)
    follow_suggestions(page)
    assert_accessible(page)


@pytest.mark.parametrize(
    "game",
    [
        {"structure": '"checkerboard"', "dms": 3, "people": [1], "aid": '"none"'},
        {"structure": '"block-diagonal"', "people": [4]},
        {"structure": '"vertical"', "people": [2], "matrix": None, "size": 12, "epsilon": 1},
    ],
)
def test_each_kind_of_seat_has_no_serious_finding(demo, person, game):
    _, [links] = demo.launch(study(deadline=0, **game))
    page = person(*links.values())
    await_turn(page)
    assert_accessible(page)
