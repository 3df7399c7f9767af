"""Factors within teams, the sections around the game, and the examples."""

import json
import tomllib
from collections import Counter
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import jsonschema
import pytest

from auction_core.errors import InputError
from experiments.studies.design import check_design
from experiments.studies.json_schema import study_schema
from experiments.studies.orders import balanced_orders
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study
from experiments.studies.texts import parse_quiz, to_html
from tests.servers import Site

ROOT = Path(__file__).parents[3]
EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
QUESTION = '[[surveys]]\nname = "s"\n[[surveys.questions]]\nname = "q"\ntext = "?"\n'


def load(text, **files):
    named = {name.replace("_", "."): content for name, content in files.items()}
    return load_study(Source("pilot.toml", f'title = "Pilot"\n{text}', named))


@pytest.mark.parametrize("count", range(1, 9))
def test_each_condition_comes_equally_often_in_each_place_and_after_each_other(count):
    orders = balanced_orders(count)
    assert all(sorted(order) == list(range(count)) for order in orders)
    places = Counter(pair for order in orders for pair in enumerate(order))
    neighbours = Counter(pair for order in orders for pair in pairwise(order))
    assert (len(places), len(neighbours)) == (count**2, count * (count - 1))
    assert len({*places.values()}) == 1
    assert len({*neighbours.values()}) <= 1


def test_every_arm_gets_every_order_on_the_same_matrices_after_its_practice():
    study = load(
        "[game]\nsize = 4\ntrials = 2\npractice_trials = 1\n"
        '[factors]\nchat = [true, "No"]\n[within]\naid = ["none", "profits"]'
    )
    trials = list(Schedule(study, 3).trials(study.balanced_teams))
    seen = {
        (own[0].treatment.levels["chat"], "".join(t.treatment.levels["aid"][0] for t in own))
        for own in (trials[start : start + 5] for start in range(0, 20, 5))
    }
    assert seen == {(chat, order) for chat in ("true", "false") for order in ("nnnpp", "pppnn")}
    assert [trial.practice for trial in trials[:5]] == [True, False, False, False, False]
    assert len({trial.setup.problem for trial in trials}) == 5


def test_rotating_people_take_each_of_the_peoples_seats_in_turn():
    study = load('[game]\nsize = 4\ndms = 4\npeople = [1, 2, 4]\ntrials = 3\nseats = "Rotating"')
    assert [t.seats for t in Schedule(study, 1).trials(1)] == [(1, 2, 4), (2, 4, 1), (4, 1, 2)]


def test_a_level_can_bring_other_settings_along():
    study = load(
        '[factors]\nstructure = ["horizontal", "checkerboard"]\n'
        "[levels.structure]\nHorizontal = { dms = 4, pay.per_point = 2 }"
    )
    assert [(t.structure.dms, t.terms.per_point) for t in study.treatments] == [(4, 2), (4, 0)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[pay]\nteam_weight = 50", "pay.team_weight is 50. It should be less than or equal to 1"),
        ("[pay]\nfees = 5", "pay.fees is not a setting. Did you mean fee?"),
        ("[game]\nchat = 7", "game.chat is 7. It should be true or false"),
        ('[game]\nscenario = "naval"', "game.scenario is naval. Use maritime, civilian"),
        ('[game]\nscenario = "maritime"\nsize = 13', "Use at most 16x12"),
        ('[game]\nscenario = "maritime"\nmatrix = "paper"', "Keep one"),
        ('[pages]\nconsent = "consent.md"', "pages.consent names consent.md, which did not come"),
        ('[pages]\nconsent = "![](http://a.example/b.png)"', "file beside the study"),
        ('[pages]\nquiz = """Why?\n- [ ] a\n- [ ] b"""', "Question 1 needs"),
        ('[pages]\nconsent = "Consent form.docx"', "names Consent form.docx. Save it as plain"),
        ("[pages]\nquiz = 3", "pages.quiz is 3. Use true, false, or the name of a file"),
        ('[factors]\n"pay.fee" = [1, 2]', "factors.pay.fee is not a setting that can differ"),
        ("[within]\ndms = [2, 3]", "gives a team 2 people in some trials and 3 in others"),
        ("[factors]\ndms = [2]\n[within]\ndms = [3]", "within.dms is a factor twice"),
        ("[factors]\ndms = [2]\n[levels.dms]\n3 = { size = 4 }", "levels.dms.3 should be a level"),
        ("[levels.dms]\n3 = { size = 4 }", "levels.dms is not a factor"),
        ('[recruiting]\nservice = "Prolific"', 'add completion_code = "…"'),
        ('[surveys]\nname = "nasa-tlx"', "Head each of them [[surveys]]"),
        ('[[surveys]]\nname = "mood"', "surveys[1] has a mistake. Add its questions"),
        ('[[surveys]]\nname = "nasa-tlx"\nafter = 2', "names trial 2, but a team plays 1"),
        (QUESTION + 'type = "lickert"', "surveys[1].questions[1].type is lickert. Did you mean"),
        (QUESTION + 'type = "choice"', "surveys[1].questions[1] has a mistake. It needs two"),
        (QUESTION + "pionts = 5", "surveys[1].questions[1].pionts is not a setting. Did you mean"),
        (
            "[game]\nnetwork = [[1, 2]]",
            "game.network is disconnected: no news from seat 1 can reach seat 3",
        ),
        ("[game]\nnetwork = [[1, 2], [2, 9]]", "game.network names seat 9, but a team has 3"),
        ("[game]\nnetwork = [1, 2]", "game.network is 1. It should be a list in square brackets"),
        ('[game]\nnetwork = "rign"', "game.network is rign. Did you mean ring?"),
        ('[game]\nnetwork = "ring"\ntiming = "continuous"', "game.timing is continuous, but"),
        ('[agents]\nkind = "evil.py:Agent"', "Use one of ideal, noisy"),
        ('[agents]\nkind = "fitted"', "agents.file is missing"),
        (
            '[analysis]\nprimary = "gaps"',
            "analysis.primary has gaps, which is no measure. Did you mean gap?",
        ),
        ('language = "fr"', "language is fr. Use one of en, de"),
    ],
)
def test_a_mistake_names_its_key_and_the_way_out(text, said):
    with pytest.raises(InputError, match=r"^pilot.toml: ") as error:
        load(text)
    assert said in str(error.value)


