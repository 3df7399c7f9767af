"""The board in the hand: mouse, keyboard and touch, and what must survive a push."""

import pytest
from playwright.sync_api import expect

from tests.browser.acting import await_turn, cell
from tests.servers import read_table, study


@pytest.fixture
def seated(demo, person):
    def sit(seats=(1,), options=None, **game):
        sit.session, [links] = demo.launch(study(people=list(seats), **game))
        pages = [person(links[seat], **(options or {})) for seat in seats]
        await_turn(pages[0])
        return pages if len(pages) > 1 else pages[0]

    sit.moves = lambda: [
        (m["kind"], m["task"], m["asset"], m["amount"])
        for m in read_table(demo.export(sit.session), "moves")
        if m["actor"] == "human"
    ]
    return sit


@pytest.mark.parametrize(
    ("aid", "text", "amount"),
    [("none", "92", ""), ("profits", "92profit 92", ""), ("suggest", "92profit 92", "7.2")],
)
def test_each_aid_shows_what_it_should_and_no_more(seated, aid, text, amount):
    page = seated(aid=f'"{aid}"')
    expect(cell(page, 1, 5)).to_have_text(text)
    expect(page.get_by_label("Your bid")).to_have_value(amount)
    expect(cell(page, 5, 1)).to_have_text("Player 3")


def test_a_bid_is_a_click_an_amount_and_enter_and_being_outbid_is_announced(seated):
    page = seated(dms=5, aid='"profits"')
    cell(page, 1, 5).click()
    page.keyboard.type("500\n")
    expect(page.locator("#problem")).to_have_text("Type an amount from 0.2 to 100.")
    page.get_by_label("Your bid").fill("1,1")
    page.keyboard.press("Enter")
    expect(page.locator("#alerts")).to_have_text(
        "Outbid! Asset 5 went to Task 2, at 2.2, and not to Task 1."
    )
    expect(cell(page, 1, 5)).to_contain_text("profit 89.8")
    assert seated.moves() == [("bid", "1", "5", "1.1")]


def test_losing_a_tie_is_explained(seated):
    page = seated([3], dms=5, aid='"profits"')
    cell(page, 3, 5).click()
    page.keyboard.type("7.20\n")
    tie = "A tie at 7.2! Asset 5 goes to Task 1, which comes before Task 3."
    expect(page.locator("#alerts")).to_have_text(tie)


def test_on_a_phone_the_rules_begin_folded(seated):
    expect(seated(options={"width": 360}).get_by_role("heading", name="Bidding")).to_be_hidden()
    expect(seated().get_by_role("heading", name="Bidding")).to_be_visible()


def test_an_offer_needs_only_the_keyboard(seated):
    page = seated(structure='"checkerboard"', aid='"none"')
    for key in ["Tab", "Enter", "ArrowRight", "ArrowRight", "Enter", "Enter"]:
        page.keyboard.press(key)
    expect(cell(page, 1, 1)).to_contain_text("offered")
    expect(cell(page, 2, 1)).to_be_focused()
    assert seated.moves() == [("offer", "1", "1", "31.2")]  # 74 − 43 + 0.2


def test_a_coordinator_in_reverse_can_bid_on_any_offer(seated):
    page = seated([5], structure='"checkerboard"', direction='"reverse"', aid='"profits"')
    cell(page, 4, 1).click()
    expect(page.locator("#choice")).to_contain_text("offered by Player 3")
    page.keyboard.type("3\n")
    expect(cell(page, 4, 1)).to_have_class("cell veiled sent")
    assert seated.moves() == [("bid", "4", "1", "3")]


def test_the_far_corner_of_a_large_board_can_be_played_by_touch_on_a_phone(seated):
    phone = {"width": 360, "height": 640, "has_touch": True, "is_mobile": True}
    page = seated([3], phone, matrix=None, size=12, epsilon=1, aid='"profits"')
    cell(page, 12, 12).tap()
    for name in ("+5", "+10", "Send bid"):
        page.get_by_role("button", name=name, exact=True).tap()
    expect(cell(page, 12, 12)).to_contain_text("bid 15")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_papers_board_fits_a_phone_once_it_has_prices(demo, person, language):
    _, [links] = demo.launch(f'language = "{language}"\n' + study(people=1, deadline=0))
    page = person(links[1], width=360)
    page.locator("#send").click()
    expect(page.locator(".cell.sent")).to_have_count(1)
    page.locator("#send").click()
    expect(page.locator(".price.raised")).to_have_count(3)
    assert page.locator("#scroller").evaluate("e => e.scrollWidth - e.clientWidth") == 0


def test_a_push_takes_neither_the_focus_nor_what_is_being_typed(seated):
    typist, other = seated([1, 2], dms=5)
    cell(typist, 1, 2).click()
    typist.keyboard.type("1")
    other.locator("#send").click()
    expect(typist.locator("#team li").nth(1)).to_contain_text("done")
    typist.keyboard.type("2")
    expect(typist.get_by_label("Your bid")).to_have_value("12")


def test_a_double_click_plays_one_line(seated):
    page = seated()
    page.locator("#send").dblclick()
    expect(page.locator(".cell.sent")).to_have_count(1)
    assert seated.moves() == [("bid", "1", "5", "7.2")]


def test_a_reload_keeps_the_move_and_the_countdown_whatever_the_devices_clock_says(seated):
    page = seated(deadline=600)
    page.keyboard.press("Enter")
    expect(page.locator("#clock")).to_contain_text("9:5")
    page.add_init_script("Date.now = () => 0")
    page.reload()
    expect(cell(page, 1, 5)).to_contain_text("bid 7.2")
    assert page.locator("#clock").inner_text().startswith("9:")


def test_a_second_tab_takes_over_and_the_first_says_so(seated, person):
    first = seated()
    second = person(first.url)
    expect(first.locator("#link")).to_contain_text("open in another window")
    first.get_by_role("button", name="Play in this window").click()
    expect(second.locator("#link")).to_contain_text("open in another window")
    expect(first.locator("#link")).to_be_hidden()


def test_a_network_that_blocks_sockets_gets_a_plain_message(seated):
    page = seated()
    page.route_web_socket("**/ws/**", lambda socket: socket.close())
    page.reload()
    expect(page.locator("#link")).to_contain_text("may block WebSockets")


def test_in_german_amounts_are_shown_and_typed_with_a_comma(demo, person):
    session, [links] = demo.launch('language = "de"\n' + study(people=1, dms=5))
    page = person(links[1])
    expect(page.locator("#prompt")).to_contain_text("Gebot für Aufgabe 1")
    expect(page.get_by_label("Ihr Gebot")).to_have_value("7,2")
    page.keyboard.press("Enter")
    expect(page.locator("#blackboard")).to_contain_text("Sie: Gebot 7,2")
    assert "7.2" in [move["amount"] for move in read_table(demo.export(session), "moves")]
