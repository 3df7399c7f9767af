"""What people do on the pages."""

import time

from playwright.sync_api import Error, expect

from tests.visitors import PASSWORD


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def sign_up(site, person):
    """Opens the console by its one-time link. Every question that it asks is answered with yes."""
    console = person(site.log.read_text().split("one-time link: ")[1].split()[0])
    console.on("dialog", lambda dialog: dialog.accept())
    console.get_by_label("Username").fill("ada")
    for field in console.locator("[type=password]").all():
        field.fill(PASSWORD)
    press(console, "Save and open the console")
    return console


def cell(page, task, asset):
    return page.locator(f'[data-cell="{task},{asset}"]')


def await_turn(page):
    expect(page.locator("#prompt")).to_contain_text("Your turn")


def choose(page, structure=None, people=None, **fields):
    """Fill in the demo's home page."""
    if structure:
        page.get_by_role("radio", name=structure).check()
    for label, value in {"pace": "Fast", **fields}.items():
        page.locator(f"#id_{label}").select_option(label=value)
    expect(page.locator("#seats")).not_to_have_attribute("aria-busy", "true")
    for name in people or []:
        page.get_by_role("checkbox", name=name).check()


def follow_suggestions(*pages):
    play_until("#value", *pages)


def play_until(selector, *pages, seconds=90):
    """Everyone sends what is suggested, and guesses, until all their pages show something."""
    until = time.monotonic() + seconds
    while not all(page.locator(selector).count() for page in pages):
        assert time.monotonic() < until, "the trial did not finish"
        for page in pages:
            try:
                if page.locator("#now.yours").count():
                    page.locator("#send:visible, #answers button:visible").first.click(timeout=2000)
            except Error:
                continue  # The page moved on between the look and the click.
        pages[0].wait_for_timeout(30)
