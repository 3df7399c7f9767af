"""Deciding which page a participant sees next. This module does not use Django."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from auction_core.game.participation import IDLE_AFTER
from experiments.eventlog.session_events import TrialScheduled
from experiments.eventlog.session_state import Person, Place, SessionState, seat_of, survey_page
from experiments.instructions.disclosures import disclosures
from experiments.studies.pay import TrialOutcome
from experiments.studies.study import Study
from experiments.studies.surveys import Moment
from experiments.studies.treatments import Treatment

Page = Literal[
    "instructions", "practice", "quiz", "lobby", "board", "results", "survey", "debrief", "payment"
]


class Step(NamedTuple):
    page: Page
    trial: TrialScheduled | None = None
    survey: str | None = None
    role_changes: int = 0
    """How often the person's role had changed. A page read for an earlier role does not count."""

    @property
    def serial(self) -> int | None:
        return self.trial.trial if self.trial else None

    @property
    def key(self) -> tuple[str, int | None]:
        """The step's entry in `Person.done`."""
        return survey_page(self.survey) if self.survey else self.page, self.serial

    @property
    def name(self) -> str:
        """The name that the step's form sends, by which a repeated or old form is known."""
        return "{}/{}/{}".format(*self.key, self.role_changes)


class TeamProgress(NamedTuple):
    """How far the trials have got, by their serial numbers."""

    outcomes: Mapping[int, TrialOutcome]
    running: frozenset[int] = frozenset()

    def has_begun(self, trial: TrialScheduled) -> bool:
        """Whether a trial has started.

        One that was dropped when its team was ended early has not.
        """
        outcome = self.outcomes.get(trial.trial)
        return outcome.started if outcome else trial.trial in self.running


def seats_of(study: Study, state: SessionState, person: Person) -> list[tuple[Treatment, int]]:
    """Return the person's treatment and seat in each trial of their present or expected team."""
    # Someone who has not been prepared for a place yet is shown the first one's pages.
    team, member = person.brief or Place(1, 0)
    return [
        (study.treatment(trial.treatment), trial.seats[member - 1] if member else 0)
        for trial in state.teams[team].trials
    ]


def treatments_of(study: Study, state: SessionState, person: Person) -> list[Treatment]:
    return [treatment for treatment, _ in seats_of(study, state, person)]


def preparation(treatments: Sequence[Treatment], person: Person) -> Step | None:
    """Return the next page before the lobby."""
    pages = treatments[0].file.pages
    steps = [
        *early_survey_steps(treatments, "consent"),
        *(
            Step(page, role_changes=person.role_changes)
            for page in ("instructions", "practice", "quiz")
            if getattr(pages, page)
        ),
        *early_survey_steps(treatments, "before-trials"),
    ]
    due = (step for step in steps if step.key not in person.done)
    return next(due, None) if person.actor == "human" else None


def early_survey_steps(treatments: Sequence[Treatment], *moments: Moment) -> Iterator[Step]:
    """Yield the surveys that come at these moments before play, for someone in these treatments."""
    for survey in treatments[0].file.surveys:
        if survey.after in moments and survey.is_for(t.levels for t in treatments):
            yield Step("survey", None, survey.name)


def step_of(
    study: Study,
    state: SessionState,
    person: Person,
    progress: TeamProgress,
    drafted: Collection[str] = (),
) -> Step:
    return next(open_steps(study, state, person, progress, drafted))


