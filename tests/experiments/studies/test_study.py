import re
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest

from auction_core.errors import InputError
from experiments.studies.json_schema import study_schema
from experiments.studies.schedule import Schedule
from experiments.studies.schema import Agents, Game
from experiments.studies.source import Source
from experiments.studies.study import load_study, read_study

ROOT = Path(__file__).parents[3]
EXAMPLE = """title = "Who sees what"

[game]
structure = "horizontal"
dms = 3
size = 6               # or: matrix = "fleet.csv", beside this file
epsilon = 1
trials = 4
round_limit = 60
network = "blackboard"
timing = "rounds"

[agents]
kind = "noisy"
precision = 0.2        # the logit λ, per point of profit

[factors]              # crossed, between teams; a bare key is one of [game]
structure = ["horizontal", "vertical"]
"agents.precision" = [0.05, 0.5]
"""


def load(text, **files):
    return load_study(Source("pilot.toml", f'title = "Pilot"\n{text}\n', files))


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_two_factors_of_two_levels_cross_into_four_treatments(tmp_path, encoding, newline):
    (tmp_path / "pilot.toml").write_text(EXAMPLE, encoding=encoding, newline=newline)
    treatments = read_study(tmp_path / "pilot.toml").treatments
    assert [(t.structure.kind, t.structure.direction, t.agents.precision) for t in treatments] == [
        ("horizontal", "forward", 0.05),
        ("horizontal", "forward", 0.5),
        ("vertical", "reverse", 0.05),
        ("vertical", "reverse", 0.5),
    ]
    assert treatments[0].name == "structure=horizontal, agents.precision=0.05"


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.toml")), ids=lambda path: path.name)
def test_every_example_loads(path):
    assert read_study(path).treatments


def test_a_title_alone_is_a_study():
    (treatment,) = load("").treatments
    assert (treatment.name, treatment.shape, treatment.people) == ("default", (6, 6), (1, 2, 3))


def test_the_manual_names_every_key():
    manual = (ROOT / "docs" / "study-file.md").read_text(encoding="utf-8")
    schema = study_schema()
    keys = [key for section in (schema, *schema["$defs"].values()) for key in section["properties"]]
    assert [key for key in keys if not re.search(rf"`\[*{key}\]*`", manual)] == []


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ('structure = "Block Diagonal"', "block-diagonal"),
        ('epsilon = "0,2"', Decimal("0.2")),
        ("epsilon = 7.2", Decimal("7.2")),
        ('size = "3 × 4"', (3, 4)),
        ("deadline = 0", None),
        ('deadline = "0"', None),
        ('deadline = "None"', None),
    ],
)
def test_values_are_read_as_people_write_them(line, meant):
    assert getattr(load(f"[game]\n{line}").file.game, line.split()[0]) == meant


@pytest.mark.parametrize(
    ("text", "place", "way_out"),
    [
        ("[game]\ndms = 9", "game.dms is 9", "Use at most 6"),
        ("dms = 2", "dms", "Move it under [game]"),
        ("[game]\nepsilom = 2", "game.epsilom", "Did you mean epsilon?"),
        ('[game]\nstructure = "verticl"', "game.structure", "Did you mean vertical?"),
        ("[game]\nepsilon = 0", "game.epsilon", "greater than 0"),
        ("[game]\nepsilon = 200", "game.max_raise", "at least 200"),
        ('[game]\nmax_raise = "1,000"', "game.max_raise", "decimals or thousands"),
        ("[game]\ntrials = 2.5", "game.trials", "whole number"),
        ("[game]\ntrials = true", "game.trials", "Use a number"),
        ("[game]\nbenefits = [9, 1]", "game.benefits", "lower number first"),
        ("[game]\npeople = 4", "game.people", "Use 0 to 3"),
        ("[game]\nsize = 31", "game.size", "from 2 to 30"),
        ("[game]\nseat_map = [[]]", "game.seat_map", "from 2 to 30"),
        ('[game]\nmatrix = "paper"\nsize = 6', "game.size", "Leave it out"),
        ('[game]\nsize = "3x4"\ndirection = "reverse"', "game.direction", "Use forward"),
        ('[game]\ndecimal = "comma"', "game.decimal", '".", ","'),
        ("[factors]\nprecision = [1, 2]", "factors.precision", '"agents.precision"'),
        ('[factors]\nstructure = ["verticl"]', "factors.structure", "Did you mean vertical?"),
        ("[factors]\ndms = 2", "factors.dms", "square brackets"),
        ("[factors]\nepsilon = [1, 1.0]", "factors.epsilon", "Remove one"),
        ('[factors]\naid = ["none", "None"]', "factors.aid", "Remove one"),
        ('[factors]\ndms = [1, 2]\n"game.dms" = [3]', "factors.game.dms", "Keep only one"),
        ("[factors]\ndms = [2, 9]", "treatment dms=9", "Use at most 6"),
        (f"[factors]\ntrials = {[*range(1, 10)]}\ngrace = {[*range(8)]}", "72", "at most 64"),
        ("[game]\nstructure = vertical", "line 3", "quotation marks"),
        ("[game]\nstructure = “vertical”", "line 3", "straight"),
        ("[game]\ndms\u00a0= 2", "line 3", "special space"),
        ("[game]\nepsilon = 0,5", "line 3", "with a point"),
        ('[game]\nmatrix = "C:\\Users\\fleet.csv"', "line 3", "Write /"),
        ("[game]\ndms = 2\ndms = 3", "line 4", "Keep only one"),
        ("[factors]\ndms = 2, 3", "line 3", "square brackets"),
    ],
)
def test_a_mistake_is_one_line_with_the_file_the_place_and_the_way_out(text, place, way_out):
    with pytest.raises(InputError) as caught:
        load(text)
    message = str(caught.value)
    assert message.startswith("pilot.toml")
    assert place in message
    assert way_out in message
    assert "\n" not in message


