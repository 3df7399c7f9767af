"""The board keeps people in the game: news, receipts, the call to a turn, and the chat."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.acting import await_turn, cell
from tests.browser.test_accessibility import assert_accessible
from tests.servers import STRAIGHT_TO_THE_BOARD, study

PHONE = {"width": 360, "height": 640, "has_touch": True, "is_mobile": True}
COUNT_TONES = """() => {
  window.tones = 0;
  OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => (window.tones += 0.5);
}"""


def seated(demo, person, text, **options):
    _, [links] = demo.launch(text)
    pages = [person(link, **options) for link in links.values()]
    await_turn(pages[0])
    return pages


def test_someone_who_waits_learns_what_happened_what_it_means_and_who_is_deciding(demo, person):
    first, second = seated(demo, person, study(dms=5, people=2, deadline=0))
    first.locator("#send").click()
    receipt = "✓ Your last bid was received: 7.2 for Task 1 → Asset 5."
    expect(first.locator("#receipt")).to_have_text(receipt)
    expect(first.locator("#outlook")).to_contain_text("whether your bid has won")
    expect(second.locator("#news")).to_have_text("No bid has won yet.")  # The bid is still sealed.
    second.locator("#send").click()
    expect(first.locator("#news li").first).to_have_text("Task 1 got Asset 5, at 7.2.")
    expect(first.locator("#progress")).to_have_text("Tasks that have an asset: 3 of 5.")
    expect(first.locator("#outlook")).to_contain_text("Each of your tasks has an asset for now.")
    expect(first.locator("#prompt")).to_contain_text("Waiting for Player 2.")
    first.reload()
    expect(first.locator("#receipt")).to_have_text(receipt)


@pytest.mark.parametrize(
    ("rule", "said"), [("pass", "That counts as a pass."), ("agent", "a move was made for you.")]
)
def test_a_missed_deadline_is_never_shown_as_a_move_that_was_taken(demo, person, rule, said):
    text = study(dms=5, people=[2], deadline=3, on_deadline=f'"{rule}"')
    [page] = seated(demo, person, text)
    expect(page.locator("#receipt")).to_contain_text("You did not move in time for Task 2")
    expect(page.locator("#receipt")).to_contain_text(said)


def test_a_turn_changes_the_title_and_sounds_only_for_someone_who_asked(demo, person):
    pages = seated(demo, person, study(dms=5, people=[2, 3], deadline=0))
    listener, other = pages
    for page in pages:
        page.evaluate(COUNT_TONES)
    listener.get_by_label("Sound").check()
    listener.locator("#send").click()
    expect(listener).not_to_have_title(re.compile("Your turn"))
    assert listener.evaluate("tones") == 2  # Ticking the box plays the two notes once.
    listener.wait_for_timeout(500)
    other.locator("#send").click()
    for page in pages:  # Task 1 outbids both.
        expect(page.locator("#alerts")).to_contain_text("Outbid")
        expect(page).to_have_title(re.compile("^● Your turn"))
    assert [page.evaluate("tones") for page in pages] == [4, 0]
    listener.reload()
    expect(listener.get_by_label("Sound")).to_be_checked()


def test_on_a_phone_a_new_message_is_in_sight_and_marked_until_the_chat_is_touched(demo, person):
    reader, writer = seated(demo, person, study(people=2, chat="true", deadline=0), **PHONE)
    for text in ("One", "Two", "Three", "Leave me asset 1"):
        writer.get_by_label("Your message").fill(text)
        writer.keyboard.press("Enter")
    expect(reader.get_by_text("Leave me asset 1")).to_be_in_viewport(ratio=0.9)
    expect(reader.locator("#unread")).to_be_in_viewport()
    expect(writer.locator("#unread")).to_be_hidden()
    send, chat = (reader.locator(part).bounding_box() for part in ("#send", "#chat"))
    assert send["y"] + send["height"] <= chat["y"]
    reader.locator("#messages").tap()
    expect(reader.locator("#unread")).to_be_hidden()
    expect(reader.get_by_text("One", exact=True)).to_be_in_viewport()


def test_the_board_speaks_in_the_storys_words_and_repeats_the_strategy_taught(demo, person):
    words = '[words]\ntask = "errand"\ntasks = "errands"\nasset = "ship"\nassets = "ships"\n'
    rest = STRAIGHT_TO_THE_BOARD.replace("[lobby]", 'strategy = "reason"\n[lobby]') + words
    [page] = seated(demo, person, study(rest=rest, dms=5, people=1, deadline=0, aid='"profits"'))
    expect(page.locator("#prompt")).to_contain_text("pick a ship for Errand 1")
    expect(page.locator("#hint")).to_contain_text("Pick the highest profit.")
    cell(page, 1, 5).click()
    page.keyboard.type("1\n")
    expect(page.locator("#alerts")).to_contain_text("Ship 5 went to Errand 2")
    text = page.locator("body").inner_text()
    assert not re.search(r"\b(task|asset|bidder|prize|cell|seat)s?\b", text, re.IGNORECASE)


@pytest.mark.parametrize("size", [6, 12])
def test_the_instructions_pictures_fit_a_phone_and_have_no_serious_finding(demo, person, size):
    rest = '[pages]\nstrategy = "reason"\n[lobby]\ngrouping = "links"'
    _, [links] = demo.launch(study(rest=rest, matrix=None, size=size, epsilon=1, people=1))
    page = person(links[1])
    page.get_by_role("button", name="I agree to take part").click()
    expect(page.locator(".sketch")).to_have_count(4)
    assert_accessible(page)
