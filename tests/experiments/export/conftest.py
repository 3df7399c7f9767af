import pytest

from experiments.export.writing import write_export
from experiments.simulation import simulate
from experiments.studies.schedule import Schedule
from experiments.studies.source import Source
from experiments.studies.study import load_study


@pytest.fixture
def simulated():
    """Makes the log of one simulated team, by default on the paper's matrix."""

    def log(settings="", matrix="paper", **files):
        text = f'title = "Pilot"\n[game]\nmatrix = "{matrix}"\nepsilon = 0.2\n{settings}'
        return simulate(Schedule(load_study(Source("pilot.toml", text, files)), 1), 1)

    return log


@pytest.fixture
def folder(tmp_path, simulated):
    write_export(simulated(), tmp_path / "results")
    return tmp_path / "results"
