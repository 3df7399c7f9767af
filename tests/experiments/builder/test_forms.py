"""The builder's forms, without a server: what they offer, and what they write."""

from decimal import Decimal

import pytest

from auction_core.errors import InputError
from experiments.builder.budget import Budget
from experiments.builder.declarations import declarations
from experiments.builder.editing import FilledForm, edited
from experiments.builder.factors import usual_address
from experiments.builder.items import pasted_questions
from experiments.builder.layout import TABS, Layout
from experiments.builder.mistakes import mistakes_in
from experiments.builder.places import name_of
from experiments.builder.preregistration import preregistration
from experiments.builder.rewriting import rewritten
from experiments.studies.design import check_design
from experiments.studies.factors import FACTORS
from experiments.studies.schema import StudyFile
from experiments.studies.source import Source
from experiments.studies.study import load_study


def submit(parsed, place, files=None, uploads=None, **texts):
    """Inputs are named as on the page, but with __ for a dot."""
    texts = {name.replace("__", "."): text for name, text in texts.items()}
    layout = Layout(parsed, {} if files is None else files, place)
    return edited(layout, FilledForm(texts, uploads or {}))[0]


def keys_of(model, prefix=""):
    for key, declared in declarations(model).items():
        if declared.section:
            position = "[1]" * ("items" in declared.kinds)
            yield from keys_of(declared.model, f"{prefix}{key}{position}.")
        else:
            yield prefix + key, declared


def test_every_setting_has_a_field_with_a_sentence_of_help():
    settings = dict(keys_of(StudyFile))
    parsed, found = {"title": "T"}, set()
    for name in settings:
        if "[1]" in name:
            place, address = name, name.replace("[1]", ".0").split(".")[:-1]
            item = parsed
            for step in address:
                item = item[0] if step == "0" else item.setdefault(step, [{}])
        else:
            place = name
        found |= {control.name for control in Layout(parsed, {}, place).controls}
    assert settings.keys() - found == {"factors", "within", "levels"}
    assert [name for name in found & settings.keys() if not settings[name].help.endswith(".")] == []


@pytest.mark.parametrize("tab", TABS)
def test_a_form_that_comes_back_unchanged_changes_nothing(tab):
    parsed = {"title": "T", "game": {"structure": "Block Diagonal", "dms": [2, 2], "people": [2]}}
    controls = Layout(parsed, {}, tab).controls
    sent = {f"{c.name}:{part}": text for c in controls for part, text in c.shown.items()}
    assert submit(parsed, tab, **sent) == parsed


@pytest.mark.parametrize(
    ("key", "typed", "written"),
    [
        ("epsilon", "0,5", Decimal("0.5")),
        ("epsilon", "1,500", "1,500"),
        ("dms", "2x3", "2x3"),
        ("people", "2", 2),
        ("people", "1, 3", [1, 3]),
        ("people", "[4]", [4]),
        ("benefits", "-5 20", [-5, 20]),
        ("seat_map", "1\t2\n2\t1", [[1, 2], [2, 1]]),
        ("trials", "four", "four"),
        ("chat", "true", True),
    ],
)
def test_what_is_typed_is_written_as_the_file_would_have_it(key, typed, written):
    assert submit({}, "game", **{f"game.{key}:value": typed}) == {"game": {key: written}}


@pytest.mark.parametrize("factor", FACTORS)
def test_one_click_makes_a_factor_and_another_takes_it_back(factor):
    compared = submit({"title": "T"}, "game", do=f"compare {factor}")
    assert list(compared["factors"]) == [factor]
    layout = Layout(compared, {}, name_of(usual_address(factor)))
    assert any(
        name.startswith("factors.") for name in (*layout.lists, *(c.name for c in layout.controls))
    )
    restored = submit(compared, "design", do=f"stop-comparing {factor}")
    assert "factors" not in restored
    # A new change is still to be filled in.
    assert [m.key for m in mistakes_in(restored, None)] == ["changes[1].kind"] * (
        factor == "changes"
    )


def test_changes_are_built_in_forms_and_compared_with_none():
    parsed = submit({"title": "T"}, "changes", do="add changes")
    typed = {"changes[1].kind:value": "new-tasks", "changes[1].after:value": "rounds"}
    parsed = submit(
        parsed, "changes[1]", **typed, **{"changes[1].after:own": "3"}, do="compare changes"
    )
    parsed = submit(parsed, "changes", do="add factors.changes[3]")
    parsed = submit(
        parsed, "factors.changes[3][1]", **{"factors.changes[3][1].kind:value": "asset-changes"}
    )
    study = load_study(Source("s.toml", rewritten("", parsed)))
    assert [t.levels["changes"] for t in study.treatments] == ["none", "new-tasks", "asset-changes"]
    assert study.treatments[1].mission.orders[0].after.rounds == 3


def test_levels_are_edited_added_removed_and_given_settings_of_their_own():
    parsed = {"title": "T", "factors": {"game.dms": [1, 2, 3], "agents": {"kind": ["ideal"]}}}
    typed = {"factors.game.dms[1]:value": "", "factors.game.dms[4]:value": "6"}
    typed |= {"factors.agents.kind[2]:value": "noisy", "agents.kind:varies": "within"}
    parsed = submit(parsed, "design", **typed, **{"level-2:add": "deadline"})
    assert parsed["factors"] == {"game.dms": [2, 3, 6]}
    assert parsed["within"] == {"agents.kind": ["ideal", "noisy"]}
    parsed = submit(parsed, "design", **{"levels.dms.2.deadline:value": "90"})
    assert parsed["levels"] == {"dms": {"2": {"deadline": 90}}}
    assert "levels" not in submit(parsed, "design", do="unset levels.dms.2.deadline")


