"""Missions that change, and tasks that need several assets, on the real board."""

import time

from playwright.sync_api import Error, expect

from tests.browser.acting import await_turn, cell, press
from tests.browser.test_accessibility import assert_accessible
from tests.servers import STRAIGHT_TO_THE_BOARD, read_table, study

STORY = {"matrix": None, "scenario": '"maritime"', "epsilon": 5, "deadline": 0}
MISSION = """
[[changes]]
kind = "new-tasks"
tasks = [1]
[[changes]]
kind = "asset-lost"
asset = 2
[[changes]]
kind = "restructure"
structure = "vertical"
dms = 2
with_previous = true
"""
TURNING = """
[[changes]]
kind = "restructure"
structure = "vertical"
[[changes]]
kind = "seat-lost"
seat = 1
heir = 2
after = {rounds = 1}
"""


def follow_until(selector, *pages, seconds=90):
    """Everyone bids, offers or passes as suggested, until all their pages show something."""
    until = time.monotonic() + seconds
    while not all(page.locator(selector).count() for page in pages):
        assert time.monotonic() < until, f"the pages never showed {selector}"
        for page in pages:
            try:
                if page.locator("#move:not(.idle):visible").count():
                    button = "#send" if page.locator(".cell.picked").count() else "#pass"
                    page.locator(button).click(timeout=1000)
            except Error:
                continue  # The page moved on between the look and the click.
        pages[0].wait_for_timeout(30)


def get_ready(*pages):
    for page in pages:
        press(page, "I am ready")
        expect(page.locator("#ready")).to_be_hidden()


def test_two_people_and_an_agent_play_a_mission_to_its_end(demo, person):
    game = STORY | {"size": '"3x4"', "dms": 3, "people": 2}
    # With this seed, the asset that is lost has a holder, who must bid again.
    session, [links] = demo.launch(
        "seed = 1\n" + study(rest=STRAIGHT_TO_THE_BOARD + MISSION, **game)
    )
    first, second = pages = [person(link) for link in links.values()]
    await_turn(first)
    old_name = first.locator("#grid tbody .name").first.inner_text()

    follow_until("#ready:visible", *pages)
    new_name = first.locator("#grid tbody .name").first.inner_text()
    assert new_name != old_name
    expect(first.locator("#happened")).to_have_text(
        f"A mission is done, and “{new_name}” takes its place."
    )
    expect(second.locator(".cell.changed")).to_have_count(4)
    expect(first.locator("#now.yours")).to_be_visible()
    assert first.title().startswith("● The situation has changed")
    get_ready(*pages)
    await_turn(first)
    expect(first.locator("#receipt")).to_be_empty()
    expect(first.locator("#rules")).not_to_contain_text("you do not bid yourself")

    follow_until("#ready:visible", *pages)
    expect(first.locator("#happened")).to_contain_text("Cruiser is lost")
    expect(first.locator("#new-part")).to_contain_text("you do not bid yourself")
    assert_accessible(first)
    second.reload()
    expect(second.locator("#rules")).to_contain_text("you do not bid yourself")
    get_ready(*pages)
    await_turn(first)
    expect(first.locator("#send")).to_have_text("Send offer")

    follow_until("#value", *pages)
    folder = demo.export(session)
    stages = read_table(folder, "stages")
    expect(first.locator("#stages tbody td:nth-child(2)")).to_have_text(
        [stage["value"] for stage in stages]
    )
    expect(first.locator("#optimum")).to_have_text(str(sum(int(s["optimum"]) for s in stages)))
    demo.run("analyze", folder, "--out", "mission-report")
    report = (demo.folder / "mission-report" / "report.html").read_text("utf-8")
    assert "Recovery by stage" in report


def test_the_board_follows_a_change_of_direction_and_a_lost_player_watches(demo, person):
    rest = STRAIGHT_TO_THE_BOARD + TURNING
    _, [links] = demo.launch(study(rest=rest, epsilon=5, dms=2, people=2, deadline=0, chat="true"))
    first, second = pages = [person(link) for link in links.values()]
    follow_until("#ready:visible", *pages)
    expect(first.locator("#consequences")).to_contain_text("assets bid for tasks")
    get_ready(*pages)
    await_turn(first)
    cell(first, 5, 2).click()
    expect(first.locator("#choice")).to_contain_text("Asset 2 → Task 5")
    first.keyboard.type("5\n")

    follow_until("#happened:has-text('part')", *pages)
    expect(first.locator("#prompt")).to_contain_text("you watch. You keep the team's pay.")
    expect(first.locator("#say")).to_be_hidden()
    expect(second.locator(".cell.changed")).to_have_count(3 * 5)
    expect(second.locator("#new-part")).to_contain_text("You see the benefit of every pair")


def test_a_team_finishes_a_game_with_packages_and_a_resting_task_can_be_woken(demo, person):
    game = STORY | {"size": '"3x6"', "packages": "true", "dms": 2, "people": 2}
    session, [links] = demo.launch("seed = 1\n" + study(**game))
    first, _ = pages = [person(link) for link in links.values()]
    await_turn(first)
    press(first, "Pass and rest")
    follow_until("#holdings :text('resting')", *pages)
    first.get_by_role("button", name="Wake").first.click()
    expect(first.locator("#holdings li").first).not_to_contain_text("resting")
    follow_until("#holdings meter:not([value='0'])", *pages)
    assert_accessible(first)

    follow_until("#value", *pages)
    expect(first.get_by_text("Ceiling")).to_have_count(0)
    folder = demo.export(session)
    [trial] = read_table(folder, "trials")
    expect(first.locator("#value")).to_have_text(trial["value"])
    expect(first.locator("#optimum")).to_have_text(trial["optimum"])
    assert len(read_table(folder, "holdings")) > 3
