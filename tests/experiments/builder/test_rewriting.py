"""Changed settings are written into a study file, and all else in it stays."""

from copy import deepcopy
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest

from experiments.builder.merging import Merge
from experiments.builder.places import put, remove
from experiments.builder.rewriting import comments, rewritten
from experiments.studies.source import Source

EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.toml"))
TEXT = """\
# Pilot 3
title = "Pilot"   # working title

[game]
size = 6    # fits a laptop
dms = 3

# Agreed with the lab.
[pay]
fee = 5.50

# Asked first.
[[surveys]]
name = "one"

[[surveys.questions]]
name = "a"
text = "A"

# From the 2019 scale.
[[surveys.questions]]
name = "b"
text = "B"

# Keep this last.
[lobby]
timeout = 60
"""
UNUSUAL = """\
title = 'Unusual'  # one
game.size = 4  # two
pay = { fee = 2, currency = "EUR" }
surveys = [{ name = "cohesion" }, { name = "nasa-tlx" }]
[factors]  # three
agents.kind = ["ideal", "noisy"]
[levels."agents.kind".noisy]
dms = 2
[agents]
pace = 1e0"""


def parsed(text):
    return Source("s.toml", text).parsed()


def changed(text, *changes):
    wanted = parsed(text)
    for address, value in changes:
        put(wanted, address, value)
    return rewritten(text, wanted)


def test_a_changed_value_keeps_its_place_and_its_comment():
    assert changed(TEXT, (("game", "size"), 8)) == TEXT.replace("size = 6", "size = 8")


def test_a_new_setting_goes_into_its_section_and_above_the_next_ones_comment():
    text = changed(
        TEXT, (("game", "chat"), True), (("seed",), 7), (("pay", "cap"), Decimal("2.10"))
    )
    expected = TEXT.replace("dms = 3\n", "dms = 3\nchat = true\n")
    expected = expected.replace("title\n", "title\nseed = 7\n")
    assert text == expected.replace("5.50\n", "5.50\ncap = 2.10\n")


def test_a_question_that_moves_takes_its_comment_along():
    wanted = parsed(TEXT)
    wanted["surveys"][0]["questions"].reverse()
    wanted["surveys"].append({"name": "two", "questions": [{"name": "c"}]})
    text = rewritten(TEXT, wanted)
    assert '"one"\n\n# From the 2019 scale.\n[[surveys.questions]]\nname = "b"' in text
    assert text.endswith(
        '"A"\n\n[[surveys]]\nname = "two"\n\n[[surveys.questions]]\nname = "c"\n\n'
        "# Keep this last.\n[lobby]\ntimeout = 60\n"
    )


@pytest.mark.parametrize(
    "typed",
    ['say "hi"', "a\\b", '"""\nx"', "x\n\ty\\", "\nfirst", "\x00\x1b\r", "[game]\n# no", "😀"],
)
def test_any_text_stays_text(typed):
    text = changed(TEXT, (("public_title",), typed))
    assert parsed(text)["public_title"] == typed
    assert "size = 6    # fits a laptop" in text


@pytest.mark.parametrize("text", [TEXT, UNUSUAL, *(path.read_text("utf-8") for path in EXAMPLES)])
def test_random_edits_give_the_wanted_study_and_keep_every_comment(text):
    additions = [
        (("game", "trials"), 3),
        (("seed",), 9),
        (("pay", "fee"), Decimal("0.000001")),
        (("words", "task"), "mission"),
        (("within", "agents.pace"), [1, Decimal("2.5")]),
        (("levels", "chat", "true", "deadline"), 90),
        (("pages", "consent"), "One.\n\nTwo."),
        (("game", "seat_map"), [[1, 2], [2, 1]]),
        (("surveys", 99), {"name": "new", "questions": [{"name": "q", "options": ["a", "b"]}]}),
    ]
    for seed in range(5):
        now = text
        for address, value in Random(seed).sample(additions, len(additions)):
            put(wanted := parsed(now), address, deepcopy(value))
            Random(seed).shuffle(wanted.get("surveys", []))
            now = rewritten(now, wanted)
            assert parsed(now) == wanted
        assert sorted(comments(now)) == sorted(comments(text))
        commented = [line for line in text.splitlines() if "#" in line and "trials" not in line]
        assert set(commented) <= set(now.splitlines())


def test_two_windows_changes_are_both_kept():
    base, ours, theirs = (parsed(TEXT) for _ in range(3))
    put(ours, ("game", "size"), 8)
    put(ours, ("surveys", 0, "questions", 1, "text"), "Better B")
    put(ours, ("surveys", 0, "questions", 2), {"name": "c"})
    remove(theirs, ("surveys", 0, "questions", 0))
    theirs["surveys"].insert(0, {"name": "cohesion"})
    put(theirs, ("game", "chat"), True)
    merged = (merge := Merge()).merged(base, ours, theirs)
    assert merged["game"] == {"size": 8, "dms": 3, "chat": True}
    assert merged["surveys"] == [
        {"name": "cohesion"},
        {"name": "one", "questions": [{"name": "b", "text": "Better B"}, {"name": "c"}]},
    ]
    assert merge.replaced == {}


def test_what_one_window_typed_survives_the_others_removal_or_is_reported():
    base, ours, theirs = (parsed(TEXT) for _ in range(3))
    put(ours, ("surveys", 0, "title"), "Typed")
    put(ours, ("game", "size"), 8)
    remove(theirs, ("surveys", 0))
    put(theirs, ("game", "size"), 4)
    merged = (merge := Merge()).merged(base, ours, theirs)
    assert merged["surveys"] == ours["surveys"]
    assert (merged["game"]["size"], merge.replaced) == (8, {"game.size": 4})
