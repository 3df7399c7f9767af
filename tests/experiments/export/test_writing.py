import json
from pathlib import Path

import frictionless
import pytest

from auction_core.errors import InputError
from experiments.eventlog.logs import SessionLog
from experiments.export.verifying import verify_export
from experiments.export.writing import write_export
from tests.servers import read_table


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def fields(row, names):
    return [row[name] for name in names.split()]


@pytest.mark.parametrize(
    ("structure", "direction"), [("horizontal", "forward"), ("vertical", "reverse")]
)
def test_the_tables_hold_the_papers_numbers(tmp_path, simulated, paper, structure, direction):
    write_export(simulated(f'structure = "{structure}"'), tmp_path)
    (trial,) = read_table(tmp_path, "trials")
    assert fields(trial, "trial team treatment structure") == ["1", "1", "default", structure]
    assert fields(trial, "value optimum rounds") == ["432", "432", "4"]

    def seat(task, asset):  # Five lines in three bands: 2, 2 and 1.
        return ((task if direction == "forward" else asset) + 1) // 2

    cells = read_table(tmp_path, "cells")
    assert [list(map(int, fields(c, "trial task asset benefit seat"))) for c in cells] == [
        [1, task, asset, benefit, seat(task, asset)]
        for task, row in enumerate(paper["benefits"], 1)
        for asset, benefit in enumerate(row, 1)
    ]
    held = [[int(c["task"]), int(c["asset"])] for c in cells if c["held"] == "1"]
    assert held == paper[direction]["assignment"]
    names = "trial round task asset amount seat owner actor kind"
    assert sorted(" ".join(fields(m, names)) for m in read_table(tmp_path, "moves")) == sorted(
        "1 {0} {task} {asset} {bid} {1} {1} agent bid".format(n, seat(b["task"], b["asset"]), **b)
        for n, bids in enumerate(paper[direction]["trace"], 1)
        for b in bids
    )


def test_a_coordinators_bid_belongs_to_the_seat_whose_cell_it_is(tmp_path, simulated):
    write_export(simulated('structure = "checkerboard"\ndms = 2'), tmp_path)
    moves = [m for m in read_table(tmp_path, "moves") if fields(m, "round task") == ["1", "1"]]
    # Task 1 is 74 85 43 | 29 92. Offers: 85 − 74 + 0.2 and 92 − 29 + 0.2. Bid: 92 − 85 + 0.2.
    assert sorted(fields(m, "seat owner kind asset amount") for m in moves) == [
        ["1", "1", "offer", "2", "11.2"],
        ["2", "2", "offer", "5", "63.2"],
        ["5", "2", "bid", "5", "7.2"],
    ]


def test_the_folder_is_a_valid_frictionless_package(tmp_path, simulated):
    text = 'structure = "checkerboard"\n[factors]\n"agents.kind" = ["noisy"]'
    write_export(simulated(text, "own", own=b"1.5,x,3\n4,-5,6\n"), tmp_path)
    report = frictionless.validate(str(tmp_path / "datapackage.json"))
    assert report.valid, report.flatten(["type", "note"])


def test_names_cannot_run_as_formulas_but_negative_numbers_stay_numbers(tmp_path, simulated):
    matrix = b",=SUM(A1),@boat\n+search,-7.2,2\n-rescue,3,4\n"
    write_export(simulated(matrix="own", own=matrix), tmp_path)
    cells = [fields(c, "task_name asset_name benefit") for c in read_table(tmp_path, "cells")]
    assert cells[::3] == [["'+search", "'=SUM(A1)", "-7.2"], ["'-rescue", "'@boat", "4"]]
    verify_export(tmp_path)


@pytest.mark.parametrize("name", ["new", "results"])
def test_an_interrupted_export_changes_nothing(folder, simulated, name):
    log, before = simulated("trials = 2"), contents(folder.parent)

    def interrupted():
        yield next(iter(log.trials))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_export(SessionLog(log.entries, interrupted()), folder.parent / name, overwrite=True)
    assert contents(folder.parent) == before
    assert list(folder.parent.iterdir()) == [folder]


def test_the_earlier_export_comes_back_if_the_new_one_cannot_take_its_place(
    folder, simulated, monkeypatch
):
    rename, before = Path.rename, contents(folder.parent)

    def refusing(path, target):
        if target == folder and path.suffix != ".old":
            raise PermissionError(13, "Permission denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", refusing)
    with pytest.raises(InputError, match="Permission denied"):
        write_export(simulated("trials = 2"), folder, overwrite=True)
    assert contents(folder.parent) == before


def test_an_export_is_replaced_only_on_request(folder, simulated):
    with pytest.raises(InputError, match="--overwrite"):
        write_export(simulated("trials = 2"), folder)
    write_export(simulated("trials = 2"), folder, overwrite=True)
    assert len(read_table(folder, "trials")) == 2
    assert list(folder.parent.iterdir()) == [folder]


@pytest.mark.parametrize("out", [".", "notes.txt", "..", "notes.txt/below"])
def test_other_files_are_never_destroyed(folder, simulated, out):
    (folder / "notes.txt").write_text("mine")
    before = contents(folder.parent)
    with pytest.raises(InputError, match=r"Name (a new|another) folder"):
        write_export(simulated(), folder / out, overwrite=True)
    assert contents(folder.parent) == before


def test_a_file_saved_while_the_export_runs_is_kept(folder, simulated):
    log = simulated()

    def slow():
        (folder / "notes.txt").write_text("mine")
        yield from log.trials

    with pytest.raises(InputError, match=r"notes\.txt"):
        write_export(SessionLog(log.entries, slow()), folder, overwrite=True)
    assert (folder / "notes.txt").exists()


def test_someone_elses_data_package_is_not_taken_for_an_export(tmp_path, simulated):
    package = {"resources": [{"path": "survey.csv", "rows": 1, "hash": "sha256:0"}]}
    (tmp_path / "datapackage.json").write_text(json.dumps(package))
    (tmp_path / "survey.csv").write_text("age\n30\n")
    with pytest.raises(InputError, match="not part of an export"):
        write_export(simulated(), tmp_path, overwrite=True)
