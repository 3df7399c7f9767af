"""A study's matrices and fitted agents: the keys that settle them, and what a session keeps."""

import io
import re

import msgspec
import openpyxl
import pytest

from auction_core.errors import InputError
from experiments.eventlog.codec import encode
from experiments.export.reading import read_export
from experiments.export.writing import write_export
from experiments.simulation import simulate
from experiments.studies.reading_keys import READING_KEYS, in_form_words
from experiments.studies.schedule import Schedule
from experiments.studies.schema import Game
from experiments.studies.source import Source
from experiments.studies.study import load_study

HEADER = "session,precision,raise_factor,scatter,passing,pace,pace_scatter\n"
AGENTS = "s1,0.2,1,0.1,0,1.5,0.3\ns2,0.4,2,0.3,0.1,2.5,0.5\n"
SUMS = "0.6,3,0.4,0.1,4,0.8\n"
WITH_IDS = "Worker ID,Weld,Paint\n101,7,3\n102,4,9\n"


def source(text, content):
    data = content if isinstance(content, bytes) else content.encode()
    return Source("s.toml", f'title = "t"\n{text}', {"f": data})


def with_matrix(content, keys=""):
    return source(f'[game]\nmatrix = "f"\ndms = 1\n{keys}', content)


def with_agents(content, keys=""):
    return source(f'[agents]\nkind = "fitted"\nfile = "f"\n{keys}', content)


def benefits(study):
    return [[list(row) for row in each.problem.benefits] for each in study.treatments]


def paces(study):
    return [agent["pace"] for agent in study.treatments[0].fitted]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_every_option_of_the_reader_is_a_key_of_the_study_file():
    assert len(READING_KEYS) == 9
    assert set(READING_KEYS) <= Game.model_fields.keys()


@pytest.mark.parametrize(
    ("content", "line", "expected"),
    [
        ("1,7,3,5\n2,4,9,2\n3,6,1,8", "row_names = true", [[7, 3, 5], [4, 9, 2], [6, 1, 8]]),
        ("0,1,2\n7,3,5\n4,9,2", "header = true", [[7, 3, 5], [4, 9, 2]]),
        ("1,1,7\n1,2,3\n2,1,4\n2,2,9", 'layout = "pairs"', [[7, 3], [4, 9]]),
        (",A,B,Yht\nP,7,3,10\nQ,4,9,13", 'totals = "column"', [[7, 3], [4, 9]]),
        ("2026\n7,3\n4,9", "size_line = true", [[7, 3], [4, 9]]),
        (",A,B\nP,7,-\nQ,4,9", 'blanks = "forbidden"', [[7, None], [4, 9]]),
        ("1.200;3\n4;9", 'decimal = ","', [[1200, 3], [4, 9]]),
    ],
)
def test_a_refusal_names_the_line_that_settles_it(content, line, expected):
    with pytest.raises(InputError, match=re.escape(f"set {line} under [game]")) as raised:
        load_study(with_matrix(content))
    assert "under [game]" not in in_form_words(str(raised.value))
    assert benefits(load_study(with_matrix(content, line))) == [expected]


def test_treatments_may_read_different_sheets_of_one_workbook():
    book = workbook(Easy=[[9, 1], [1, 9]], Hard=[[5, 4], [4, 5]])
    study = load_study(with_matrix(book, '[factors]\nsheet = ["Easy", "Hard"]'))
    for each in (study, load_study(study.source, is_frozen=True)):
        assert benefits(each) == [[[9, 1], [1, 9]], [[5, 4], [4, 5]]]


@pytest.mark.parametrize(
    "content",
    [
        "Pilot, week 1\n\n" + HEADER + AGENTS,
        "sep=,\n" + HEADER + AGENTS + "\nSource: our pilot",
        "Fitted; precision; all\n,,,\n" + HEADER + AGENTS,
        (HEADER + AGENTS).replace(",", ";").replace(".", ",").encode("utf-16"),
        (HEADER + "-|-|-\n" + AGENTS).replace(",", "|"),
        workbook(Agents=[line.split(",") for line in (HEADER + AGENTS).split()]),
    ],
    ids=range(6),
)
def test_fitted_agents_are_read_in_the_forms_that_a_matrix_may_have(content):
    assert paces(load_study(with_agents(content))) == [1.5, 2.5]


