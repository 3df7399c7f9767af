import os
import shutil

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.servers import Site

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("BIDBOARD_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=path, args=QUIET)
        except Error:
            pytest.skip("needs Chromium or Chrome on the PATH, or named in BIDBOARD_BROWSER")
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    with Site(tmp_path_factory.mktemp("demo")).start("demo") as site:
        yield site
    assert "Traceback" not in site.log.read_text()


@pytest.fixture
def person(browser):
    """Opens a link in a profile of its own. A script error, or anything blocked, fails the test."""
    contexts, errors = [], []

    def note_breach(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    def visit(url, width=1280, height=800, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, **options))
        contexts[-1].on("weberror", lambda error: errors.append(str(error.error)))
        contexts[-1].on("console", note_breach)
        page = contexts[-1].new_page()
        page.goto(url)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert errors == []
