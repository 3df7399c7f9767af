"""What all of a participant's pages have in common."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, Self, TypeVar, cast

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import translation
from django.utils.cache import add_never_cache_headers
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from experiments.eventlog.session_events import TrialScheduled
from experiments.eventlog.session_state import Person, SessionState
from experiments.instructions.language import use_language
from experiments.instructions.sentences import Seats
from experiments.instructions.wording import player_name, public_title
from experiments.models import Participant, Trial
from experiments.participant.surveys import Respondent, SurveyForm
from experiments.sessions import store
from experiments.sessions.steps import Step, TeamProgress, open_steps, seats_of
from experiments.studies.questions import Question
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment

_View = TypeVar("_View", bound=Callable[..., HttpResponse])


def participant_page(view: _View) -> _View:
    """Decorate a participant's view, so that it is not cached and needs no CSRF cookie.

    The link is the only credential, so the pages work where cookies are blocked.
    """

    @wraps(view)
    def uncached(request: HttpRequest, *args: object, **kwargs: object) -> HttpResponse:
        response = view(request, *args, **kwargs)
        if not response.has_header("Cache-Control"):
            add_never_cache_headers(response)
        return response

    return cast(_View, csrf_exempt(require_http_methods(["GET", "HEAD", "POST"])(uncached)))


@contextmanager
def in_language(language: str) -> Iterator[None]:
    """Within this block, both the templates and the instructions use the given language."""
    with translation.override(language), use_language(language):
        yield


@dataclass(frozen=True)
class Visit:
    """All that is needed to answer one request of a participant."""

    participant: Participant
    study: Study
    state: SessionState
    person: Person
    progress: TeamProgress

    @classmethod
    def of(cls, participant: Participant, state: SessionState) -> Self:
        session, person = participant.session, state.people[participant.number or 0]
        progress = (
            store.progress(session, [person.place.team]) if person.place else TeamProgress({})
        )
        return cls(participant, store.frozen_study(session), state, person, progress)

    @cached_property
    def steps(self) -> list[Step]:
        drafted = set(self.participant.drafts.values_list("stage", flat=True))
        return list(open_steps(self.study, self.state, self.person, self.progress, drafted))

    @cached_property
    def seats(self) -> Seats:
        return seats_of(self.study, self.state, self.person)

    @property
    def treatments(self) -> list[Treatment]:
        return [treatment for treatment, _ in self.seats]

    def survey_form(self, step: Step, data: Any = None, draft: Any = None) -> SurveyForm:
        session, person = self.participant.session, self.person
        survey, teammates = self.study.survey(step.survey or ""), {}
        earlier: dict[str, tuple[Question, Sequence[str]]] = {}
        rated = step.trial or self.state.last_played(person, self.progress.outcomes)
        if rated:
            treatment, own = self.seats[rated.number - 1]
            structure = treatment.structure
            teammates = {s: player_name(structure, s) for s in structure.seats if s != own}
        if any("." in (question.show_if or "") for question in survey.asked):
            # Of a survey that is asked after several trials, the latest answers so far count.
            for (name, trial), answers in store.stored_answers(session, person.number).items():
                if name != survey.name and not (trial and step.serial and trial > step.serial):
                    given = {answer.question: answer.given for answer in answers}
                    for asked in self.study.survey(name).asked:
                        earlier[f"{name}.{asked.name}"] = asked, given.get(asked.name, ())
        seed = f"{self.state.opened.seed}/{session.code}/{person.number}/{step.name}"
        return SurveyForm(survey, Respondent(seed, teammates, earlier), data, draft)

    def trial(self, scheduled: TrialScheduled) -> Trial:
        trials = Trial.objects.select_related("team").filter(team__session=self.participant.session)
        return trials.get(team__number=scheduled.team, number=scheduled.number)

    def render(
        self, request: HttpRequest, step: Step, template: str = "", /, **context: object
    ) -> HttpResponse:
        token, practice = self.participant.token, self.treatments[0].file.game.practice_trials
        shared = {
            "title": public_title(self.study),
            "step": step,
            "person": self.person,
            "desk": self.person.desk,
            "link": reverse("play", args=[token]),
            "draft": reverse("draft", args=[token]),
            "journey": f"/ws/v1/journey/{token}/",
            "notices": self.state.messages_for(self.person),
            "preview": self.state.opened.purpose == "preview",
            "number": step.trial and step.trial.number - practice * (not step.trial.practice),
            "trials": practice
            if step.trial and step.trial.practice
            else len(self.seats) - practice,
        }
        return render(request, f"participant/{template or step.page}.html", shared | context)
