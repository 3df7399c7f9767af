"""The main job on the Windows build: from the console's first link to payment and a report."""

import csv
import zipfile

import pytest
from playwright.sync_api import expect

from tests.arrivals import SELECT_512
from tests.browser.acting import play_until
from tests.servers import Site, read_table
from tests.visitors import PASSWORD

SLOW = 240_000
"""Milliseconds for a job. A new Python under Wine first has to compile the modules that it uses."""
STUDY = """
title = "Łódź"

[game]
matrix = "paper"
epsilon = 0.2
dms = 3
people = [1, 2]
aid = "suggest"
deadline = 0
grace = 600

[agents]
pace = 0.1

[pages]
practice = false
quiz = false

[pay]
currency = "EUR"
fee = 5
per_point = 0.01

[[surveys]]
name = "cohesion"
"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click(timeout=SLOW)


def downloaded(page, name):
    with page.expect_download(timeout=SLOW) as download:
        page.get_by_role("link", name=name).click(timeout=SLOW)
    return download.value.path()


@pytest.mark.timeout(1200)
def test_a_study_is_launched_from_the_console_and_a_team_is_paid_and_reported(tmp_path, person):
    (folder := tmp_path / "Studien für Łódź").mkdir()
    with Site(folder, PYTHONPATH=SELECT_512).start() as site:
        assert "Studien für Łódź\\data" in site.log.read_text()
        console = person(site.log.read_text().split("one-time link: ")[1].split()[0])
        console.get_by_label("Username").fill("ada")
        for field in console.locator("[type=password]").all():
            field.fill(PASSWORD)
        press(console, "Save and open the console")
        console.get_by_role("link", name="New study").click()
        file = {"name": "study.toml", "mimeType": "text/plain", "buffer": STUDY.encode()}
        console.get_by_label("A study file").set_input_files(file)
        press(console, "Upload")
        expect(console.locator("#design")).to_contain_text("2 people", timeout=SLOW)
        press(console, "Launch")
        link = console.get_by_label("One link for everyone").input_value(timeout=SLOW)
        console.get_by_role("link", name="Monitor").click()

        team = [person(link) for _ in range(2)]
        for page in team:
            press(page, "I agree to take part")
            expect(page.get_by_role("heading", level=1)).to_have_text("Instructions")
            press(page, "Continue")
        play_until("#value", *team, seconds=240)
        for page in team:
            press(page, "Continue")
            expect(page.locator(".likert")).to_have_count(4)
            for item in page.locator(".likert").all():
                item.get_by_label("6").check()
            press(page, "Continue")
            expect(page.get_by_role("heading", level=1)).to_have_text("What this study was about")
            press(page, "Continue")
            # The fee, and a cent for each point of the paper's optimum, which is 432.
            expect(page.locator("#pay")).to_have_text("9.32 EUR")

        console.get_by_role("link", name="Payments").click()
        payments = downloaded(console, "Download the payments file").read_text("utf-8-sig")
        assert [row["pay"] for row in csv.DictReader(payments.splitlines())] == ["9.32"] * 2

        console.get_by_role("link", name="Data").click()
        press(console, "Export")
        zipfile.ZipFile(downloaded(console, ".zip")).extractall(folder / "out")
        [export] = (folder / "out").iterdir()
        site.run("verify", export)
        assert len(read_table(export, "surveys")) == 2 * 4

        console.get_by_role("link", name="Back").click()
        press(console, "Analyse")
        with console.expect_popup(timeout=SLOW) as popup:
            console.get_by_role("link", name="Read the report").click(timeout=SLOW)
        expect(popup.value.locator("#convergence svg")).to_be_visible()
        expect(popup.value.locator("main")).to_contain_text("2 consented: 2 finished")
        assert "Łódź" in popup.value.content()
    assert "Traceback" not in site.log.read_text()
    assert "A worker ended" not in site.log.read_text()
    assert "network drive" not in site.log.read_text()
