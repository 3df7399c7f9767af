"""The columns of a released analysis keep their values."""

import pytest

from experiments.analysis.analysing import analyse
from experiments.analysis.writing import write_analysis
from experiments.export.reading import read_export
from tests.released.conftest import each_kept
from tests.servers import read_table

KEYS = {
    "comparisons": ("measure", "factor", "level", "reference"),
    "learning": ("measure", "treatment"),
}
"""These tables gain rows for new measures, so their rows are matched by these columns."""


def is_same(new, old):
    try:
        return float(new) == pytest.approx(float(old), rel=1e-6, abs=1e-9)
    except ValueError:
        return new == old


@each_kept("simulated", "-analysis")
def test_each_released_column_is_in_its_place_with_its_values(version, unpacked, name, tmp_path):
    folder = unpacked(version, "simulated")
    write_analysis(analyse([read_export(folder / name)]), tmp_path)
    for path in (folder / f"{name}-analysis").glob("*.csv"):
        released, today = (read_table(place, path.stem) for place in (path.parent, tmp_path))
        if path.stem == "missing":
            assert all(row in today for row in released)
            continue
        if keys := KEYS.get(path.stem):
            by_key = {tuple(row[key] for key in keys): row for row in today}
            today = [by_key[*(row[key] for key in keys)] for row in released]
        for old, new in zip(released, today, strict=True):
            assert list(new)[: len(old)] == list(old), path.name
            assert [c for c in old if not is_same(new[c], old[c])] == [], (path.name, old)
