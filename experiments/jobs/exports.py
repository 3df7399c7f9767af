"""A session's export folder as one file to download."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.jobs.work import SingleStep
from experiments.records.writing import write_export
from experiments.sessions.logs import stored_log
from experiments.sessions.opening import find_session


class Export(SingleStep, frozen=True, tag="export"):
    session: str

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        name = f"bidboard-{self.session}"
        with TemporaryDirectory(dir=folder) as scratch:
            write_export(stored_log(find_session(self.session)), Path(scratch, name))
            return [zipped(Path(scratch, name), folder)]


def zipped(source: Path, folder: Path) -> str:
    """Puts a folder into `folder` as a zip file, whole or not at all, and returns its name."""
    archive = Path(shutil.make_archive(str(source), "zip", source.parent, source.name))
    return archive.replace(folder / archive.name).name
