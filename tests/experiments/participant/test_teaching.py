"""What the pages teach: the story's words, a study's added text, and the quiz's explanations."""

import re

import pytest

from tests.labs import Lab
from tests.visitors import words

pytestmark = pytest.mark.django_db
NO_PRACTICE = "[pages]\npractice = false\n"
RIGHT = {"profit": 1, "price": 2, "sight": 0, "turn": 2}


def test_the_storys_words_are_on_every_page_as_text_but_leave_the_workload_scale_alone():
    rest = """strategy = "formula"
[words]
task = "errand"
tasks = "errands"
asset = 'ship "X"'
assets = "ships"
[[surveys]]
name = "nasa-tlx"
"""
    lab = Lab(NO_PRACTICE + rest, people=1)
    person = lab.join()
    pages = [person.reads(), person.go_to("quiz").reads()]
    person.send(attempt=1, **RIGHT)
    lab.tick()
    assert '"X"' not in person.look().text
    pages.append(person.reads())
    lab.play(person)
    pages.append(person.reads())
    assert 'An errand that has no ship "X" bids' in pages[0]
    assert 'All errands and ships Ship "X" 1' in pages[-1]
    for page in pages:
        assert "errand" in page
        assert not re.search(r"\b(task|asset|bidder|prize|cell|seat)s?\b", page, re.IGNORECASE)
    assert "how mentally demanding was the task?" in person.go_to("survey").reads()


@pytest.mark.parametrize(("own", "middle"), [("true", "The goal"), ('"Mine."', "Mine.")])
def test_a_study_adds_its_text_around_the_instructions(own, middle):
    added = 'before_instructions = "**Hello** <b>"\nafter_instructions = "Play {trials}."'
    page = Lab(f"{NO_PRACTICE}instructions = {own}\n{added}", trials=2).join().look().text
    parts = ["<strong>Hello</strong> &lt;b&gt;", middle, "Play 2."]
    assert sorted(parts, key=page.index) == parts


def test_a_wrong_answer_is_explained_for_the_persons_own_seat_and_a_right_one_is_not():
    lab = Lab(NO_PRACTICE, structure='"checkerboard"', people="[5]")
    person = lab.join().go_to("quiz")
    assert "send you offers" not in person.reads()
    page = words(person.send(attempt=1, **RIGHT | {"sight": 2}))
    assert "That is not right. You are the coordinator. Your teammates send you offers" in page
    assert page.count("That is not right") == 1


@pytest.mark.parametrize(
    ("pick", "said"), [(0, "Benefits never change."), (2, "A bid becomes the price.")]
)
def test_a_studys_own_quiz_can_explain_its_choices(pick, said):
    quiz = '''quiz = """What does a bid change?
- [ ] The benefit
  > Benefits never
  > change.
- [x] The price
  > A bid becomes the price.
- [ ] Nothing

Is 2 > 1?
- [x] Yes
- [ ] No"""'''
    person = Lab(NO_PRACTICE + quiz).join().go_to("quiz")
    assert "The benefit The price Nothing Is 2 > 1?" in person.reads()
    page = words(person.send(attempt=1, q1=pick, q2=1))
    assert f"That is not right. {said}" in page
    assert "That is not right. Please try again." in page


def test_the_consent_page_has_no_empty_message_from_the_experimenter():
    lab = Lab()
    assert re.search(r'<p id="announcement"[^>]* hidden>', lab.console().get(lab.url).text)
