"""A session's data as files to download: the export, a workbook, or the analysis."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.export.writing import write_export
from experiments.jobs.work import SingleStep
from experiments.sessions.logs import stored_log
from experiments.sessions.opening import find_session


class Export(SingleStep, frozen=True, tag="export"):
    session: str
    workbook: bool = False

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        name = f"bidboard-{self.session}"
        log = stored_log(find_session(self.session))
        if self.workbook:
            from experiments.export.workbook import write_workbook

            write_workbook(log, folder / f"{name}.xlsx")
            return [f"{name}.xlsx"]
        with TemporaryDirectory(dir=folder) as scratch:
            write_export(log, Path(scratch, name))
            return [zipped(Path(scratch, name), folder)]


class Analyse(SingleStep, frozen=True, tag="analysis"):
    sessions: tuple[str, ...]

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        # The web process holds jobs too, and has no use for pandas and Matplotlib.
        from experiments.analysis.analysing import analyse
        from experiments.analysis.writing import write_analysis

        analysis = analyse([stored_log(find_session(code)) for code in self.sessions])
        with TemporaryDirectory(dir=folder) as scratch:
            whole = Path(scratch, f"analysis-{self.sessions[0]}")
            report = write_analysis(analysis, whole)[0]
            shutil.copyfile(whole / report, folder / report)
            return [report, zipped(whole, folder)]


def zipped(source: Path, folder: Path) -> str:
    """Zip `source` into `folder`, whole or not at all, and return the zip file's name."""
    archive = Path(shutil.make_archive(str(source), "zip", source.parent, source.name))
    return archive.replace(folder / archive.name).name
