"""A session's data as files to download: the export, a workbook, the analysis, or agents."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from auction_core.errors import InputError
from experiments.export.writing import write_export
from experiments.jobs.work import SingleStep
from experiments.sessions.logs import stored_log
from experiments.sessions.opening import find_session

FITTED_AGENTS = "fitted_agents.csv"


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


class FitAgents(SingleStep, frozen=True, tag="fit"):
    session: str
    draft: int
    """The key of the study that the agents are meant for."""

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        from experiments.analysis.analysing import analyse
        from experiments.analysis.writing import fitted_agents, write_table

        agents = fitted_agents(analyse([stored_log(find_session(self.session))]))
        if agents.empty:
            raise InputError("That session has no finished trial that agents could be fitted to.")
        return [write_table(agents, folder / FITTED_AGENTS)]


def zipped(source: Path, folder: Path) -> str:
    """Zip `source` into `folder`, whole or not at all, and return the zip file's name."""
    archive = Path(shutil.make_archive(str(source), "zip", source.parent, source.name))
    return archive.replace(folder / archive.name).name
