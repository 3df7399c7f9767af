"""A person plays and chats with a scripted agent and a language model, in a real browser.

The model is a mock. To try a real one, set BIDBOARD_MODEL_URL and BIDBOARD_MODEL_NAME.
"""

import os
import re

import pytest
from playwright.sync_api import expect

from tests.browser.acting import await_turn, play_until, press
from tests.model_server import MockModel
from tests.servers import Site, read_table

STUDY = """
title = "Two kinds of teammate"
seed = 1
[game]
size = 3
people = 1
scenario = "maritime"
aid = "suggest"
advice_accuracy = 0.9
chat = true
deadline = 0
[agents]
kind = "model"
chat = "model"
model_seats = [3]
reply_tokens = 40
pace = 0.5
[pages]
instructions = false
practice = false
quiz = false
debrief = false
"""


@pytest.mark.timeout(900)
def test_a_person_chats_with_both_and_the_export_verifies_without_the_model(
    tmp_path, person, request
):
    with MockModel() as mock:
        real = os.environ.get("BIDBOARD_MODEL_URL")
        site = Site(tmp_path, **({} if real else mock.environment)).start()
        request.addfinalizer(site.stop)
        session, [links] = site.launch(STUDY)
        page = person(links[1])
        expect(page.locator("main")).to_contain_text("sent to the provider of a language model")
        press(page, "I agree to take part")
        await_turn(page)
        page.get_by_label("Your message").fill("Hello! What do you want?")
        page.keyboard.press("Enter")
        for player in (2, 3):
            expect(page.locator("#messages")).to_contain_text(f"Player {player}: ", timeout=120_000)
        expect(page.locator("#messages")).to_contain_text(re.compile(r"Player 2: .* \d+\."))
        play_until("#value", page, seconds=400)
        press(page, "Continue")
        for told in (
            "model chose moves",
            "model wrote chat",
            "program put chat",
            "wrong on purpose",
        ):
            expect(page.locator("main")).to_contain_text(told)
    folder = site.export(session)
    writers = {(message["seat"], message["writer"]) for message in read_table(folder, "chat")}
    assert writers == {("1", "human"), ("2", "scripted"), ("3", "model")}
    assert {call["seat"] for call in read_table(folder, "model_calls")} == {"3"}
    assert "Traceback" not in site.log.read_text()
