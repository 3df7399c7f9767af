"""Six people through a 2×2 study, from the console's first link to their pay."""

import csv
import zipfile
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.browser.acting import await_turn, cell, play_until, press, sign_up
from tests.browser.test_accessibility import assert_accessible
from tests.servers import Site, read_table

# Pay differs between teams, and chat within them. Five people fill two teams of two, and a third
# with an agent. The sixth fails the quiz.
STUDY = """
title = "Two by two"
seed = 1

[game]
matrix = "paper"
epsilon = 0.2
dms = 2
aid = "suggest"
deadline = 0
grace = 600
probe_every = 2

[agents]
pace = 0.1

[factors]
"pay.team_weight" = [1, 0.5]

[within]
chat = [true, false]

[pay]
currency = "EUR"
fee = 5
per_point = 0.01

[quiz]
attempts = 2

[[surveys]]
name = "nasa-tlx"

[[surveys]]
name = "cohesion"
after = 2
"""


def launch(site, person):
    console = sign_up(site, person)
    console.get_by_role("link", name="New study").click()
    assert_accessible(console)
    file = {"name": "study.toml", "mimeType": "text/plain", "buffer": STUDY.encode()}
    console.get_by_label("A study file").set_input_files(file)
    press(console, "Upload")
    expect(console.locator("#design")).to_contain_text("8 people in 4 teams", timeout=90_000)
    assert_accessible(console)
    console.get_by_label("Teams", exact=True).fill("3")
    press(console, "Launch")
    link = console.get_by_label("One link for everyone").input_value()
    console.get_by_role("link", name="Monitor").click()
    return console, link


def prepare(page):
    press(page, "I agree to take part")
    expect(page.get_by_role("heading", level=1)).to_have_text("Instructions")
    shares = "50%" in page.locator("main").inner_text()
    press(page, "Continue")
    expect(page.locator("#coach")).to_contain_text("Practice")
    return "Both" if shares else "The team's value alone"


def answer_quiz(page, pay, profit="50"):
    answers = [profit, "15", "Those in my own part", "I choose and bid myself", pay]
    for question, answer in zip(page.locator("fieldset").all(), answers, strict=True):
        question.get_by_label(answer).check()
    press(page, "Continue")


def finish(page):
    press(page, "Continue")
    expect(page.locator(".likert")).to_have_count(4)
    for item in page.locator(".likert").all():
        item.get_by_label("6").check()
    press(page, "Continue")
    expect(page.get_by_role("slider")).to_have_count(6)
    press(page, "Continue")  # Untouched sliders are no answers, so the page stays.
    for slider in page.get_by_role("slider").all():
        slider.click()
    press(page, "Continue")
    expect(page.get_by_role("heading", level=1)).to_have_text("What this study was about")
    press(page, "Continue")


def replay(console):
    console.get_by_role("link", name="Back").click()
    console.get_by_label("Replay team 1, trial 1").click()
    expect(cell(console, 5, 3)).to_contain_text("82")
    console.get_by_label("Step").fill("1")
    press(console, "Play")
    expect(console.locator("#caption")).to_contain_text("That is the ideal move")
    press(console, "Pause")
    console.get_by_label("Whose view").select_option(label="As Seat 1 saw it")
    expect(cell(console, 5, 3)).to_have_text("Player 2")
    console.get_by_label("Step").press("End")
    expect(console.locator("#caption")).to_have_text("The trial ends.")
    expect(console.locator(".cell.held")).to_have_count(5)
    assert_accessible(console)
    console.get_by_role("link", name="All trials").click()


def analyse(console):
    press(console, "Analyse")
    with console.expect_popup(timeout=120_000) as popup:
        console.get_by_role("link", name="Read the report").click(timeout=120_000)
    expect(popup.value.locator("#convergence svg")).to_be_visible()
    assert_accessible(popup.value)
    return popup.value.locator("main").inner_text()


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return download.value.path()


