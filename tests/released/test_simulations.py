"""A released study file gives the same matrices and simulated moves, at the same times."""

import pytest

import bidboard
from experiments.export.verifying import verify_export
from experiments.export.writing import write_export
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from experiments.studies.study import read_study
from tests.released.comparing import assert_same_tables
from tests.released.conftest import VERSIONS
from tests.servers import read_table

STUDIES = [study for version in VERSIONS for study in sorted(version.glob("studies/*.toml"))]
each_study = pytest.mark.parametrize(
    "path", STUDIES, ids=lambda path: f"{path.parents[1].name}-{path.stem}"
)


@each_study
def test_the_released_export_verifies_and_loads(path, unpacked):
    export = unpacked(path.parents[1], "simulated") / path.stem
    moves = len(read_table(export, "moves"))
    assert verify_export(export)["moves.csv"] == moves
    assert len(bidboard.load_export(export)["moves"]) == moves


@each_study
def test_the_study_is_simulated_as_it_was(path, unpacked, tmp_path):
    released, study = unpacked(path.parents[1], "simulated") / path.stem, read_study(path)
    teams = len({trial["team"] for trial in read_table(released, "trials")})
    write_export(simulate(Schedule(study, study.file.seed or 1), teams), tmp_path / "new")
    assert_same_tables(tmp_path / "new", released)