def test_a_missing_matrix_file_is_named_with_its_key(tmp_path):
    (tmp_path / "pilot.toml").write_text('title = "t"\n[game]\nmatrix = "fleet.csv"')
    with pytest.raises(InputError, match=r"pilot.toml: game.matrix .*fleet.csv.*Check the name"):
        read_study(tmp_path / "pilot.toml")


def test_a_level_has_one_spelling_however_it_was_typed():
    study = load('[factors]\nstructure = ["Block Diagonal"]\nagents.kind = ["Timid"]')
    assert study.treatments[0].levels == {"structure": "block-diagonal", "agents.kind": "timid"}


def test_long_levels_that_differ_only_at_the_end_are_two_treatments():
    maps = [[[1] * 6] * 5 + [[seat] * 6] for seat in (1, 2)]
    study = load(f'[game]\nstructure = "custom"\n[factors]\nseat_map = {maps}')
    assert len({treatment.name for treatment in study.treatments}) == 2


def test_compared_structures_each_take_the_bands_that_are_theirs():
    across, down = load(
        "[game]\nsize = 3\ntask_bands = [1, 2]\nasset_bands = [2, 1]\n"
        '[factors]\nstructure = ["horizontal", "vertical"]'
    ).treatments
    assert across.structure.seat_map == ((1, 1, 1), (2, 2, 2), (2, 2, 2))
    assert down.structure.seat_map == ((1, 1, 2),) * 3


@pytest.mark.parametrize(
    ("matrix", "warning"),
    [
        (b"9,1\n1,9\n", "first choices"),
        (b"5,5\n5,5\n", "More than one assignment"),
        (b"100,100,1\n" * 3, "price war"),
    ],
)
def test_a_poor_matrix_of_ones_own_loads_with_a_warning(matrix, warning):
    study = load('[game]\nmatrix = "own"\nepsilon = 0.25', own=matrix)
    assert warning in " ".join(study.warnings())


def test_any_study_file_loads_or_is_refused_with_a_reason():
    rng = Random(1)
    values = (
        '0 1 2 3 -1 0.5 1e400 1e-400 1e99999999999999999999 nan inf true "" "x" "2x2" "none" '
        '"paper" "custom" "checkerboard" "vertical" "reverse" [] [[]] [1] [1,2] [0,0] [2,"a"] '
        '[[1,2],[2,1]] [[1],[]] {} {a=1} [{a=1}] 1979-05-27 "\\u0000" 99999999999999999999'
    )
    values, loaded = values.split(), 0
    keys = [
        *(f"game.{k}" for k in Game.model_fields),
        *(f"agents.{k}" for k in Agents.model_fields),
    ]
    for _ in range(2500):
        lines = [
            rng.choice(
                ["{} = {}", "factors.{} = [{}]", "factors.{} = {}"][: rng.randint(1, 3)]
            ).format(key, rng.choice(values))
            for key in rng.sample([*keys, "seed", "game", "factors"], rng.randint(1, 3))
        ]
        text = "\n".join(lines)
        if rng.random() < 0.2:
            cut = rng.randrange(len(text))
            text = text[:cut] + rng.choice('"[]=\\\n\x00é') + text[cut + 1 :]
        try:
            study = load(text)
            study.warnings()
            if study.treatments[0].problem:
                next(Schedule(study, 1).trials(1))
            loaded += 1
        except InputError:
            pass
    assert loaded > 20
