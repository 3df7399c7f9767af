"""Rendering the page for each of a participant's steps."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.crypto import salted_hmac

from experiments.eventlog.session_events import TrialScheduled
from experiments.eventlog.session_state import seat_of
from experiments.instructions.chapters import instructions
from experiments.instructions.disclosures import disclosures
from experiments.instructions.language import use_words
from experiments.instructions.own_pages import own_page
from experiments.instructions.wording import money, player_name
from experiments.models import Participant, Recruit
from experiments.participant.board_texts import board_texts
from experiments.participant.demo_hosts import is_host
from experiments.participant.drafts import read_draft
from experiments.participant.pages import Visit
from experiments.participant.quiz import QuizForm
from experiments.participant.recruiting import completion
from experiments.participant.results import results_of
from experiments.participant.survey_layout import attention_notice, cards_of
from experiments.participant.surveys import SurveyForm
from experiments.sessions.practice import PRACTICE, as_practised, practice_of
from experiments.sessions.steps import Page, Step, has_team_gone_on, was_deceived
from experiments.studies.pay import as_decimal
from experiments.trials.trial_progress import progress_of


def is_practising(visit: Visit) -> bool:
    """Whether the participant has yet to finish the guided practice."""
    practice, guided = visit.participant.practice, visit.treatments[0].file.pages.practice is True
    return guided and not (practice and practice.is_over)


def form_context(visit: Visit, step: Step, form: QuizForm | SurveyForm) -> dict[str, object]:
    if isinstance(form, SurveyForm):
        return {
            "form": form,
            # In a template, `form.errors` would mean a question that is named "errors".
            "has_errors": bool(form.errors),
            "survey": form.survey,
            "cards": list(cards_of(form)),
            "attention": attention_notice([form.survey]),
            "late": has_team_gone_on(visit.state, step, visit.progress),
        }
    return {
        "form": form,
        "attempt": visit.person.attempts + 1,
        "rules": visit.study.file.quiz,
        "instructions": instructions(visit.study, visit.seats),
    }


def _instructions(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    return visit.render(request, step, instructions=instructions(visit.study, visit.seats))


def _practice(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    if is_practising(visit):
        practice_of(visit.participant.session, visit.person.number)
        return _any_board(request, visit, step, PRACTICE)
    page = visit.treatments[0].file.pages.practice
    own = isinstance(page, str) and own_page(visit.study, page, visit.treatments)
    return visit.render(request, step, own=own)


def _quiz(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    form = QuizForm(visit.study, visit.seats, draft=read_draft(visit.participant, step))
    return visit.render(request, step, **form_context(visit, step, form))


def _lobby(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    rules = visit.study.file.lobby
    timed = rules.timeout and rules.grouping == "arrival"
    minutes = -(-int(rules.timeout or 0) // 60) if timed else None
    return visit.render(request, step, rules=rules, minutes=minutes)


def _board(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    return _any_board(request, visit, step, _scheduled(step).number)


def _any_board(request: HttpRequest, visit: Visit, step: Step, number: int) -> HttpResponse:
    session = visit.participant.session
    team = session.teams.get() if session.demo else None
    # Teammates share this value, so that a proxy can send them to one process. It reveals nothing.
    place = visit.person.place
    affinity = salted_hmac("team", f"{session.code}/{place and place.team}").hexdigest()[:16]
    treatment, seat = visit.seats[max(number - 1, 0)]
    played = as_practised(treatment) if number == PRACTICE else treatment
    return visit.render(
        request,
        step,
        "board",
        socket=f"/ws/v1/play/{visit.participant.token}/?trial={number}&team={affinity}",
        texts=board_texts(played),
        part=f"{reverse('part', args=[visit.participant.token])}?trial={number}",
        coach=number == PRACTICE,
        instructions=instructions(visit.study, [(played, seat)], False),
        invite=team and is_host(request, team) and reverse("invite", args=[team.token]),
    )


def _results(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    trial = _scheduled(step)
    outcome, seat = visit.progress.outcomes[trial.trial], seat_of(visit.person, trial)
    points = outcome.points(seat, trial.terms)
    with use_words(visit.study.treatment(trial.treatment).words):
        results = results_of(visit.trial(trial))
    return visit.render(
        request,
        step,
        results=results,
        points=round(as_decimal(points), 2).normalize() + 0 if trial.terms.per_point else None,
        withheld=trial.terms.per_point and outcome.is_withheld(seat, trial.terms),
        log=visit.participant.session.demo and reverse("log", args=[visit.participant.token]),
    )


def _survey(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    form = visit.survey_form(step, draft=read_draft(visit.participant, step))
    return visit.render(request, step, **form_context(visit, step, form))


def _debrief(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    page = visit.treatments[0].file.pages.debrief
    return visit.render(
        request,
        step,
        own=isinstance(page, str) and own_page(visit.study, page, visit.treatments),
        general=page is True,
        disclosures=disclosures(visit.treatments),
        agents=_agent_seats(visit) if was_deceived(visit.treatments) else None,
    )


def _agent_seats(visit: Visit) -> list[tuple[int, str]]:
    """Return each played trial's number with the seats that no person held.

    If these seats are the same in every trial, there is one entry, with the number 0.
    """
    plan, found = visit.state.teams[visit.person.place.team if visit.person.place else 1], []
    for trial, (treatment, own) in zip(plan.trials, visit.seats, strict=True):
        if (outcome := visit.progress.outcomes.get(trial.trial)) and not outcome.started:
            continue
        people = {own, *(outcome.attended if outcome else trial.seats)}
        structures = [treatment.structure]
        if outcome and treatment.mission:
            end = progress_of(visit.trial(trial)).snapshot.state
            structures = [result.stage.structure for result in end.results]
        # A seat has a name in each structure, and a restructuring may add seats.
        names = (player_name(each, s) for each in structures for s in each.seats if s not in people)
        found.append((trial.number, ", ".join(dict.fromkeys(names))))
    same = len({names for _, names in found}) == 1
    return [(0, found[0][1])] if same else found


def _payment(request: HttpRequest, visit: Visit, step: Step) -> HttpResponse:
    purse, person = visit.state.opened.purse, visit.person
    bonus = visit.state.bonus(person, visit.progress.outcomes)
    recruit = Recruit.objects.filter(participant=visit.participant).first()
    identifier = recruit.identifier if recruit else ""
    fee = visit.state.fee(person)
    amounts = {"fee": fee, "bonus": bonus, "total": fee + bonus}
    return visit.render(
        request,
        step,
        pay=amounts["total"] and {name: money(purse, amount) for name, amount in amounts.items()},
        code=visit.participant.code.upper(),
        entrance=None if recruit else _entrance_of(visit.participant),
        completion=visit.state.opened.purpose == "study"
        and completion(visit.study.file.recruiting, identifier, bool(person.released)),
    )


def _entrance_of(participant: Participant) -> str | None:
    """Return the address at which the next person would join, or None after a personal link."""
    session = participant.session
    if (participant.team and not participant.desk) or session.purpose != "study":
        return None
    room = session.rooms.first()
    if room and participant.desk in room.desks:
        return reverse("desk", args=[room.name, participant.desk])
    return reverse("room", args=[room.name]) if room else reverse("join", args=[session.token])


def _scheduled(step: Step) -> TrialScheduled:
    if step.trial is None:
        raise ValueError(f"The page {step.page} belongs to a trial.")
    return step.trial


PAGES: dict[Page, Callable[[HttpRequest, Visit, Step], HttpResponse]] = {
    "instructions": _instructions,
    "practice": _practice,
    "quiz": _quiz,
    "lobby": _lobby,
    "board": _board,
    "results": _results,
    "survey": _survey,
    "debrief": _debrief,
    "payment": _payment,
}
