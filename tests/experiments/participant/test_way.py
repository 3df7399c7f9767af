"""The pages between consent and payment."""

import gettext
from pathlib import Path

import polib
import pytest

import experiments
from auction_core.game.commands import Say, Start, Stop
from experiments.participant.quiz import quiz_for
from experiments.sessions import store
from experiments.sessions.practice import practice_of
from experiments.sessions.steps import seats_of
from experiments.trials import store as trials
from tests.labs import CONSENT_ONLY, Lab
from tests.servers import read_table
from tests.visitors import words

pytestmark = pytest.mark.django_db
NO_PRACTICE = "[pages]\npractice = false\n"
RIGHT = {"profit": 1, "price": 2, "sight": 0, "turn": 2}
SURVEY = (
    CONSENT_ONLY
    + """[[surveys]]
name = "mood"
after = "each trial"
questions = [
  { name = "calm", text = "Calm?", points = 5, reverse = true, scale = "ease" },
  { name = "warm", text = "Warm?", type = "slider", min = -5, max = 5 },
  { name = "hand", text = "Hand?", type = "choice", options = ["Left", "Right"] },
  { name = "why", text = "Why?", type = "text", required = false },
]
"""
)
ANSWERS = {"q-calm": 2, "q-warm": -3, "q-hand": "Left", "q-why": "=Ich heiße Jo\r\nja"}


def test_instructions_and_quiz_fit_the_seat_and_the_treatment():
    rest = NO_PRACTICE + "[pay]\nper_point = 0.02\nteam_weight = 0.25"
    lab = Lab(rest, structure='"checkerboard"', people="[1, 5]", chat="true")
    member, coordinator = lab.join(), lab.join()
    assert "pick your two best assets" in member.reads()
    assert "You are the coordinator" not in member.reads()
    assert "25% of the team's value plus 75% of your own" in member.reads()
    assert "in a chat" in member.reads()
    assert "You are the coordinator" in coordinator.reads()
    assert "mean of your teammates" in coordinator.reads()
    study = store.frozen_study(lab.session)
    quiz = quiz_for(study, seats_of(study, lab.state, coordinator.facts))
    assert {q.name: q.choices[q.right] for q in quiz}["turn"].startswith("I compare")


def test_what_differs_between_a_teams_trials_is_said_to():
    page = Lab(NO_PRACTICE + "[within]\nchat = [true, false]").join().reads()
    assert "Depending on the trial (the board says which applies): You can write" in page


def test_a_study_can_bring_its_own_pages():
    rest = '''[pages]
consent = "You get **{fee}**."
instructions = "{trials} trials {unknown}"
practice = "Think."
quiz = """Which?
- [ ] This
- [x] That"""
[pay]
currency = "£"
fee = 2.5'''
    lab = Lab(rest, trials=2)
    assert "<strong>£2.50</strong>" in lab.console().get(lab.url).text
    person = lab.join()
    assert "2 trials {unknown}" in person.reads()
    assert "Think." in person.go_to("practice").reads()
    person.go_to("quiz").send(attempt=1, q1=1)
    assert person.page == "lobby"


def test_the_guided_practice_cannot_be_skipped():
    person = Lab("").join().go_to("practice")
    person.send()
    assert "?trial=0" in person.look().text


def test_the_help_on_each_board_names_the_raise_that_holds_there():
    lab = Lab("[pages]\nquiz = false", people=1, matrix='"paper"', epsilon=0.2)
    person = lab.join().go_to("practice")
    practice, _ = practice_of(lab.session, person.row.number)
    assert trials.load(practice).state.settings.epsilon == 1
    assert "at least 1 above" in person.reads()
    trials.command(practice, Stop("stopped"), lab.now)
    person.go_to("lobby")
    lab.tick()
    assert "at least 0.2 above" in person.go_to("board").reads()


@pytest.mark.parametrize(("rule", "page"), [("release", "payment"), ("continue", "lobby")])
def test_every_attempt_at_the_quiz_is_recorded_but_not_a_reload(rule, page, tmp_path):
    lab = Lab(NO_PRACTICE + f'[quiz]\nattempts = 2\non_failure = "{rule}"')
    person = lab.join().go_to("quiz")
    assert "This field is required" in words(person.send(attempt=1))
    for _ in range(2):
        marked = words(person.send(attempt=1, **RIGHT | {"profit": 0}))
        assert (marked.count("That is not right"), "attempt 2 of 2" in marked) == (1, True)
    person.send(attempt=2, **RIGHT | {"price": 0})
    assert person.page == page
    wrong = [r for r in read_table(lab.export(tmp_path / "out"), "quiz") if r["correct"] == "0"]
    assert [(r["attempt"], r["question"], r["answer"]) for r in wrong] == [
        ("1", "profit", "20"),
        ("2", "price", "5"),
    ]


def test_a_survey_keeps_what_was_typed_until_it_is_right_and_is_exported(tmp_path):
    lab = Lab(SURVEY, people=1, trials=2, practice_trials=1)
    person = lab.join()
    lab.tick()
    lab.play(person)
    assert person.go_to("board").look().context["number"] == 1  # No survey after practice.
    lab.play(person)
    step = person.go_to("survey").look().context["step"].name
    assert "=Ich heiße Jo" in person.send(**ANSWERS | {"q-warm": 6}).text
    lab.command(Start())  # The team goes on meanwhile.
    assert person.page == "board"
    for _ in range(2):
        person.client.post(person.link, {"stage": step, **ANSWERS})
    rows = read_table(lab.export(tmp_path / "out"), "surveys")
    assert [(r["trial"], r["question"], r["answer"], r["score"]) for r in rows] == [
        ("2", "calm", "2", "4"),
        ("2", "warm", "-3", "-3"),
        ("2", "hand", "Left", ""),
        ("2", "why", "'=Ich heiße Jo\nja", ""),
    ]


