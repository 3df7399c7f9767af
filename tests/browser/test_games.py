"""Whole games, from the first click to an export that verifies."""

import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.acting import await_turn, cell, choose, follow_suggestions
from tests.servers import Site, read_table, study

PAPER = [
    ("Horizontal", "Seat 2"),
    ("Vertical", "Seat 2"),
    ("Block diagonal", "Coordinator"),
    ("Checkerboard", "Coordinator"),
]


def invite_two(site, person, structure, second_seat):
    host = person(site.url)
    choose(host, structure, [second_seat])
    host.get_by_role("button", name="Invite and play").click()
    expect(host.get_by_alt_text(f"QR code of the link for {second_seat}")).to_be_visible()
    colleague = person(host.get_by_label(f"Link for {second_seat}", exact=True).input_value())
    expect(colleague.locator("#prompt")).to_have_text("Waiting for Player 1 to join.")
    with host.expect_popup() as popup:
        host.get_by_role("link", name="Take this seat").first.click()
    return popup.value, colleague


def verified_download(site, page):
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the log").click()
    zipfile.ZipFile(download.value.path()).extractall(site.folder)
    folder = site.folder / download.value.suggested_filename.removesuffix(".zip")
    site.run("verify", folder)
    return folder


def assert_the_papers_result(site, pages):
    for page in pages:
        expect(page.locator("#value")).to_have_text("432")
        expect(page.get_by_role("heading", level=1)).to_contain_text("found the best")
    moves = read_table(verified_download(site, pages[1]), "moves")
    assert len([move for move in moves if move["kind"] == "bid"]) == 9  # In either direction.
    assert len({move["seat"] for move in moves if move["actor"] == "human"}) == 2
    assert {move["actor"] for move in moves} == {"human", "agent"}
    assert {move["cause"] for move in moves} == {"choice"}


@pytest.mark.parametrize(("structure", "second_seat"), PAPER)
def test_two_people_and_agents_reach_432(demo, person, structure, second_seat):
    pages = invite_two(demo, person, structure, second_seat)
    follow_suggestions(*pages)
    assert_the_papers_result(demo, pages)


@pytest.mark.parametrize(("structure", "second_seat"), PAPER)
def test_they_reach_432_with_the_server_killed_in_mid_round(
    tmp_path, person, structure, second_seat
):
    with Site(tmp_path).start("demo") as site:
        host, colleague = invite_two(site, person, structure, second_seat)
        await_turn(host)
        host.locator("#send").click()
        expect(host.locator(".cell.sent")).to_have_count(1)
        site.kill()
        expect(colleague.locator("#link")).to_contain_text("Reconnecting")
        host.locator("#send").click()  # This one has to wait for the server.
        site.start("demo")
        follow_suggestions(host, colleague)
        assert_the_papers_result(site, (host, colleague))


def test_one_click_leads_to_a_bid_on_the_papers_matrix(demo, person):
    page = person(demo.url)
    page.get_by_role("button", name="Play", exact=True).click()
    await_turn(page)
    expect(cell(page, 1, 5)).to_contain_text("92")
    expect(page.get_by_label("Your bid")).to_have_value("7.2")
    expect(page.locator("#clock")).to_be_hidden()


def test_a_file_with_two_readings_is_settled_and_shown_before_the_game(demo, person):
    page = person(demo.url)
    file = {"name": "m.csv", "mimeType": "text/csv", "buffer": b"1,7,3,5\n2,4,9,2\n3,6,1,8\n"}
    page.get_by_label("Your CSV file").set_input_files(file)
    expect(page.get_by_role("alert")).to_contain_text("set “First column” to “Names or ids”")
    page.get_by_text("How the file is read").click()
    page.get_by_label("First column").select_option("Names or ids")
    expect(page.locator("#preview tbody tr").first.get_by_role("cell")).to_have_text(list("735"))
    page.locator("#play").click()
    expect(page.locator(".notes")).to_contain_text("3 tasks × 3 assets")


def test_a_game_on_a_users_own_file_finishes_and_names_stay_text(demo, person):
    rows = [";Båt;<i>Heli</i>;Lastbil", "Sök;9,5;8;1", "=Rädda;9;x;2", "Röj;8;1;7", "Bär;1;2;3"]
    page = person(demo.url)
    file = {"name": "flotta.csv", "mimeType": "text/csv", "buffer": "\r\n".join(rows).encode()}
    page.get_by_label("Your CSV file").set_input_files(file)
    # There are more tasks than assets, so the assets bid, and bands of tasks need a coordinator.
    expect(page.get_by_role("checkbox", name="Coordinator")).to_be_visible()
    choose(page)
    page.locator("#play").click()
    expect(page.locator(".notes")).to_contain_text("4 tasks × 3 assets")
    expect(page.locator(".notes")).to_contain_text("adds a coordinator")
    expect(page.get_by_role("columnheader", name="<i>Heli</i>")).to_be_visible()
    follow_suggestions(page)
    expect(page.locator("#value")).to_have_text("24")  # 8 + 9 + 7
    expect(page.get_by_role("columnheader", name="<i>Heli</i>")).to_be_visible()
    assert read_table(verified_download(demo, page), "trials")[0]["optimum"] == "24"


def test_a_visitor_can_watch_agents_play(demo, person):
    page = person(demo.url)
    choose(page, "Checkerboard")
    page.get_by_role("button", name="Watch agents play").click()
    expect(cell(page, 5, 5)).to_contain_text("8")
    expect(page.locator("#value")).to_have_text("432")
    assert {m["actor"] for m in read_table(verified_download(demo, page), "moves")} == {"agent"}


def test_a_host_can_start_without_someone_who_then_takes_over(demo, person):
    host = person(demo.url)
    choose(host, "Horizontal", ["Seat 2"])
    host.locator("#play").click()
    links = [host.get_by_label(f"Link for Seat {n}", exact=True).input_value() for n in (1, 2)]
    host.goto(links[0])
    host.get_by_role("button", name="Start now").click()
    expect(host.locator("#team")).to_contain_text("agent standing in")
    late = person(links[1])
    expect(host.locator("#team")).to_contain_text("person")
    expect(late.get_by_role("link", name="Invite")).to_have_count(0)


def test_a_launched_study_leads_through_its_trials_and_keeps_its_log(demo, person):
    session, [links] = demo.launch(study(people=1, trials=2))
    page = person(links[1])
    follow_suggestions(page)
    page.get_by_role("button", name="Continue").click()
    expect(page.locator("header")).to_contain_text("Trial 2 of 2")
    follow_suggestions(page)
    expect(page.get_by_role("link", name="Download the log")).to_have_count(0)
    assert [t["value"] for t in read_table(demo.export(session), "trials")] == ["432", "432"]
