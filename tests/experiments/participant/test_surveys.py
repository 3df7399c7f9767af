"""When surveys are asked, of whom, and what each type of question takes."""

import re

import pytest

from auction_core.errors import InputError
from experiments.sessions import store
from tests.labs import CONSENT_ONLY, Lab
from tests.servers import read_table
from tests.surveys import answer, question, survey
from tests.visitors import words

pytestmark = pytest.mark.django_db
PAGES = CONSENT_ONLY + "results = false\n"
YES_NO = {"options": ["Yes", "No"]}


def lab_of(*surveys, pages=PAGES, **game):
    return Lab(pages + "".join(surveys), **{"people": 1, **game})


def due(person):
    step = person.look().context["step"]
    return step.survey or step.page


def stored(person):
    surveys = store.stored_answers(person.lab.session, person.row.number).values()
    return {each.question: each for answers in surveys for each in answers}


def fields(reply):
    return list(dict.fromkeys(re.findall(r' name="q-([^"]+)"', reply.text)))


def test_surveys_come_after_consent_before_the_trials_after_any_trial_and_at_the_end():
    moments = {"e": "end", "two": 2, "each": "each-trial", "b": "before-trials", "c": "consent"}
    surveys = (survey(name, question("q"), after=after) for name, after in moments.items())
    pages = "[pages]\npractice = false\nquiz = false\nresults = false\n"
    lab = lab_of(*surveys, pages=pages, trials=2, practice_trials=1)
    person, way = lab.join(), []
    while (page := due(person)) != "debrief" and len(way) < 20:
        way.append(page)
        if page == "lobby":
            lab.tick()
        elif page == "board":
            lab.play(person)
        else:
            answer(person, q=1)
    assert " ".join(way) == "c instructions b lobby board board each board two each e"


def test_a_survey_for_one_level_is_asked_only_there():
    early = survey("s", question("q"), only=["chat=true"])
    lab = lab_of("[factors]\nchat = [true, false]\n", early, teams=2)
    people = [lab.join(), lab.join()]
    chat = [lab.state.teams[p.facts.brief.team].trials[0].levels["chat"] for p in people]
    assert dict(zip(chat, map(due, people), strict=True)) == {"true": "s", "false": "lobby"}


def test_a_survey_for_a_level_within_teams_follows_only_that_levels_trial():
    late = survey("s", question("q"), after="each-trial", only="chat=true")
    lab = lab_of("[within]\nchat = [true, false]\n", late)
    person, asked = lab.join(), {}
    lab.tick()
    for trial in lab.state.teams[1].trials:
        lab.play(person)
        asked[trial.levels["chat"]] = due(person) == "s"
        answer(person, q=1)
    assert asked == {"true": True, "false": False}


@pytest.mark.parametrize(
    ("language", "typed", "number"),
    [("en", "7,5", "7.5"), ("en", " 24 ", "24"), ("en", "−0.50", "-0.5"), ("de", "1,125", "1.125")],
)
def test_a_number_is_read_as_people_type_it(language, typed, number):
    lab = lab_of(survey("s", question("n", "number")), before=f'language = "{language}"\n')
    answer(person := lab.join(), n=typed)
    assert str(stored(person)["n"].number) == number


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("17", "at least 18"),
        ("100", "at most 99"),
        ("24,5", "a whole number"),
        ("1,000", "without a mark for thousands"),
        ("twenty", "one number in digits"),
        ("NaN", "one number in digits"),
        ("9" * 5000, "one number in digits"),
        (" ", "Please answer this question"),
    ],
    ids=lambda text: text[:10],
)
def test_a_wrong_number_is_explained_at_its_field_and_the_other_answers_stay(typed, why):
    age = question("age", "number", min=18, max=99, step=1)
    games = question("games", "multiple", options=["Go", "Chess", "Bridge"])
    person = lab_of(survey("s", age, games)).join()
    refused = answer(person, age=typed, games=["Go", "Bridge"])
    assert [why in part for part in refused.text.split("<fieldset")] == [False, True, False]
    for page in (refused, person.look()):
        assert re.findall(r'value="(\w+)" checked', page.text) == ["Go", "Bridge"]
    assert stored(person) == {}