def open_steps(
    study: Study,
    state: SessionState,
    person: Person,
    progress: TeamProgress,
    drafted: Collection[str] = (),
) -> Iterator[Step]:
    """Yield the page that is due, and then the pages that follow it.

    `drafted` names the steps whose forms the person has begun. Such a survey is shown again even
    if the team has played further trials since.
    """
    treatments = treatments_of(study, state, person)
    if not person.place:
        waiting = preparation(treatments, person) or Step("lobby")
        yield Step("payment") if person.released else waiting
        return
    trials = state.teams[person.place.team].trials
    coming = next((t for t in trials if t.trial not in progress.outcomes), None)
    steps: list[Step] = []
    if person.released:
        coming = None
    else:
        if coming and coming.trial in progress.running:
            yield Step("board", coming)  # The team has gone on, so the pages between must wait.
        steps += _steps_between_trials(study, state, person, progress, drafted)
    if not coming and (
        treatments[0].file.pages.debrief or was_deceived(treatments) or disclosures(treatments)
    ):
        steps.append(Step("debrief"))
    yield from (step for step in steps if step.key not in person.done)
    yield Step("board", coming) if coming else Step("payment")


def survey_steps(
    study: Study, state: SessionState, person: Person, progress: TeamProgress
) -> Iterator[Step]:
    """Yield every survey that the person may have been shown after a trial, answered or not."""
    trials = state.teams[person.place.team].trials if person.place else ()
    practice, surveys = sum(trial.practice for trial in trials), study.file.surveys
    played = [trial for trial, _, _ in state.played(person, progress.outcomes)]
    for trial in played:
        counted = trial.number - practice
        due = (s for s in surveys if counted > 0 and s.follows(counted))
        yield from (Step("survey", trial, s.name) for s in due if s.is_for([trial.levels]))
    if played and all(trial.trial in progress.outcomes for trial in trials):
        due = (s for s in surveys if s.follows(None) and s.is_for(t.levels for t in trials))
        yield from (Step("survey", None, s.name) for s in due)


def has_team_gone_on(state: SessionState, step: Step, progress: TeamProgress) -> bool:
    """Whether the team has begun a later trial than the one that a page is about."""
    later = state.teams[step.trial.team].trials[step.trial.number :] if step.trial else ()
    return any(map(progress.has_begun, later))


def missed_before(
    state: SessionState, person: Person, trial: TrialScheduled, outcomes: Mapping[int, TrialOutcome]
) -> int:
    """Return how many deadlines a person missed in a row at the end of their previous trial.

    The count is 0 if they have completed a page since.
    """
    previous = state.teams[trial.team].trials[trial.number - 2] if trial.number > 1 else None
    if not previous or any(serial == previous.trial for _, serial in person.done):
        return 0
    outcome = outcomes.get(previous.trial)
    return outcome.missed_in_a_row.get(seat_of(person, previous), 0) if outcome else 0


def is_awaited(
    state: SessionState, person: Person, trial: TrialScheduled, outcomes: Mapping[int, TrialOutcome]
) -> bool:
    """Whether the team waits for a member.

    It does not if they were absent from the last trial, or ended it with missed deadlines.
    """
    previous = state.teams[trial.team].trials[trial.number - 2] if trial.number > 1 else None
    if not (previous and (outcome := outcomes.get(previous.trial))):
        return True
    came = seat_of(person, previous) in outcome.attended
    return came and missed_before(state, person, trial, outcomes) < IDLE_AFTER


def was_deceived(treatments: list[Treatment]) -> bool:
    return not all(treatment.agents.disclosed for treatment in treatments)


def _steps_between_trials(
    study: Study,
    state: SessionState,
    person: Person,
    progress: TeamProgress,
    drafted: Collection[str],
) -> Iterator[Step]:
    """Yield the surveys that the person has begun, then the pages that follow the latest trial."""
    trials = state.teams[person.place.team].trials if person.place else ()
    over = [t for t in trials if (outcome := progress.outcomes.get(t.trial)) and outcome.started]
    played = [trial for trial, _, _ in state.played(person, progress.outcomes)]
    latest = played[-1] if played and played[-1] is over[-1] else None
    surveys = list(survey_steps(study, state, person, progress))
    yield from (s for s in surveys if s.trial not in (None, latest) and s.name in drafted)
    if latest and study.treatment(latest.treatment).file.pages.results:
        yield Step("results", latest)
    yield from (s for s in surveys if s.trial in (None, latest))
