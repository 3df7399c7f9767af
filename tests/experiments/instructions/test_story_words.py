"""The story's words, and the words that no participant should need."""

import re
from pathlib import Path

import polib
import pytest

import experiments
from experiments.instructions.story_words import replaced, replacements, shared_words
from experiments.studies.source import Source
from experiments.studies.study import StudyError, load_study
from experiments.studies.words import Words

CATALOGUES = sorted(Path(experiments.__file__).parent.glob("locale/*/*/*.po"))
JARGON = re.compile(
    r"\b(bidders?|prizes?|cells?|seats?|matrix|Bieter\w*|Zellen?|Feld(e[rs]n?)?|Sitze?)\b",
    re.IGNORECASE,
)
SCENARIO = """resources = ["R"]
[tasks]
A = [1]
B = [2]
[assets]
C = [1]
D = [2]
[words]
task = "Fahrt"
"""


def treatments(text, files=None):
    return load_study(Source("s.toml", f'title = "T"\n{text}', files or {})).treatments


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.name)
def test_no_text_for_participants_has_the_codes_own_terms(path):
    entries = polib.pofile(path)
    texts = [t for e in entries for t in (e.msgid, e.msgstr, *e.msgstr_plural.values())]
    assert len(texts) > 100
    assert [text for text in texts if JARGON.search(re.sub(r"%\(\w+\)", "", text))] == []


@pytest.mark.parametrize(
    ("task", "asset", "expected"),
    [
        ("mission", "ship", "A mission needs a ship. Ships: %(assets)s, multitasking"),
        ("errand", "unit", "An errand needs a unit. Units: %(assets)s, multitasking"),
        ("hour", "umpire", "An hour needs an umpire. Umpires: %(assets)s, multitasking"),
        ("asset", "task", "An asset needs a task. Tasks: %(assets)s, multitasking"),
    ],
)
def test_articles_and_capitals_follow_the_word_and_nothing_else_changes(task, asset, expected):
    words = Words(task=task, tasks=f"{task}s", asset=asset, assets=f"{asset}s")
    text = "A task needs an asset. Assets: %(assets)s, multitasking"
    assert replaced(text, replacements(words, "en")) == expected


def test_a_studys_words_override_those_of_its_scenario():
    [treatment] = treatments(
        'game.scenario = "maritime"\nwords = {asset = "ship", assets = "ships"}'
    )
    assert treatment.words == Words(task="mission", tasks="missions", asset="ship", assets="ships")


@pytest.mark.parametrize(
    ("scenario", "expected"), [("maritime", "Missionen"), ("civilian", "Aufgaben")]
)
def test_a_german_study_gets_no_english_words_from_a_built_in_scenario(scenario, expected):
    [treatment] = treatments(f'language = "de"\ngame.scenario = "{scenario}"')
    found = replaced("Aufgaben und Einheiten", replacements(treatment.words, "de"))
    assert found == f"{expected} und Einheiten"


def test_a_scenario_of_ones_own_gives_its_words_in_pairs():
    text = 'language = "de"\n[game]\nscenario = "own.toml"\nsize = 2'
    with pytest.raises(StudyError, match="both the word for one and the word for several"):
        treatments(text, {"own.toml": SCENARIO.encode()})
    [treatment] = treatments(text, {"own.toml": f'{SCENARIO}tasks = "Fahrten"'.encode()})
    assert treatment.words == Words(task="Fahrt", tasks="Fahrten")


def test_a_page_about_two_stories_takes_the_words_of_neither():
    assert shared_words(treatments('within.scenario = ["maritime", "civilian"]')) == Words()
