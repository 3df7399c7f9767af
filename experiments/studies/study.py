"""Loading a study: from its text to treatments that are known to be playable."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from pydantic import ValidationError

from auction_core.errors import InputError, SettingError
from auction_core.matrix_files import parse_matrix
from auction_core.problem import PAPER_EXAMPLE, Problem
from auction_core.scenarios import flaws
from experiments.studies.complaints import first_complaint
from experiments.studies.factors import crossed
from experiments.studies.matrices import as_problem
from experiments.studies.schema import LARGEST_BOARD, LARGEST_SIDE, PAPER, Game, StudyFile
from experiments.studies.source import Source, read_small_file, read_source
from experiments.studies.treatments import Treatment, make_treatment


@dataclass(frozen=True)
class Study:
    source: Source
    file: StudyFile
    treatments: tuple[Treatment, ...]
    notes: tuple[str, ...]
    """How the study's files were read."""

    def warnings(self) -> list[str]:
        """What may disappoint, though the study can run."""
        found: list[str] = []
        for treatment in self.treatments:
            if treatment.remark:
                found.append(treatment.remark)
            if treatment.people and max(treatment.shape) > LARGEST_BOARD:
                found.append(f"A board with a side over {LARGEST_BOARD} is hard for people to use.")
            if treatment.problem:
                which = f"{treatment.levels['matrix']}: " if "matrix" in treatment.levels else ""
                for flaw in flaws(treatment.problem, [treatment.screen]):
                    found.append(which + flaw.description)
        return list(dict.fromkeys(found))


class StudyError(InputError):
    """A wrong setting in a study file."""

    def __init__(self, name: str, error: SettingError, treatment: str = "") -> None:
        super().__init__(f"{name}: {error}" + f" (In the treatment {treatment}.)" * bool(treatment))
        self.error = error


def read_study(path: Path) -> Study:
    """The study in a file, with the files that it names taken from beside it."""
    return load_study(read_source(path), lambda name: read_small_file(path.parent / name))


def load_study(source: Source, fetch: Callable[[str], bytes] | None = None) -> Study:
    """The study in a text. Without `fetch`, it can name only the files that came with it."""
    files, notes = dict(source.files), list[str]()

    def matrix(game: Game) -> Problem:
        name = game.matrix or PAPER
        if name == PAPER:
            return PAPER_EXAMPLE
        if name not in files:
            if fetch is None:
                raise SettingError("game.matrix", f"is {name}, which did not come with the study.")
            try:
                files[name] = fetch(name)
            except InputError as error:
                raise SettingError(
                    "game.matrix", f"names a file beside the study. {error}"
                ) from None
        read = parse_matrix(files[name], name, max_side=LARGEST_SIDE, decimal=game.decimal)
        problem, said = as_problem(read, name)
        notes.extend(said)
        return problem

    parsed, treatments, where = source.parsed(), [], ""
    try:
        file = _validated(parsed)
        for levels, variant in crossed(parsed):
            where = ", ".join(f"{key}={level}" for key, level in levels.items())
            treatments.append(make_treatment(levels, _validated(variant), matrix))
    except SettingError as error:
        raise StudyError(source.name, error, where) from None
    return Study(replace(source, files=files), file, tuple(treatments), tuple(dict.fromkeys(notes)))


def _validated(parsed: dict[str, Any]) -> StudyFile:
    try:
        return StudyFile.model_validate(parsed)
    except ValidationError as error:
        raise first_complaint(error, StudyFile) from None