def test_a_mistake_in_a_fitted_agent_is_given_with_its_row():
    with pytest.raises(InputError, match="f, row 4: precision is high"):
        load_study(with_agents("Pilot\n\n" + HEADER + AGENTS.replace("0.2", "high")))


@pytest.mark.parametrize(
    "row",
    [
        f"Total,{SUMS}",
        f"Yhteensä,{SUMS}",
        f",{SUMS}",
        "Ka,0.3,1.5,0.2,0.05,2,0.4",
        "SD,0.1,0.5,0.1,0.05,0.5,0.1",
    ],
)
def test_a_row_of_totals_is_no_agent_unless_the_study_says_so(row):
    content = HEADER + AGENTS + row
    with pytest.raises(InputError, match=r'row 4: .*set totals = "row" under \[agents\]'):
        load_study(with_agents(content))
    assert paces(load_study(with_agents(content, 'totals = "row"'))) == [1.5, 2.5]
    assert len(paces(load_study(with_agents(content, 'totals = "none"')))) == 3


@pytest.mark.parametrize(
    ("content", "as_released"),
    [
        (WITH_IDS, [[101, 7, 3], [102, 4, 9]]),
        ("task,asset,benefit\n1,1,7\n1,2,3\n2,1,4\n2,2,9", [[1, 7], [2, 3], [1, 4], [2, 9]]),
        (",A,B,All\nP,7,3,10\nQ,4,9,13\nAll,11,12,23", [[7, 3, 10], [4, 9, 13], [11, 12, 23]]),
        ("3 2\n7 3\n4 9\n6 1", [[3, 2], [7, 3], [4, 9], [6, 1]]),
        ("1,7,3,5\n2,4,9,2\n3,6,1,8", [[1, 7, 3, 5], [2, 4, 9, 2], [3, 6, 1, 8]]),
        ("2\n7 3 4\n9", [[7, 3], [4, 9]]),
        ('{"Worker": [1, 2], "A": [7, 4]}', [[1, 7], [2, 4]]),
        (workbook(S=[["Worker", "A"], [1, 7], [2, 4]]), [[1, 7], [2, 4]]),
    ],
    ids=range(8),
)
def test_a_session_of_release_0_1_keeps_the_matrix_that_it_had(content, as_released):
    """That release froze only the files. The expected matrices are those that it read."""
    assert benefits(load_study(with_matrix(content), is_frozen=True)) == [as_released]


def test_a_session_of_release_0_1_keeps_an_agent_that_was_a_row_of_totals():
    study = load_study(with_agents(f"{HEADER}{AGENTS}Total,{SUMS}"), is_frozen=True)
    assert paces(study) == [1.5, 2.5, 4]


def test_an_export_keeps_its_tables_whatever_a_later_reader_would_make_of_the_files(tmp_path):
    text = '[game]\nmatrix = "m"\ndms = 2\n[agents]\nkind = "fitted"\nfile = "f"\ntotals = "row"'
    given = source(text, f"{HEADER}{AGENTS}Total,{SUMS}")
    given.files["m"] = WITH_IDS.replace("7", "7.25").encode()
    write_export(simulate(Schedule(load_study(given), 1), 1), tmp_path / "export")
    log = read_export(tmp_path / "export")
    frozen = msgspec.json.decode(encode(log.opened.study), type=Source)
    frozen.files.update(m=b"unreadable", f=b"unreadable")
    for study in (log.study, load_study(frozen, is_frozen=True)):
        assert (benefits(study), paces(study)) == ([[[7.25, 3], [4, 9]]], [1.5, 2.5])


def test_a_study_that_is_not_frozen_reads_its_files_anew():
    earlier = load_study(with_matrix("1,5\n9,4")).source
    earlier.files["f"] = b"7,3\n4,9"
    assert benefits(load_study(earlier)) == [[[7, 3], [4, 9]]]
