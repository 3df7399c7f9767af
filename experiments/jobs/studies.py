"""Checking and launching a study. Both draw and screen its matrices, which can take a while."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import msgspec

from experiments.jobs.work import SingleStep
from experiments.language_models.checks import model_warnings
from experiments.models import Room, Session
from experiments.sessions import opening
from experiments.studies.design import Design, check_design
from experiments.studies.source import Source
from experiments.studies.study import Study, load_study

_STUDY, _DESIGN, _WARNINGS = "study.json", "design.json", "warnings.json"


class Check(SingleStep, frozen=True, tag="check"):
    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        design = check_design(study := stored_study(folder))
        design.warnings[:0] = model_warnings(study)
        (folder / _DESIGN).write_bytes(msgspec.json.encode(design))
        return []


class Launch(SingleStep, frozen=True, tag="launch"):
    code: str
    """The session's code. It is chosen beforehand, so that a repeated launch opens one session."""
    purpose: Literal["study", "rehearsal", "preview"]
    teams: int = 1
    room: str | None = None
    treatment: int = 0
    seat: int = 1
    teams_before: int = 0

    def finish(self, results: Sequence[bytes], folder: Path) -> list[str]:
        study = stored_study(folder)
        (folder / _WARNINGS).write_bytes(msgspec.json.encode(model_warnings(study)))
        session = Session.objects.filter(code=self.code).first() or self._open(study)
        Room.objects.filter(name=self.room).update(session=session)
        return []

    def _open(self, study: Study) -> Session:
        match self.purpose:
            case "study":
                return opening.open_session(study, self.teams, self.code, self.teams_before)
            case "rehearsal":
                return opening.open_rehearsal(study, self.teams, self.code)
            case "preview":
                return opening.open_preview(study, self.treatment, self.seat, self.code)


def store_study(source: Source, folder: Path) -> None:
    (folder / _STUDY).write_bytes(msgspec.json.encode(source))


def stored_study(folder: Path) -> Study:
    return load_study(msgspec.json.decode((folder / _STUDY).read_bytes(), type=Source))


def read_design(folder: Path) -> Design:
    return msgspec.json.decode((folder / _DESIGN).read_bytes(), type=Design)


def launch_warnings(folder: Path) -> list[str]:
    path = folder / _WARNINGS
    return msgspec.json.decode(path.read_bytes(), type=list[str]) if path.exists() else []
