"""People who write slowly, wander off, freeze their tab, or have no cookies."""

import json
import time
from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.browser.acting import play_until
from tests.browser.test_accessibility import assert_accessible
from tests.servers import Site, eventually, read_table, study
from tests.visitors import Visitor, words

PAGES = """
[pages]
instructions = false
practice = false
quiz = false
debrief = false

[[surveys]]
name = "mood"
after = "each-trial"
questions = [
  { name = "why", text = "How did it go?", type = "text" },
  { name = "warm", text = "How warm are you?", type = "slider", required = false },
  { name = "calm", text = "I am calm.", required = false },
]
"""


@pytest.fixture
def site(browser, tmp_path):
    with Site(tmp_path).start() as site:
        yield site
    assert "Traceback" not in site.log.read_text()


def launch(site, text):
    (site.folder / "study.toml").write_text(text)
    printed = json.loads(site.run("launch", "study.toml", "--json").stdout)
    return printed["session"], printed["join"]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def join(person, link):
    press(page := person(link), "I agree to take part")
    expect(page.get_by_role("button", name="I agree to take part")).to_have_count(0)
    return page


def answer(page, text):
    page.get_by_label("How did it go?").last.fill(text)
    press(page, "Continue")


def freeze(page):
    """Stop the page's scripts. Its socket stays open, and the browser still answers pings."""
    tools = page.context.new_cdp_session(page)
    tools.send("Debugger.enable")
    tools.send("Debugger.pause")
    return lambda: tools.send("Debugger.disable")


def test_a_session_with_a_slow_writer_an_idler_and_a_frozen_tab_finishes(site, person):
    game = {"dms": 4, "trials": 3, "deadline": 5, "grace": 10, "next_wait": 6}
    session, link = launch(site, study(rest=PAGES, **game))
    steady, writer, idler, frozen = pages = [join(person, link) for _ in range(4)]
    for page in pages:
        expect(page.locator("#prompt")).to_contain_text("Your turn")
    thaw = freeze(frozen)

    play_until("#value", steady, writer)
    for page in (steady, writer):
        press(page, "Continue")
    writer.get_by_role("textbox").fill("It began")
    for trial in (2, 3):
        answer(steady, f"Before trial {trial}")
        play_until("#value", steady)
        press(steady, "Continue")
    answer(steady, "At the end")
    answer(writer, "It began well, I think")
    thaw()
    press(idler, "Continue")
    for page in pages:
        expect(page.locator("#code")).to_be_visible()

    export = site.export(session)
    assert [trial["status"] for trial in read_table(export, "trials")] == ["complete"] * 3
    texts = [row for row in read_table(export, "surveys") if row["question"] == "why"]
    assert [(row["answer"], row["late"]) for row in texts] == [
        ("Before trial 2", "0"),
        ("Before trial 3", "0"),
        ("At the end", "0"),
        ("It began well, I think", "1"),
    ]
    moves = read_table(export, "moves")
    waited_out = {(m["trial"], m["round"]) for m in moves if m["cause"] == "deadline"}
    assert waited_out == {("1", "1"), ("1", "2")}
    log = [json.loads(line) for line in (export / "events.jsonl").open()]
    assert Counter(e["event"]["type"] for e in log)["marked_idle"] >= 1


def test_an_idler_is_asked_and_takes_the_seat_back(site, person):
    _, link = launch(site, study("pace = 600", rest=PAGES, people=1, dms=1, deadline=2))
    page = join(person, link)
    expect(page.locator("#prompt")).to_contain_text("Are you still there?")
    assert page.title().startswith("● Are you still there?")
    press(page, "Yes, I am here")
    expect(page.locator("#prompt")).to_contain_text("Your turn")


def test_a_frozen_tab_is_not_seated_until_it_runs_again(site, person):
    session, link = launch(site, study(rest=PAGES, dms=2, grace=10))
    frozen = join(person, link)
    with Visitor(site) as experimenter:
        experimenter.sign_up()

        def monitor():
            return words(experimenter.get(f"/console/sessions/{session}/"))

        eventually(lambda: "lobby connected" in monitor())
        thaw = freeze(frozen)
        eventually(lambda: "lobby not connected" in monitor())
        other = join(person, link)
        eventually(lambda: "lobby connected" in monitor())
        time.sleep(1)  # The lobby is looked at twice a second.
        assert "Teams 0 of 1" in monitor()
    thaw()
    for page in (frozen, other):
        expect(page.locator("#prompt")).to_contain_text("Your turn")


def test_a_half_written_survey_outlasts_a_reload_a_dead_server_and_a_new_browser(site, person):
    session, link = launch(site, study(rest=PAGES, people=1))
    play_until("#value", page := join(person, link))
    press(page, "Continue")
    page.get_by_role("textbox").fill("Half")
    page.get_by_role("slider").press("End")
    page.get_by_label("6").check()
    page.reload()
    expect(page.get_by_role("textbox")).to_have_value("Half")
    expect(page.locator(".slider output")).to_have_text("100")
    expect(page.get_by_label("6")).to_be_checked()
    assert_accessible(page)
    with Visitor(site) as elsewhere:
        eventually(lambda: "Half" in elsewhere.get(page.url).text)

    site.kill()
    expect(page.locator("#link")).to_contain_text("connection is lost")
    answer(page, "Half, and the rest")
    site.start()
    expect(page.locator("#code")).to_be_visible()
    rows = read_table(site.export(session), "surveys")
    assert [row["answer"] for row in rows] == ["Half, and the rest", "100", "6"]
    assert page.evaluate("sessionStorage.length") == 0


@pytest.mark.parametrize("scripts", [True, False])
def test_without_cookies_going_back_and_agreeing_again_is_one_participant(site, person, scripts):
    session, link = launch(site, study(rest=PAGES))
    page = person(link, java_script_enabled=scripts)
    for reload in (False, False, scripts):
        if reload:
            page.reload()
        press(page, "I agree to take part")
        expect(page.get_by_role("heading", level=1)).to_have_text("Waiting for your team")
        page.context.clear_cookies()
        page.go_back()
    assert len(read_table(site.export(session), "participants")) == 1