@pytest.mark.parametrize(
    ("type", "ticked", "typed", "given", "other"),
    [
        ("multiple", ["No", "Yes"], "", ("Yes", "No"), None),
        ("multiple", ["No"], " Maybe ", ("No", "(other)"), "Maybe"),
        ("choice", [], "Maybe", ("(other)",), "Maybe"),
        ("choice", ["No"], "Thought better of it", ("No",), None),
    ],
)
def test_an_answer_of_ones_own_counts_unless_another_choice_replaced_it(
    type, ticked, typed, given, other
):
    person = lab_of(survey("s", question("q", type, other=True, **YES_NO))).join()
    assert "write your own answer" in words(answer(person, q="(other)"))
    answer(person, {"q": ticked, "q.other": typed})
    assert (stored(person)["q"].given, stored(person)["q"].other) == (given, other)


@pytest.mark.parametrize(
    ("source", "wanted", "yes", "no"),
    [
        ({"type": "choice", **YES_NO}, "Yes", "Yes", "No"),
        ({"type": "multiple", **YES_NO}, "Yes", ["No", "Yes"], ["No"]),
        ({"type": "likert"}, [6, 7], "6", "5"),
        ({"type": "number"}, 2.0, "2,00", "20"),
        ({"type": "text"}, "Blue", " bLUE", "red"),
        ({"type": "text", "required": False}, [], "anything", ""),
    ],
)
def test_a_question_is_asked_only_after_the_answer_that_calls_for_it(source, wanted, yes, no):
    second = question("b", show_if="a", show_if_answer=wanted)
    lab = lab_of(survey("s", question("a", **source), second, question("c", show_if="b")), teams=2)
    asked, spared = lab.join(), lab.join()
    assert "Please answer this question" in words(answer(asked, a=yes))
    answer(asked, a=yes, b=1, c=2)
    answer(spared, a=no, b=1, c=2)
    found = [[(a.shown, a.score) for a in stored(p).values()][1:] for p in (asked, spared)]
    assert found == [[(True, 1), (True, 2)], [(False, None), (False, None)]]


def test_a_survey_in_which_an_earlier_answer_leaves_no_question_is_passed_over():
    later = survey("later", question("b", show_if="first.a", show_if_answer="Yes"))
    lab = lab_of(survey("first", question("a", "choice", **YES_NO)), later, teams=2)
    asked, spared = lab.join(), lab.join()
    answer(asked, a="Yes")
    answer(spared, a="No")
    assert (due(asked), due(spared), spared.facts.status) == ("later", "lobby", "waiting")
    assert stored(spared)["b"].shown is False


@pytest.mark.parametrize(
    ("keys", "labels"),
    [
        ({"labels": ["Never", "Sometimes", "Always"]}, "Never Sometimes Always"),
        (
            {},
            "Strongly disagree Disagree Somewhat disagree Neither "
            "Somewhat agree Agree Strongly agree",
        ),
    ],
)
def test_a_grid_has_a_label_on_every_point_of_every_item(keys, labels):
    page = lab_of(survey("s", question("a"), question("b"), grid=True, **keys)).join().look()
    assert page.text.count("likert-grid") == 1
    assert f"{labels} About a? {labels} About b? {labels}" in words(page)


def test_a_random_order_is_each_persons_own_outlasts_a_reload_and_is_recorded(tmp_path):
    options, names = list("ABCDEFGHIJKL"), list("abcdefghijkl")
    pick = question("pick", "choice", options=options, shuffle=True)
    asked = survey("s", pick, *map(question, names), question("z", show_if="a"), shuffle=True)
    lab, seen = lab_of(asked, teams=2), {}
    for number in "12":
        page = (person := lab.join()).look()
        seen[number] = fields(page), re.findall(r'name="q-pick" value="(\w)"', page.text)
        assert fields(person.look()) == fields(page)
        assert fields(page).index("z") == fields(page).index("a") + 1
        answer(person, dict.fromkeys(names, 1), pick="A", z=1)
    assert seen["1"][0] != seen["2"][0]
    assert seen["1"][1] != seen["2"][1]
    rows = read_table(lab.export(tmp_path / "out"), "surveys")
    for number, (order, picks) in seen.items():
        own = [row for row in rows if row["participant"] == number]
        assert [r["question"] for r in sorted(own, key=lambda r: int(r["position"]))] == order
        assert [options[int(n) - 1] for n in own[0]["order"].split()] == picks


