"""One session with every type of question, from the answers to the tables and the report."""

import re

import pytest
from openpyxl import load_workbook

from bidboard import load_export
from experiments.analysis.analysing import analyse
from experiments.analysis.writing import write_analysis
from experiments.export.reading import read_export
from experiments.export.verifying import verify_export
from experiments.export.workbook import write_workbook
from experiments.export.writing import write_export
from experiments.sessions import store
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from tests.labs import CONSENT_ONLY, Lab
from tests.servers import read_table
from tests.surveys import answer, question, survey

pytestmark = pytest.mark.django_db
STUDY = (
    CONSENT_ONLY
    + 'results = false\n[factors]\nchat = [true, false]\n[analysis]\nprimary = ["trust"]\n'
    + survey(
        "about",
        question("age", "number"),
        question("games", "multiple", options=["Go", "<b>Chess</b>"], other=True),
        question("years", "number", show_if="games", show_if_answer="Go"),
        question("note", "text", required=False),
        question("check", expected=2, on_failure="exclude"),
    )
    + survey(
        "after",
        question("rely", scale="trust"),
        question("doubt", scale="trust", reverse=True, required=False),
        question("helped", each_teammate=True),
        after="each-trial",
        shuffle=True,
    )
    + survey("last", question("sleep", "number"), after="end")
)
BACKGROUNDS = [
    {"age": 20, "games": "Go", "years": "-1,5", "note": "=1+1\nsecret", "check": 2},
    {"age": 30, "games": ["Go", "<b>Chess</b>"], "years": 2, "check": 2},
    {"age": 40, "games.other": "Skat", "check": 2},
    {"age": 99, "games": "Go", "years": 1, "check": 5},
]
TRUST = [[(7, 2), (4, "")], [(5, 5), (2, 6)], [(6, 1), (6, 3)], [(1, 7), (1, 7)]]
"""For each person and each trial, the answers to `rely` and to `doubt`."""


@pytest.fixture
def lab():
    lab = Lab(STUDY, teams=2, people=2, dms=3, trials=2, practice_trials=1)
    for background in BACKGROUNDS:
        answer(lab.join(), background)
        lab.tick()
    for trial in (None, 0, 1):
        for team in (1, 2):
            lab.play(*lab.people[2 * team - 2 : 2 * team], team=team)
        for person, trust in zip(lab.people, TRUST, strict=True) if trial is not None else ():
            ratings = {"helped.1": 1, "helped.2": 2, "helped.3": 7}
            answer(person, ratings, rely=trust[trial][0], doubt=trust[trial][1])
    for person in lab.people:
        answer(person, sleep="7,5")
    return lab


def test_each_person_has_one_row_with_their_answers_and_scale_scores(lab, tmp_path):
    rows = read_table(folder := lab.export(tmp_path / "out"), "participants_wide")
    expected = {
        "team": ["1", "1", "2", "2"],
        "inattentive": ["0", "0", "0", "1"],
        "about_games_1": ["1", "1", "0", "1"],
        "about_games_2": ["0", "1", "0", "0"],
        "about_games_other": ["", "", "Skat", ""],
        "about_years": ["-1.5", "2", "", "1"],
        "about_note": ["'=1+1 secret", "", "", ""],
        "after_doubt_t2": ["", "6", "3", "7"],
        # A reversed answer counts as 8 minus itself: (7 + 6) / 2, (5 + 3) / 2, and so on.
        "after_trust_score_t1": ["6.5", "4.0", "6.5", "1.0"],
        "after_trust_score_t2": ["4.0", "2.0", "5.5", "1.0"],
        "after_trust_score": ["5.25", "3.0", "6.0", "1.0"],
        "after_helped_score_t1": ["4.5", "4.0", "4.5", "4.0"],
    }
    assert {name: [row[name] for row in rows] for name in expected} == expected
    assert load_export(folder)["participants_wide"]["last_sleep"].sum() == 4 * 7.5
    write_workbook(read_export(folder), tmp_path / "all.xlsx")
    header, first, *_ = load_workbook(tmp_path / "all.xlsx")["participants_wide"].values
    assert first[header.index("about_years")] == -1.5


def test_the_report_describes_the_sample_and_leaves_out_the_inattentive(lab, tmp_path):
    analysis = analyse([read_export(lab.export(tmp_path / "out"))])
    assert list(analysis.measured.demographics.traits()) == [
        ("About age?", 3, "mean 30, SD 10, from 20 to 40"),
        ("About games?", 3, "Go: 2 (67%); <b>Chess</b>: 1 (33%); (other): 1 (33%)"),
        ("About years?", 2, "mean 0.25, SD 2.47, from -1.5 to 2"),
        ("About sleep?", 3, "mean 7.5, SD 0, from 7.5 to 7.5"),
    ]
    # Team 1 has the mean of its two members, and team 2 only its attentive one.
    assert list(analysis.included["survey_after_trust"]) == [5.25, 3, 6.5, 5.5]
    write_analysis(analysis, tmp_path / "report")
    report = (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Chess&lt;/b&gt;: 1 (33%)" in report
    assert "survey answers of 1 participant are left out" in report


def test_an_erasure_leaves_no_answer_in_any_table(lab, tmp_path):
    lab.act("erase", participant=3)
    folder = lab.export(tmp_path / "out")
    assert [path.name for path in folder.iterdir() if b"Skat" in path.read_bytes()] == []
    row = read_table(folder, "participants_wide")[2]
    assert [k for k, v in row.items() if v] == [
        "participant",
        "session",
        "team",
        "status",
        "factor_chat",
    ]
    ages = next(analyse([read_export(folder)], in_depth=False).measured.demographics.traits())
    assert ages.people == 2


def simulated(surveys, folder):
    study = store.frozen_study(Lab(surveys, trials=2).session)
    write_export(simulate(Schedule(study, 1), 2), folder)
    assert verify_export(folder)["participants_wide.csv"] == 0
    return (folder / "participants_wide.csv").read_text().strip().split(",")


def test_a_simulation_has_the_columns_and_no_rows_and_can_be_analysed(tmp_path):
    assert "after_trust_score_t2" in simulated(STUDY, tmp_path / "out")
    assert "report.html" in write_analysis(analyse([read_export(tmp_path / "out")]), tmp_path / "r")


def test_every_column_has_a_name_of_its_own_that_spss_and_r_accept(tmp_path):
    awkward = ["a-b", "a_b", "A_B", "end-", "x" * 60, "x" * 59 + "y"]
    surveys = survey("s" * 20, *map(question, awkward), after="each-trial")
    surveys += survey("failed", question("checks"), question("end_")) + survey(
        "team", question("a")
    )
    names = simulated(surveys, tmp_path / "out")
    assert len({name.lower() for name in names}) == len(names) == 6 + 2 * 6 + 3
    assert [n for n in names if not re.fullmatch(r"[A-Za-z]\w{0,62}[A-Za-z0-9]", n, re.ASCII)] == []


def test_a_survey_with_too_many_columns_keeps_only_its_scores(tmp_path):
    many = (question(f"q{n}", "multiple", options=list(range(300))) for n in range(17))
    names = simulated(survey("s", *many, question("a", scale="calm")), tmp_path / "out")
    assert names[6:] == ["s_calm_score"]
