"""Which page a participant is due to see. No Django."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from experiments.sessions.events import TrialScheduled
from experiments.sessions.state import Person, Place, SessionState, survey_page
from experiments.studies.pay import Outcome
from experiments.studies.schema import StudyFile
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

Page = Literal[
    "instructions", "practice", "quiz", "lobby", "board", "results", "survey", "debrief", "payment"
]


class Stage(NamedTuple):
    page: Page
    trial: TrialScheduled | None = None
    survey: str | None = None
    rebriefed: int = 0
    """A page that was read for an earlier role does not count for this one."""

    @property
    def serial(self) -> int | None:
        return self.trial.trial if self.trial else None

    @property
    def key(self) -> tuple[str, int | None]:
        """As in `Person.done`."""
        return survey_page(self.survey) if self.survey else self.page, self.serial

    @property
    def name(self) -> str:
        """What a form carries, so that one sent twice or from an old tab changes nothing."""
        return "{}/{}/{}".format(*self.key, self.rebriefed)


class Progress(NamedTuple):
    """How far the trials have got, by their serial numbers."""

    outcomes: Mapping[int, Outcome]
    running: frozenset[int] = frozenset()

    def has_begun(self, trial: TrialScheduled) -> bool:
        """Not so for one that was dropped when its team was ended early."""
        outcome = self.outcomes.get(trial.trial)
        return outcome.started if outcome else trial.trial in self.running


def seats_of(study: Study, state: SessionState, person: Person) -> list[tuple[Treatment, int]]:
    """For each trial of the team that the person is in, or is being prepared for."""
    team, member = person.brief or Place(1, 0)
    return [
        (study.treatment(trial.treatment), trial.seats[member - 1] if member else 0)
        for trial in state.teams[team].trials
    ]


def treatments_of(study: Study, state: SessionState, person: Person) -> list[Treatment]:
    return [treatment for treatment, _ in seats_of(study, state, person)]


def preparation(file: StudyFile, person: Person) -> Stage | None:
    """The next page before the lobby."""
    for page in ("instructions", "practice", "quiz") if person.actor == "human" else ():
        if getattr(file.pages, page) and (page, None) not in person.done:
            return Stage(page, rebriefed=person.rebriefed)
    return None


def stage_of(study: Study, state: SessionState, person: Person, progress: Progress) -> Stage:
    return next(open_stages(study, state, person, progress))


def open_stages(
    study: Study, state: SessionState, person: Person, progress: Progress
) -> Iterator[Stage]:
    """The page that is due, and then those whose forms may still be sent."""
    treatments = treatments_of(study, state, person)
    if not person.place:
        waiting = preparation(treatments[0].file, person) or Stage("lobby")
        yield Stage("payment") if person.released else waiting
        return
    trials = state.teams[person.place.team].trials
    coming = next((t for t in trials if t.trial not in progress.outcomes), None)
    if person.released:
        coming = None
    elif coming and coming.trial in progress.running:
        yield Stage("board", coming)  # The team has gone on, so the pages between must give way.
    played = [trial for trial, _, _ in state.played(person, progress.outcomes)]
    stages = [] if person.released else list(_between(study, trials, played, not coming, progress))
    if not coming and (treatments[0].file.pages.debrief or was_deceived(treatments)):
        stages.append(Stage("debrief"))
    yield from (stage for stage in stages if stage.key not in person.done)
    yield Stage("board", coming) if coming else Stage("payment")


def was_deceived(treatments: list[Treatment]) -> bool:
    return not all(treatment.agents.disclosed for treatment in treatments)


def _between(
    study: Study,
    trials: tuple[TrialScheduled, ...],
    played: list[TrialScheduled],
    at_the_end: bool,
    progress: Progress,
) -> Iterator[Stage]:
    """The pages that follow the team's latest trial, for someone who was at it."""
    begun = [t for t in trials if (o := progress.outcomes.get(t.trial)) and o.started]
    surveys = study.file.surveys
    if played and (latest := played[-1]) is begun[-1]:
        if study.treatment(latest.treatment).file.pages.results:
            yield Stage("results", latest)
        counted = latest.number - sum(trial.practice for trial in trials)
        yield from (
            Stage("survey", latest, s.name) for s in surveys if counted > 0 and s.follows(counted)
        )
    if played and at_the_end:
        yield from (
            Stage("survey", None, survey.name) for survey in surveys if survey.follows(None)
        )