def test_a_scenario_of_ones_own_is_checked_by_its_keys():
    own = b'resources = ["a", "b"]\n[tasks]\nx = [1, 2]\ny = [3]\n[assets]\np = [1, 1]\nq = [2, 0]'
    with pytest.raises(InputError, match=r"own.toml: tasks.y is \[3\]. Give 2 numbers"):
        load('[game]\nscenario = "own.toml"\nsize = 2', own_toml=own)


def test_a_page_from_notepad_is_frozen_with_its_picture_and_its_html_stays_text():
    page = "# Grüße <script>\r\n![board](my%20board.png)".encode("utf-16")
    study = load('[pages]\nconsent = "c.md"', c_md=page, **{"my board_png": b"PNG", "unused": b""})
    assert study.source.files.keys() == {"c.md", "my board.png"}
    html = to_html(study.text("c.md"), study.source.files)
    assert "<h1>Grüße &lt;script&gt;</h1>" in html
    assert 'src="data:image/png;base64,UE5H"' in html


def test_a_quiz_is_read_from_ticked_lists():
    questions = parse_quiz("# Quiz\n\n## Two?\n- [ ] 1\n- [X] 2\n\nOne,\nthen?\n\n* [x] a\n* [] b")
    assert [q[1:] for q in questions] == [("Two?", ("1", "2"), 1), ("One, then?", ("a", "b"), 0)]


def test_a_quizs_title_and_the_rest_of_a_long_choice_are_no_part_of_a_question():
    text = "# Quiz\n\nIs it **so**?\n• [\u00a0] No\n- [x ] Yes, and\n  more\nWhy?\n[x] a\n[ ] b"
    assert [q[1:] for q in parse_quiz(text)] == [
        ("Is it so?", ("No", "Yes, and more"), 1),
        ("Why?", ("a", "b"), 0),
    ]


def test_headings_and_lists_survive_the_spaces_of_a_web_page():
    html = to_html("#\xa0Pay\n-\xa05\xa0€", {})
    assert html == "<h1>Pay</h1>\n<ul>\n<li>5\xa0€</li>\n</ul>\n"


def test_an_empty_consent_file_is_not_passed_over():
    with pytest.raises(InputError, match=r"pages.consent names c.md, which is empty"):
        load('[pages]\nconsent = "c.md"', c_md=b"\xef\xbb\xbf\r\n")


def test_a_page_that_is_indented_in_the_study_file_is_not_shown_as_code():
    study = load('[pages]\nconsent = """\n    You **may** stop.\n    """')
    assert to_html(study.file.pages.consent, {}) == "<p>You <strong>may</strong> stop.</p>\n"


def test_an_uploaded_file_is_found_as_its_authors_computer_would_find_it():
    study = load('[pages]\nconsent = "texte/für.md "', **{"Fu\u0308r_MD": b"Ja"})
    assert study.text(study.file.pages.consent) == "Ja"


def test_the_range_of_pay_runs_from_the_fee_to_the_optimums_worth():
    design = check_design(
        load(
            '[game]\nmatrix = "paper"\nepsilon = 0.1\ntrials = 2\n'
            '[pay]\nfee = "2,5"\nper_point = 0.01'
        )
    )
    most = Decimal("2.50") + 2 * Decimal("4.32")
    assert (design.pay.least, design.pay.most, design.pay.ideal) == (
        Decimal("2.5"),
        most,
        (most, most),
    )
    assert (design.teams, design.people) == (1, 3)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_checks_simulates_and_fits_the_schema(example, tmp_path):
    site = Site(tmp_path)
    assert "People needed" in site.run("check", example).stdout
    site.run("simulate", example, "--out", "out")
    site.run("verify", "out")
    jsonschema.validate(tomllib.loads(example.read_text(encoding="utf-8")), study_schema())


def test_the_schema_in_the_manual_is_current_and_catches_a_wrong_key():
    schema = json.loads((ROOT / "docs" / "study.schema.json").read_text(encoding="utf-8"))
    assert schema == study_schema(), "run: bidboard schema > docs/study.schema.json"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"title": "T", "game": {"structur": "vertical"}}, schema)
