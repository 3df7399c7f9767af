"""A study is built by clicking alone, and teams go through it to a report."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.acting import await_turn, play_until, press, sign_up
from tests.browser.test_accessibility import assert_accessible
from tests.servers import Site

ITEMS = "I could rely on my teammate.\nI doubted my teammate's bids. (R)"


def tab(page, name):
    page.get_by_role("navigation", name="Parts of the study").get_by_text(name).click()
    expect(page.locator(".tabs [aria-current]")).to_contain_text(name)


def field(page, label):
    return page.get_by_label(label, exact=True).locator("visible=true").last


def begin(console):
    console.get_by_role("link", name="New study").click()
    console.get_by_label("Title").fill("Chat and trust")
    press(console, "Create the study")


def build_the_game(page):
    tab(page, "Game")
    for label, value in {"Decision makers": "2", "Tasks and assets": "4", "Trials": "two"}.items():
        field(page, label).fill(value)
    field(page, "Practice trials").fill("0")
    field(page, "Help on the board").select_option(label="It suggests a move")
    press(page, "Compare: Chat")
    expect(page.locator(".mistaken")).to_contain_text("It is two. It should be a whole number.")
    assert_accessible(page)
    field(page, "Trials").fill("2")
    expect(page.locator("#save-first")).to_be_visible()
    tab(page, "Pages")
    field(page, "Consent").select_option(label="Your own text")
    field(page, "Your own text: Consent").fill("We study teams. You get at least {fee}.")
    for label in ("Practice", "Quiz"):
        field(page, label).select_option(label="No such page")


def build_the_surveys(page):
    tab(page, "Surveys")
    press(page, "Add a survey")
    field(page, "Name").fill("background")
    field(page, "When it is asked").select_option(label="First, after consent")
    press(page, "Add a question")
    field(page, "Question").fill("How old are you?")
    field(page, "Name").fill("age")
    field(page, "Type").select_option(label="Number")
    field(page, "Least").fill("18")
    assert_accessible(page)
    press(page, "Add a survey")
    field(page, "Name").fill("team")
    field(page, "When it is asked").select_option(label="After each trial")
    field(page, "Likert items in a grid").check()
    page.get_by_text("Paste a list of items").click()
    field(page, "Items, one on each line").fill(ITEMS)
    field(page, "Their scale").fill("trust")
    press(page, "Add these items")
    tab(page, "Analysis")
    field(page, "Survey: team trust").check()
    for label in ("Gap to the optimum", "Rounds beyond ideal play"):
        field(page, label).uncheck()
    press(page, "Save and check")


def arrive(page, age):
    expect(page.locator("main")).to_contain_text("You get at least 5.00")
    press(page, "I agree to take part")
    page.get_by_label("How old are you?").fill(age)
    press(page, "Continue")
    expect(page.get_by_role("heading", level=1)).to_have_text("Instructions")
    press(page, "Continue")
    return page


def rate(page, trust):
    press(page, "Continue")
    expect(page.locator(".likert")).to_have_count(2)
    for item, point in zip(page.locator(".likert").all(), (trust, 8 - trust), strict=True):
        item.get_by_role("radio").nth(point - 1).check()
    press(page, "Continue")


def plan_the_next_study(console):
    console.get_by_role("link", name="Studies and sessions").click()
    console.get_by_role("link", name="Chat and trust").first.click()
    tab(console, "Planning")
    press(console, "Fit agents")
    console.get_by_role("button", name="Use them in the study").click(timeout=120_000)
    field(console, "Numbers of teams").fill("4, 6")
    field(console, "Simulated sessions").fill("2")
    assert_accessible(console)
    press(console, "Run the power analysis")
    expect(console.locator("tbody tr")).to_have_count(2, timeout=120_000)
    expect(console.locator("tbody")).to_contain_text("chat")


@pytest.mark.timeout(900)
def test_a_study_is_built_by_clicking_and_taken_to_its_report(tmp_path, person):
    with Site(tmp_path).start() as site:
        console = sign_up(site, person)
        begin(console)
        build_the_game(console)
        build_the_surveys(console)
        for fact in ("4 people in 2 teams", "chat=true", "likely to take", "Pay per hour"):
            expect(console.locator("#design")).to_contain_text(fact, timeout=90_000)
        assert_accessible(console)
        press(console, "Launch")
        link = console.get_by_label("One link for everyone").input_value()

        pages = [arrive(person(link), age) for age in ("20", " 24 ", "30,0", "46")]
        for page in pages:
            await_turn(page)
        trust = [6 if page.locator("#chat").is_visible() else 3 for page in pages]
        assert sorted(trust) == [3, 3, 6, 6]
        for _ in range(2):
            play_until("#value", *pages)
            for page, rating in zip(pages, trust, strict=True):
                rate(page, rating)

        console.get_by_role("link", name="Data").click()
        press(console, "Analyse")
        with console.expect_popup(timeout=120_000) as popup:
            console.get_by_role("link", name="Read the report").click(timeout=120_000)
        popup.value.wait_for_load_state()  # A long report arrives in parts.
        report = popup.value.locator("main").inner_text()
        plan_the_next_study(console)
    assert "Traceback" not in site.log.read_text()
    assert "The primary measures were: survey: team trust." in report
    assert re.search(r"team trust\s+chat: true − false\s+2\s+3\s", report)
    assert re.search(r"How old are you\?\s+4\s+mean 30,", report)
