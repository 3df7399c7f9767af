import numpy as np

from auction_core.matrix_files import Matrix
from experiments.sweeps.previews import preview_of


def test_a_large_matrix_is_shown_by_its_edges():
    preview = preview_of(Matrix(np.arange(100 * 100).reshape(100, 100)))
    assert preview.assets[7:10] == ["Asset 8", "…", "Asset 97"]
    name, cells = preview.rows[-1]
    assert (name, cells[0], cells[-1], len(preview.rows)) == ("Task 100", "9900", "9999", 13)
