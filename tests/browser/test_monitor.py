"""The monitor of a full lab, on a laptop's screen."""

from contextlib import ExitStack

from playwright.sync_api import expect

from tests.browser.test_accessibility import assert_accessible
from tests.servers import Site, study
from tests.sockets import Seat
from tests.visitors import Visitor


def test_thirty_teams_fit_the_screen_and_open_details_outlast_every_refresh(tmp_path, person):
    with Site(tmp_path).start() as site, Visitor(site) as account, ExitStack() as stack:
        code, links = site.launch(study(people=1, dms=2, deadline=600, grace=600), 30)
        seats = [stack.enter_context(Seat(*team.values(), site)) for team in links]
        page = person(site.url, height=720)
        cookies = account.sign_up().cookies.items()
        page.context.add_cookies([{"name": n, "value": v, "url": site.url} for n, v in cookies])
        page.goto(f"{site.url}/console/sessions/{code}/")
        tiles, details = page.locator(".tile"), page.locator("#details")
        expect(tiles.filter(has_text="round 1")).to_have_count(30)
        expect(tiles.last).to_be_in_viewport(ratio=1)

        page.get_by_label("Message").fill("Half typed")
        page.locator("#team-12").click()
        expect(details).to_contain_text("participant 12: connected")
        expect(details).to_be_focused()
        page.locator("#team-20 a").focus()
        seats[19].__exit__(None, None, None)
        expect(tiles.first).to_contain_text("▲ Offline: participant 20")
        expect(tiles.first).to_be_focused()
        expect(details).to_contain_text("Team 12")
        expect(page.get_by_label("Message")).to_have_value("Half typed")

        details.get_by_role("button", name="Pause").click()
        expect(details.get_by_role("button", name="Resume")).to_be_visible()
        expect(page.locator("#team-12")).to_contain_text("paused")
        assert_accessible(page)
        page.keyboard.press("Escape")
        expect(details).to_be_hidden()
        expect(page.locator("#team-12 a")).to_be_focused()
    assert "Traceback" not in site.log.read_text()