@pytest.mark.timeout(900)
def test_six_people_go_through_a_study_to_the_pay_that_they_have_earned(tmp_path, person, paper):
    with Site(tmp_path).start() as site:
        console, link = launch(site, person)
        pages, answers = [], []
        for _ in range(6):
            pages.append(person(link))
            answers.append(prepare(pages[-1]))
        play_until("text=That was the practice", *pages)
        for page in pages:
            press(page, "Continue")
            expect(page.locator("fieldset")).to_have_count(5)
        *players, failing = pages

        answer_quiz(failing, answers[5], profit="90")
        expect(failing.get_by_text("That is not right")).to_have_count(1)
        assert_accessible(failing)
        press(failing, "Continue")
        expect(failing.locator("#reason")).to_contain_text("answers were not right")
        expect(failing.locator("#pay")).to_have_text("5.00 EUR")

        for number, (page, answer) in enumerate(zip(players, answers, strict=False), 1):
            answer_quiz(page, answer)
            expect(console.locator(f"#participant-{number}")).not_to_contain_text("quiz")
        expect(console.locator("#participant-4")).to_contain_text("board, trial 1")
        expect(console.locator("#participant-5")).to_contain_text("lobby")
        press(console, "Start those waiting, with agents")
        for page in players:
            await_turn(page)

        press(console, "Pause all")
        for page in players:
            expect(page.locator("#prompt")).to_contain_text("paused")
        console.get_by_label("Message").fill("Back in a minute")
        press(console, "Send")
        expect(players[0].locator("#announcement")).to_contain_text("Back in a minute")
        assert_accessible(console)
        press(console, "Resume all")

        players[1].goto("about:blank")
        expect(console.locator("#team-1")).to_contain_text("Offline: participant 2")
        console.locator("#team-1").click()
        expect(console.locator("#details")).to_contain_text("participant 2: connection lost")
        players[1].goto(link)
        await_turn(players[1])

        for trial in (1, 2):
            await_turn(players[0])
            if players[0].locator("#chat").is_visible():
                players[0].get_by_label("Your message").fill("Take asset 1")
                players[0].keyboard.press("Enter")
                expect(players[1].locator("#messages")).to_have_text("Player 1: Take asset 1")
                assert_accessible(players[1])
            play_until("#value", *players)
            for page in players:
                press(page, "Continue") if trial == 1 else finish(page)
        shown = [Decimal(page.locator("#pay").inner_text().split()[0]) for page in pages]
        assert_accessible(players[0])

        console.get_by_role("link", name="Payments").click()
        payments = downloaded(console, "Download the payments file").read_text("utf-8-sig")
        console.get_by_role("link", name="Data").click()
        press(console, "Export")
        zipfile.ZipFile(downloaded(console, ".zip")).extractall(tmp_path / "out")
        [folder] = (tmp_path / "out").iterdir()
        site.run("verify", folder)
        replay(console)
        report = analyse(console)
    assert "6 consented: 5 finished; 1 sent home: failed the quiz." in report
    assert "too few teams for any result to be significant" in report
    assert "cohesion" in report
    assert "Traceback" not in site.log.read_text()

    # Trial 1 is the paper's matrix, which ends at the paper's prices. Seat 1 has tasks 1 to 3, and
    # so assets 2, 5 and 4. Trial 2 is the same matrix shuffled, so its prices come from the moves.
    p1, p2, p3, p4, p5 = paper["forward"]["prices"]
    first = {1: 85 + 97 + 83 - (p2 + p5 + p4), 2: 85 + 82 - (p1 + p3)}
    second = {1: 0, 2: 0}
    bids = [move for move in read_table(folder, "moves") if move["trial"] == "2"]
    for held in read_table(folder, "cells"):
        if (held["trial"], held["held"]) == ("2", "1"):
            price = max(Decimal(bid["amount"]) for bid in bids if bid["asset"] == held["asset"])
            second[int(held["seat"])] += int(held["benefit"]) - price

    def pay(answer, seat):
        weight = Decimal("0.5") if answer == "Both" else 1
        points = weight * 2 * 432 + (1 - weight) * (first[seat] + second[seat])
        return 5 + (Decimal(points) / 100).quantize(Decimal("0.01"), "ROUND_HALF_UP")

    owed = [pay(answer, seat) for answer, seat in zip(answers, [1, 2, 1, 2, 1], strict=False)] + [5]
    assert set(answers[:4]) == {"Both", "The team's value alone"}
    assert shown == owed
    assert [Decimal(row["pay"]) for row in csv.DictReader(payments.splitlines())] == owed
    assert [Decimal(row["pay"]) for row in read_table(folder, "participants")] == owed
    assert [row["text"] for row in read_table(folder, "chat")] == ["Take asset 1"]
    assert len(read_table(folder, "surveys")) == 5 * (6 + 4)
    assert {row["actor"] for row in read_table(folder, "probes")} >= {"human"}
    actions = [row["action"] for row in read_table(folder, "interventions")]
    assert actions == ["form_teams", "pause", "message", "resume"]
