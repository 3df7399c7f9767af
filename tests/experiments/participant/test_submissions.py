"""What a participant sends is stored, or refused with a reason."""

import pytest

from experiments.models import FormDraft
from tests.labs import CONSENT_ONLY, Lab
from tests.servers import read_table
from tests.visitors import words

pytestmark = pytest.mark.django_db
SURVEY = (
    CONSENT_ONLY
    + """results = false
[[surveys]]
name = "mood"
after = "each-trial"
questions = [
  { name = "why", text = "Why?", type = "text" },
  { name = "hand", text = "Hand?", type = "choice", options = ["Left\\nhand", "Right"] },
]
"""
)
FIRST = {"stage": "survey mood/1/0", "q-why": "Slowly", "q-hand": "Right"}
QUIZ = {"stage": "quiz/None/0", "attempt": 1, "profit": 1, "price": 2, "sight": 0, "turn": 2}
QUIZ_ONLY = "[pages]\ninstructions = false\npractice = false\n"


@pytest.fixture
def lab():
    """Two people have played the first of three trials."""
    lab = Lab(SURVEY, people=2, trials=3)
    lab.join(), lab.join()
    lab.tick()
    lab.play(*lab.people)
    return lab


def post(person, form, to=""):
    return person.client.post(person.link + to, form)


def stored(lab, folder, *columns):
    rows = read_table(lab.export(folder / "out"), "surveys")
    return [tuple(row[column] for column in columns) for row in rows if row["question"] == "why"]


def test_a_survey_that_is_sent_after_the_team_has_gone_on_is_stored_as_late(lab, tmp_path):
    slow, quick = lab.people
    post(quick, FIRST | {"q-why": "Quickly"})
    lab.play(quick)
    assert post(slow, FIRST).status_code == 302
    assert stored(lab, tmp_path, "trial", "answer", "late") == [
        ("1", "Quickly", "0"),
        ("1", "Slowly", "1"),
    ]


def test_a_late_survey_with_a_gap_comes_back_with_its_other_answers(lab):
    slow, quick = lab.people
    lab.play(quick)
    page = words(post(slow, FIRST | {"q-hand": ""}))
    assert ("About trial 1" in page, "Slowly" in page, "Please answer" in page) == (True,) * 3


def test_someone_who_is_sent_home_while_writing_still_has_their_answers_stored(lab, tmp_path):
    lab.act("remove", participant=1)
    post(lab.people[0], FIRST)
    assert stored(lab, tmp_path, "answer", "late") == [("Slowly", "1")]


def test_a_second_version_of_a_survey_is_refused_but_a_double_click_is_not(lab, tmp_path):
    person = lab.people[0]
    assert [post(person, FIRST).status_code for _ in range(2)] == [302, 302]
    assert "We keep your first answers" in words(post(person, FIRST | {"q-why": "Other"}))
    assert stored(lab, tmp_path, "answer") == [("Slowly",)]


def test_after_an_erasure_nothing_new_is_stored_and_the_page_says_so(lab, tmp_path):
    person = lab.people[0]
    post(person, FIRST, "draft/")
    lab.act("erase", participant=1)
    post(person, FIRST, "draft/")
    assert "were not stored" in words(post(person, FIRST))
    assert (stored(lab, tmp_path, "answer"), FormDraft.objects.count()) == ([], 0)


def test_a_draft_outlasts_a_reload_and_the_board_and_goes_with_the_submission(lab, tmp_path):
    slow, quick = lab.people
    assert post(slow, FIRST | {"q-why": "Half a"}, "draft/").json() == {"team_has_gone_on": False}
    assert "Half a" in slow.reads()
    assert 'value="Right" checked' in slow.look().text
    assert "Half a" not in quick.reads()
    lab.play(slow, quick)
    assert ("Half a" in slow.reads(), "About trial 1" in slow.reads()) == (True, True)
    assert all(b"Half a" not in path.read_bytes() for path in lab.export(tmp_path / "e").iterdir())
    post(slow, FIRST)
    post(slow, FIRST, "draft/")  # It was on its way when the form overtook it.
    assert FormDraft.objects.count() == 0
    assert slow.look().context["step"].name == "survey mood/2/0"


@pytest.mark.parametrize(
    ("typed", "kept"),
    [("a\0b", "a\ufffdb"), ("\U0001f600\u202e\uffff", "\U0001f600\u202e\uffff"), ("a\rb", "a\nb")],
)
def test_any_text_in_a_survey_is_stored(lab, tmp_path, typed, kept):
    form = FIRST | {"q-why": typed, "q-hand": "Left\r\nhand"}
    assert post(lab.people[0], form, "draft/").status_code == 200
    post(lab.people[0], form)
    rows = read_table(lab.export(tmp_path / "out"), "surveys")
    assert [row["answer"] for row in rows] == [kept, "Left\nhand"]


def attempts(lab, folder):
    rows = read_table(lab.export(folder / "out"), "quiz")
    return [(r["attempt"], r["answer"], r["late"]) for r in rows if r["question"] == "profit"]


def test_a_quiz_that_is_sent_after_the_session_ended_is_stored_as_late(tmp_path):
    lab = Lab(QUIZ_ONLY)
    person = lab.join()
    lab.act("end")
    post(person, QUIZ)
    assert "were not stored" in words(post(person, QUIZ | {"profit": 0}))
    assert attempts(lab, tmp_path) == [("1", "50", "1")]


def test_new_answers_from_an_old_quiz_page_are_an_attempt_and_a_reload_is_none(tmp_path):
    lab = Lab(QUIZ_ONLY)
    person = lab.join()
    for answer in (0, 0, 2):
        post(person, QUIZ | {"profit": answer})
    assert attempts(lab, tmp_path) == [("1", "20", "0"), ("2", "70", "0")]


def test_a_quiz_has_a_draft_too():
    person = Lab(QUIZ_ONLY).join()
    post(person, {"stage": "quiz/None/0", "price": 2}, "draft/")
    assert person.look().text.count(" checked") == 1
