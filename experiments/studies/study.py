"""Loading a study: from its text to treatments that are known to be playable."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from auction_core.errors import InputError, SettingError
from auction_core.scenarios import flaws
from experiments.studies.attachments import Attachments
from experiments.studies.factors import crossed, factor_names
from experiments.studies.measures import COMPARED, OF_A_MISSION, scale_measure
from experiments.studies.orders import balanced_orders
from experiments.studies.schema import LARGEST_BOARD, StudyFile
from experiments.studies.source import Source, decoded, read_small_file, read_source
from experiments.studies.survey_checks import check_surveys
from experiments.studies.surveys import Survey
from experiments.studies.texts import names_a_file
from experiments.studies.treatments import Treatment, make_treatment
from experiments.studies.validation_errors import validated


@dataclass(frozen=True)
class Study:
    source: Source
    file: StudyFile
    treatments: tuple[Treatment, ...]
    notes: tuple[str, ...]
    """Notes for the user on how the study's files were read."""

    @property
    def within(self) -> list[str]:
        return factor_names(self.file.within)

    @property
    def is_by_block(self) -> bool:
        """Whether each block of teams gets matrices of its own."""
        return self.file.game.matrices == "by-block"

    @property
    def sends_chat_to_a_model(self) -> bool:
        return any(t.settings.chat and t.agents.uses_model for t in self.treatments)

    @cached_property
    def scales(self) -> dict[str, tuple[str, str]]:
        """For the measure that each scale gives, the names of its survey and of the scale."""
        return {
            scale_measure(survey.name, scale): (survey.name, scale)
            for survey in self.file.surveys
            for scale in survey.outcomes
        }

    @cached_property
    def primary(self) -> tuple[str, ...]:
        """The measures that the study is about, by their full names."""
        rules = self.file.analysis
        if "primary" not in rules.model_fields_set and all(t.mission for t in self.treatments):
            return OF_A_MISSION
        return tuple(dict.fromkeys(map(self.find_measure, rules.primary)))

    def find_measure(self, name: str) -> str:
        """Return a measure's full name. A scale may be given by its own name or by its survey's."""
        if name in COMPARED or name in self.scales:
            return name
        by_scale = [measure for measure, (_, scale) in self.scales.items() if scale == name]
        by_survey = [measure for measure, (survey, _) in self.scales.items() if survey == name]
        if len(found := by_scale or by_survey) == 1:
            return found[0]
        if found:
            complaint = f"has {name}, which could mean {' or '.join(found)}. Write one of those."
            raise SettingError("analysis.primary", complaint)
        known = [*COMPARED, *self.scales, *dict.fromkeys(s for _, s in self.scales.values())]
        near = get_close_matches(name.lower(), known, 1)
        advice = f"Did you mean {near[0]}?" if near else f"Use some of {', '.join(known)}."
        raise SettingError("analysis.primary", f"has {name[:60]}, which is no measure. {advice}")

    @cached_property
    def arms(self) -> list[list[Treatment]]:
        """For each combination of between-team levels, the treatments that its teams play."""
        arms, within = defaultdict(list), self.within
        for treatment in self.treatments:
            arms[*(v for k, v in treatment.levels.items() if k not in within)].append(treatment)
        return list(arms.values())

    @property
    def balanced_teams(self) -> int:
        """The fewest teams that give every arm in every order."""
        return len(self.arms) * len(balanced_orders(len(self.arms[0])))

    @property
    def most_trials(self) -> int:
        """The largest number of trials that one team plays, practice included."""
        return max(
            arm[0].file.game.practice_trials + sum(t.file.game.trials for t in arm)
            for arm in self.arms
        )

    def treatment(self, name: str) -> Treatment:
        return next(treatment for treatment in self.treatments if treatment.name == name)

    def arm_name(self, levels: Mapping[str, str]) -> str:
        """Return a treatment's name without the levels that change within a team."""
        between = (f"{key}={level}" for key, level in levels.items() if key not in self.within)
        return ", ".join(between) or "default"

    def survey(self, name: str) -> Survey:
        return next(survey for survey in self.file.surveys if survey.name == name)

    def text(self, page: str) -> str:
        """Return the Markdown that a setting of [pages] stands for."""
        return decoded(self.source.files[page], page) if names_a_file(page) else page

    def currency_warnings(self) -> list[str]:
        pay = self.file.pay
        if self.file.recruiting.service != "prolific" or pay.suits_prolific:
            return []
        return [
            f"The currency is {pay.currency}, but Prolific pays only pounds or US dollars. It will "
            "read the amounts of the bonus list as one of those, without converting them."
        ]

    def warnings(self, teams: int | None = None) -> list[str]:
        """Return warnings about settings that may disappoint, although the study can run."""
        found: list[str] = []
        for treatment in self.treatments:
            found += treatment.remarks
            if treatment.people and max(treatment.shape) > LARGEST_BOARD:
                found.append(f"A board with a side over {LARGEST_BOARD} is hard for people to use.")
            if treatment.problem:
                which = f"{treatment.levels['matrix']}: " if "matrix" in treatment.levels else ""
                for flaw in flaws(treatment.problem, [treatment.screen]):
                    found.append(which + flaw.description)
        found += self.currency_warnings()
        if teams and teams % self.balanced_teams:
            cells = "treatments and orders" if self.within else "treatments"
            count = f"{teams:,} team{'s' * (teams > 1)}"
            found.append(f"{count} cannot fill {self.balanced_teams} {cells} evenly.")
        return list(dict.fromkeys(found))


class StudyError(InputError):
    """A wrong setting in a study file."""

    def __init__(self, name: str, error: SettingError, treatment: str = "") -> None:
        super().__init__(f"{name}: {error}" + f" (In the treatment {treatment}.)" * bool(treatment))
        self.error = error


def read_study(path: Path) -> Study:
    """Load the study in a file. The files that it names are read from the same folder."""
    return load_study(read_source(path), lambda name: read_small_file(path.parent / name))


def load_study(
    source: Source, fetch: Callable[[str], bytes] | None = None, is_frozen: bool = False
) -> Study:
    """Load the study in a text. Without `fetch`, it can name only the files that came with it.

    A session's frozen copy can no longer be mended, so it is not refused for what is only unwise.
    It also keeps the matrices and the fitted agents that it had.
    """
    attachments = Attachments(source, fetch, is_frozen)
    parsed, treatments, where = source.parsed(), [], ""
    try:
        file = validated(StudyFile, parsed)
        for levels, variant in crossed(parsed):
            where = ", ".join(f"{key}={level}" for key, level in levels.items())
            treatments.append(make_treatment(levels, validated(StudyFile, variant), attachments))
        where, notes = "", tuple(dict.fromkeys(attachments.notes))
        study = Study(attachments.frozen_source(), file, tuple(treatments), notes)
        _check_as_a_whole(study)
    except SettingError as error:
        raise StudyError(source.name, error, where) from None
    return study


def _check_as_a_whole(study: Study) -> None:
    for arm in study.arms:
        if len(sizes := sorted({len(treatment.people) for treatment in arm})) > 1:
            raise SettingError(
                "within",
                f"gives a team {sizes[0]} people in some trials and {sizes[-1]} in others. "
                f"Set people = {sizes[0]} under [game], or move the factor to [factors].",
            )
    trials = max(sum(treatment.file.game.trials for treatment in arm) for arm in study.arms)
    for name in study.file.analysis.primary:
        study.find_measure(name)
    check_surveys(study.file.surveys, study.treatments, trials)
