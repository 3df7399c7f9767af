"""Storing a job's matrix in the job's folder, so that no message has to carry it."""

import secrets
from pathlib import Path

import msgspec
import numpy as np

from auction_core.matrix_files import Matrix, ReadingOptions, parse_matrix

_UPLOAD, _UPLOAD_NAME = "upload", "upload-name.txt"
_STORED = "matrix.npz"


class _Labels(msgspec.Struct):
    tasks: tuple[str, ...] | None
    assets: tuple[str, ...] | None
    notes: tuple[str, ...]


def upload_path(folder: Path, name: str) -> Path:
    """Return where to put an uploaded file. Parsing it is slow, and so is left to a worker."""
    (folder / _UPLOAD_NAME).write_text(name, encoding="utf-8")
    return folder / _UPLOAD


def save_matrix(matrix: Matrix, folder: Path) -> None:
    labels = msgspec.json.encode(_Labels(matrix.tasks, matrix.assets, matrix.notes))
    forbidden = np.empty(0, bool) if matrix.forbidden is None else matrix.forbidden
    # Write under a unique name first, since several workers may be saving the matrix at once.
    draft = folder / f"{secrets.token_hex(4)}.npz"
    np.savez(draft, values=matrix.values, forbidden=forbidden, labels=np.bytes_(labels))
    try:
        draft.rename(folder / _STORED)
    except FileExistsError:  # On Windows: another worker saved it first.
        draft.unlink()


def read_upload(folder: Path, options: ReadingOptions) -> Matrix:
    """Read the uploaded file, and store its matrix in place of any earlier reading."""
    (folder / _STORED).unlink(missing_ok=True)
    save_matrix(matrix := _parse_upload(folder, options), folder)
    return matrix


def _parse_upload(folder: Path, options: ReadingOptions | None = None) -> Matrix:
    name = (folder / _UPLOAD_NAME).read_text(encoding="utf-8")
    return parse_matrix((folder / _UPLOAD).read_bytes(), name, options=options)


def load_matrix(folder: Path) -> Matrix:
    if not (folder / _STORED).exists():  # Release 0.1 queued its jobs with only the upload.
        save_matrix(_parse_upload(folder), folder)
    with np.load(folder / _STORED, allow_pickle=False) as stored:
        labels, forbidden = (
            msgspec.json.decode(stored["labels"].item(), type=_Labels),
            stored["forbidden"],
        )
        return Matrix(
            stored["values"],
            forbidden if forbidden.size else None,
            labels.tasks,
            labels.assets,
            labels.notes,
        )
