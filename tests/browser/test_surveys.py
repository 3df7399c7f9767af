"""A survey's script: questions that come and go, the "other" field, and drafts."""

from playwright.sync_api import expect

from tests.browser.test_accessibility import assert_accessible
from tests.servers import STRAIGHT_TO_THE_BOARD, read_table, study
from tests.surveys import question, survey

SURVEY = survey(
    "about",
    question("games", "multiple", options=["Go", "Chess"], other=True),
    question("hours", "number", max=100, show_if="games", show_if_answer="Go"),
    question("fun", "slider", show_if="hours", show_if_answer=7.5),
    question("rely"),
    question("doubt"),
    grid=True,
)


def test_questions_follow_the_answers_and_a_reload_loses_none(demo, person):
    code, [links] = demo.launch(study(people=1, rest=STRAIGHT_TO_THE_BOARD + SURVEY))
    page = person(*links.values())
    hours, fun = page.locator("[name=q-hours]"), page.locator("[type=range]")
    expect(hours).to_be_hidden()
    page.get_by_label("Your own answer").fill("Skat")
    expect(page.get_by_label("Other:")).to_be_checked()
    page.get_by_label("Go", exact=True).check()
    expect(fun).to_be_hidden()
    hours.fill("7,50")
    expect(fun).to_be_visible()
    for name in ("rely", "doubt"):
        page.locator(f"[name=q-{name}][value='6']").check()

    page.reload()
    expect(hours).to_have_value("7,50")
    expect(fun).to_be_visible()
    expect(page.locator("input:checked")).to_have_count(4)
    page.get_by_label("Go", exact=True).uncheck()
    expect(fun).to_be_hidden()
    page.get_by_label("Go", exact=True).check()

    hours.fill("７，５")
    page.get_by_role("button", name="Continue").click()
    expect(page.locator("fieldset", has=hours)).to_contain_text("one number in digits")
    assert_accessible(page)
    # Only the server can read these digits. The question that it then wants must come into sight.
    hours.fill("７.５")
    page.get_by_role("button", name="Continue").click()
    fun.click()
    page.get_by_role("button", name="Continue").click()
    expect(page.locator("#grid")).to_be_visible()
    rows = read_table(demo.export(code), "surveys")
    assert [row["answer"] for row in rows] == ["Go; (other)", "7.5", "50", "6", "6"]
    assert rows[0]["other"] == "Skat"
