"""The whole reproduction, with each size played on a much smaller matrix."""

import csv
from xml.etree import ElementTree

import msgspec
import pytest
from msgspec.structs import replace

from auction_core.errors import SettingError
from experiments.jobs.work import decode_work, encode_work
from experiments.sweeps.profiles import load_profile
from experiments.sweeps.reproduction import Reproduction, runs
from experiments.sweeps.reproduction.results import Run
from tests.jobs import run_here

WORK = Reproduction(costs=load_profile("people"), seed=3, runs=2)
SIDE = 12 + 800 // 100


@pytest.fixture(scope="module", autouse=True)
def small_matrices():
    draw = runs._matrix
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            runs,
            "_matrix",
            lambda seed, run, reading, size: draw(seed, run, reading, 12 + size // 100),
        )
        yield


@pytest.fixture(scope="module")
def written(small_matrices, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduction")
    return folder, run_here(WORK, folder)


def table(folder, name):
    with (folder / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_reproduction_travels_as_json():
    assert decode_work(encode_work(WORK)) == WORK


def test_a_single_run_is_refused():
    with pytest.raises(SettingError, match="at least 2"):
        Reproduction(costs=WORK.costs, runs=1)


def test_counts_depend_on_the_seed_and_the_run_but_not_on_the_costs(tmp_path):
    first = WORK.run_part(0, tmp_path)
    assert replace(WORK, costs=load_profile("radio")).run_part(0, tmp_path) == first
    assert WORK.run_part(1, tmp_path) != first
    assert replace(WORK, seed=4).run_part(0, tmp_path) != first


def test_a_run_notices_a_value_that_is_not_the_optimum(tmp_path, monkeypatch):
    solve = runs.solve_exact
    monkeypatch.setattr(runs, "solve_exact", lambda values, maximize: solve(values, maximize=False))
    assert not msgspec.json.decode(WORK.run_part(0, tmp_path), type=Run).agrees


def test_the_names_returned_are_the_files_written(written):
    folder, names = written
    assert sorted(names) == sorted(path.name for path in folder.iterdir())
    for number in (8, 9, 10):
        assert ElementTree.parse(folder / f"figure-{number}.svg").getroot().tag.endswith("svg")


def test_the_report_stands_alone_and_says_what_was_assumed(written):
    page = (written[0] / "report.html").read_text(encoding="utf-8")
    assert page.count('src="data:image/svg+xml') == page.count("src=") == 4
    assert "in 2 of 2 runs" in page
    assert "Assumed: 1 s to scan a cell" in page
    assert "The paper gives neither its benefits nor its ε." in page


@pytest.mark.parametrize(
    ("name", "column", "value", "structure", "published"),
    [
        ("table-1.csv", "dms", "5", "vertical", ("7.17", "2.9")),
        ("table-1.csv", "dms", "1", "centralized", ("24.7", "")),
        ("table-2.csv", "size", "640", "checkerboard", ("1.41", "3.1")),
        ("table-2.csv", "size", "160", "horizontal", ("", "")),
    ],
)
def test_the_tables_have_the_papers_numbers(written, name, column, value, structure, published):
    (row,) = (
        r for r in table(written[0], name) if (r[column], r["structure"]) == (value, structure)
    )
    assert (row["published_delay"], row["published_speedup"]) == published


def test_a_speedup_is_taken_against_the_centralized_auction_in_the_same_direction(written):
    # Alone, each bid costs a line of cells at 1 s, an offer at 2 s and a comparison at 1 s.
    every = table(written[0], "case-1-runs.csv")
    alone = [r for r in every if (r["structure"], r["direction"]) == ("centralized", "reverse")]
    team = [r for r in every if (r["structure"], r["dms"]) == ("vertical", "5")]
    assert len(alone) == len(team) == 2
    baseline = sum(int(r["bids"]) * (SIDE + 2 + 1) + 2 * int(r["posts"]) for r in alone)
    rows = table(written[0], "table-1.csv")
    (row,) = (r for r in rows if (r["structure"], r["dms"]) == ("vertical", "5"))
    expected = baseline / sum(float(r["total"]) for r in team)
    assert float(row["speedup"]) == pytest.approx(expected, rel=1e-4)