@pytest.mark.parametrize(
    ("consequence", "told", "page"),
    [
        ("note", "does not change your pay", "lobby"),
        ("exclude", "we cannot use your answers", "lobby"),
        ("release", "your part ends", "payment"),
    ],
)
def test_an_attention_check_states_its_consequence_and_keeps_to_it(consequence, told, page):
    check = question("check", expected=2, on_failure=consequence)
    lab = lab_of("[pay]\nfee = 5\n", survey("s", check), teams=2)
    careful, careless = lab.join(), lab.join()
    assert told in words(lab.console().get(lab.url))
    assert told in careful.reads()
    answer(careful, check=2)
    answer(careless, check=3)
    assert [stored(person)["check"].passed for person in lab.people] == [True, False]
    assert (due(careful), due(careless)) == ("lobby", page)
    assert ("Your pay 5.00" in careless.reads()) == (consequence == "release")


def test_an_agent_takes_the_seat_of_someone_who_is_sent_home_between_trials():
    check = question("check", "number", expected=7.0, on_failure="release")
    lab = lab_of(survey("s", check, after=1), people=2, dms=2, trials=2)
    people = [lab.join(), lab.join()]
    lab.tick()
    lab.play(*people)
    answer(people[0], check="7")
    answer(people[1], check="8")
    assert [person.facts.released for person in people] == [None, "attention"]
    assert lab.snapshot().state.presence == {1: "expected", 2: "agent"}


def test_each_teammate_is_rated_by_the_seats_of_the_last_trial_that_was_played(tmp_path):
    rating = survey("s", question("helped", each_teammate=True), after="end")
    lab = lab_of(rating, people=2, dms=3, trials=2, seats='"rotating"')
    people = [lab.join(), lab.join()]
    lab.tick()
    assert [trial.seats for trial in lab.state.teams[1].trials] == [(1, 2), (2, 1)]
    lab.play(*people)
    lab.act("end")
    assert fields(people[0].look()) == ["helped.2", "helped.3"]
    answer(people[0], {"helped.2": 6, "helped.3": 1})
    rows = read_table(lab.export(tmp_path / "out"), "surveys")
    rated = [(row["about_seat"], row["about_participant"], row["score"]) for row in rows]
    assert rated == [("2", "2", "6"), ("3", "", "1")]


def test_a_question_may_have_the_name_of_a_part_of_the_form():
    page = lab_of(survey("s", question("errors"), question("survey"), title="Hello")).join().reads()
    assert "Hello" in page
    assert "look again" not in page


@pytest.mark.parametrize(
    ("surveys", "complaint"),
    [
        (survey("s", question("a", expected=7), labels=["No", "Yes"]), "expected has 7"),
        (survey("s", question("a", "number", max=5, expected=7)), "expected has 7"),
        (survey("s", question("a", "number", expected="seven")), "expected has seven"),
        (survey("s", question("a", on_failure="release")), "needs its right answer"),
        (survey("s", question("a", "number", min=2, max=1)), "max is below its min"),
        (survey("s", question("a", show_if="b"), question("b")), "no earlier question"),
        (survey("s", question("a"), question("b", show_if="a", show_if_answer=8)), "has 8"),
        (
            survey("s", question("a"), after=2)
            + survey("t", question("b", show_if="s.a"), after=1),
            "no earlier question",
        ),
        (survey("s", question("a", each_teammate=True)), "needs a team"),
        (survey("s", question("a", points=9), grid=True), "A grid of 9 points"),
        (survey("s", question("a"), only="chat=true"), "which is no level"),
    ],
    ids=range(11),
)
def test_a_survey_that_could_not_work_is_refused(surveys, complaint):
    with pytest.raises(InputError, match=complaint):
        lab_of(surveys, trials=2)