def test_undisclosed_agents_are_on_no_page_until_the_debrief_which_cannot_be_turned_off():
    lab = Lab("[pages]\npractice = false\ndebrief = false", people=1, agents="disclosed = false")
    assert lab.session.title not in words(lab.console().get(lab.url))
    person = lab.join()
    pages = [person.reads(), person.go_to("quiz").reads()]
    person.send(attempt=1, **RIGHT)
    lab.tick()
    pages.append(person.reads().replace("Start now, with agents standing in", ""))
    lab.play(person)
    assert "agent" not in " ".join([*pages, person.reads()]).lower()
    assert (
        "These players were computer agents: Player 2, Player 3." in person.go_to("debrief").reads()
    )


def test_a_trial_that_someone_missed_and_the_practice_earn_them_nothing():
    lab = Lab(
        CONSENT_ONLY + "[pay]\nfee = 1\nper_point = 0.01", people=2, trials=2, practice_trials=1
    )
    keen, late = lab.join(), lab.join()
    lab.tick()
    lab.play(keen, late), lab.play(keen), lab.play(keen, late)
    assert "Your pay 9.64 USD" in keen.go_to("payment").reads()  # 1 + 2 · 4.32
    assert "Your pay 5.32 USD" in late.go_to("payment").reads()


def test_ending_early_leads_everyone_on_to_their_pay():
    lab = Lab(CONSENT_ONLY + "[pay]\nper_point = 0.01", teams=2, people=1, trials=3)
    player = lab.join()
    lab.tick()
    lab.play(player)
    waiting = lab.join()
    lab.act("end")
    assert "Your pay 4.32 USD" in player.go_to("payment").reads()
    assert waiting.facts.released == "ended"


def test_erasing_one_person_leaves_their_teammates_words_and_a_log_that_replays(tmp_path):
    rest = SURVEY + '[recruiting]\nservice = "prolific"\ncompletion_code = "C"'
    lab = Lab(rest, people=2, chat="true")
    erased, other = lab.join(f"{lab.url}?id=pid-erased"), lab.join(f"{lab.url}?id=pid-kept")
    lab.tick()
    lab.command(Start())
    lab.command(Say(1, "Ich heiße Jo", "a"))
    lab.command(Say(2, "kept words", "a"))
    lab.play(erased, other)
    erased.go_to("survey").send(**ANSWERS)
    other.go_to("survey").send(**ANSWERS | {"q-why": "kept answer"})
    lab.act("erase", participant=1)

    folder = lab.export(tmp_path / "out")
    exported = "".join(path.read_text(encoding="utf-8") for path in folder.iterdir())
    assert "heiße" not in exported
    assert [row["text"] for row in read_table(folder, "chat")] == ["", "kept words"]
    assert {row["participant"] for row in read_table(folder, "surveys")} == {"2"}
    assert [row["erased"] for row in read_table(folder, "participants")] == ["1", "0"]
    payments = lab.console().get(f"/console/sessions/{lab.session.code}/payments/").text
    assert ("pid-erased" in payments, "pid-kept" in payments) == (False, True)


def test_a_german_study_has_german_pages_and_amounts():
    lab = Lab(NO_PRACTICE + '[pay]\ncurrency = "€"\nfee = 7.2', before='language = "de"\n')
    page = lab.join().reads()
    assert "Für die Teilnahme erhalten Sie in jedem Fall 7,20 €." in page
    assert "mindestens 0,2 über dem Preis" in page


@pytest.mark.parametrize(
    "path", [*Path(experiments.__file__).parent.glob("locale/*/*/*.po")], ids=str
)
def test_every_text_is_translated_and_compiled(path):
    catalogue = polib.pofile(path)
    assert catalogue.percent_translated() == 100
    with path.with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    assert all(compiled.gettext(e.msgid) == e.msgstr for e in catalogue if e.msgstr), (
        "make messages"
    )


def test_a_page_of_ones_own_never_gives_one_treatments_values_as_anothers():
    rest = """[pages]
consent = "{team_percent} for all"
instructions = "{team_percent} in {trials} trials"
practice = false
quiz = false
[within]
"pay.team_weight" = [1, 0.5]"""
    lab = Lab(rest, people=1, trials=2)
    assert "100 / 50 for all" in words(lab.console().get(lab.url))
    person = lab.join()
    first, second = (int(100 * t.terms.team_weight) for t in lab.state.teams[1].trials[::2])
    assert f"{first} / {second} in 4 trials" in person.reads()
    person.send()
    lab.tick()
    assert f"How it works {first} in 4 trials" in person.reads()


def test_the_results_of_a_trial_without_rounds_speak_of_bids():
    lab = Lab(people=1, timing='"continuous"')
    person = lab.join()
    lab.tick()
    lab.play(person)
    assert "Bid by bid" in person.reads()
    assert "round" not in person.reads().lower()
