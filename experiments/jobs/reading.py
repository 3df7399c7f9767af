"""The job that reads an uploaded matrix, so that its owner sees it before it is solved."""

from collections.abc import Sequence
from pathlib import Path

import msgspec

from experiments.jobs.comparison import Comparison
from experiments.jobs.work import SingleStep
from experiments.studies.reading_keys import form_options
from experiments.sweeps.previews import MatrixPreview, preview_of
from experiments.sweeps.stored_matrices import read_upload

_PREVIEW = "preview.json"


class ReadMatrix(SingleStep, frozen=True, tag="reading"):
    options: dict[str, str | bool]
    comparison: Comparison
    """The work that follows when the user has accepted the matrix."""

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        matrix = read_upload(folder, form_options(self.options))
        (folder / _PREVIEW).write_bytes(msgspec.json.encode(preview_of(matrix)))
        return []


def read_preview(folder: Path) -> MatrixPreview:
    return msgspec.json.decode((folder / _PREVIEW).read_bytes(), type=MatrixPreview)