def test_an_item_that_is_added_is_the_one_that_opens():
    layout = Layout({"surveys": [{"name": "survey1"}]}, {}, "surveys")
    parsed, place = edited(layout, FilledForm({"do": "add surveys"}, {}))
    assert (parsed["surveys"][1], place) == ({"name": "survey2"}, "surveys[2]")


def test_a_pasted_matrix_and_an_uploaded_picture_become_files_of_the_study():
    files = {"matrix.csv": b"in use by another level"}
    parsed = submit({}, "game", files, **{"game.matrix:pasted": "9\t8\n9\t1"})
    assert (parsed["game"]["matrix"], files["matrix-2.csv"]) == ("matrix-2.csv", b"9\t8\n9\t1\n")
    uploads = {"pages.consent": {"our logo.png": b"PNG"}}
    parsed = submit({}, "pages", files, uploads, **{"pages.consent:own": "Welcome."})
    assert parsed["pages"]["consent"] == "Welcome.\n\n![our logo](our%20logo.png)"
    assert files["our logo.png"] == b"PNG"


def test_a_page_that_is_kept_in_a_file_is_edited_there():
    parsed, files = {"pages": {"consent": "c.md"}}, {"c.md": b"Old"}
    assert submit(parsed, "pages", files, **{"pages.consent:own": "New"}) == parsed
    assert files == {"c.md": b"New"}


def test_each_mistake_is_given_to_its_field_and_an_unknown_key_to_the_file():
    parsed = {"title": "T", "game": {"trials": "four", "colour": 1}, "surveys": [{"name": "s"}]}
    found = {mistake.key: mistake for mistake in mistakes_in(parsed, None)}
    assert found["game.trials"][1:] == ("It is four. It should be a whole number.", "game.trials")
    assert found["game.trials"].where == "Game, Trials"
    assert found["game.colour"].place == "file"
    assert found["surveys[1]"].sentence == "Add its questions, or name it nasa-tlx or cohesion."


@pytest.mark.parametrize(
    "pasted",
    [
        "I trust them.\nI doubt them, often. (R)",
        "1. I trust them.\r\n\r\n2) I doubt them, often. [reversed]\r\n",
        "1\tI trust them.\t\n2\tI doubt them, often.\tR",
        'No.\tItem\tReversed?\n1\t"I trust\nthem."\tno\n2\tI doubt them, often.\tTRUE',
    ],
)
def test_a_list_of_items_is_read_as_people_keep_it(pasted):
    first, second = pasted_questions(pasted, "trust", [{"name": "trust1"}])
    assert {"reverse": False} | first == {
        "name": "trust2",
        "text": "I trust them.",
        "scale": "trust",
        "reverse": False,
    }
    assert (second["text"], second["reverse"]) == ("I doubt them, often.", True)


def test_pasted_columns_are_settings_and_unclear_ones_are_refused():
    [question] = pasted_questions("name\ttext\ttype\toptions\njob\tJob?\tchoice\tA; B", "s", [])
    assert question == {"name": "job", "text": "Job?", "type": "choice", "options": ["A", "B"]}
    with pytest.raises(InputError, match="pasted column 1"):
        pasted_questions("I trust them.\tIch vertraue ihnen.", "", [])
    with pytest.raises(InputError, match="“Source” is not a setting"):
        pasted_questions("Text\tSource\nI trust them.\tOur pilot", "", [])
    with pytest.raises(InputError, match="at most 200"):
        pasted_questions("Item?\n" * 202, "", [])


PLANNED = """
title = "Planned"
[game]
matrix = "paper"
epsilon = 0.2
dms = 2
trials = 2
[factors]
chat = [false, true]
[pay]
fee = 6
[analysis]
primary = "trust"
[[surveys]]
name = "s"
after = "each-trial"
questions = [
  { name = "rely", text = "I rely on them.", scale = "trust" },
  { name = "doubt", text = "I doubt them.", scale = "trust", reverse = true },
  { name = "check", text = "Choose 2.", expected = 2, on_failure = "exclude" },
]
"""


def test_the_length_and_the_cost_follow_from_the_stated_assumptions():
    study = load_study(Source("s.toml", PLANNED))
    design = check_design(study)
    rounds = int(design.cells[0].rounds)
    # Five pages, the lobby, two trials with their results, and three items after each.
    minutes = (660 + 120 + 2 * (rounds * 1.5 * 15 + 30) + 2 * 3 * 8) / 60
    budget = Budget.of(study, design)
    assert budget.minutes == pytest.approx(minutes)
    cost = list(budget.sentences())[1]
    assert "at most 24.00" in cost
    assert f"{6 * 60 / minutes:.2f} for ideal play" in cost


def test_the_preregistration_says_what_this_study_does():
    draft = preregistration(load_study(Source("s.toml", PLANNED)), None)
    text = {heading: " ".join(paragraphs) for heading, paragraphs in draft.items()}
    assert "The factor chat (false, true) varied between teams" in text["Design"]
    assert "mean of rely, doubt (reversed)" in text["Primary measures"]
    assert "s.check is an attention check. The survey answers" in text["Exclusions"]
    assert "own matrix alone" in text["Tests"]
    assert "chat messages" in text["What is stored about a person"]
    assert "recruiting" not in text["What is stored about a person"]


def test_questions_can_be_pasted_as_a_markdown_table():
    pasted = "| name | text |\n|---|---|\n| job | Well, what is your job? |"
    assert pasted_questions(pasted, "", []) == [{"name": "job", "text": "Well, what is your job?"}]


def test_a_reading_option_can_be_set_to_false_and_be_left_to_the_reader_again():
    parsed = submit({}, "game", **{"game.header:value": "false"})
    assert parsed == {"game": {"header": False}}
    assert "header" not in submit(parsed, "game", **{"game.header:value": ""}).get("game", {})
