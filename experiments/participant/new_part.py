"""A person's instructions after a change. The board asks for them only once the change has come."""

import dataclasses

from django.http import Http404, HttpRequest, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from auction_core.game.stage import Stage
from experiments.instructions import sentences
from experiments.instructions.chapters import instructions
from experiments.instructions.language import use_words
from experiments.models import Participant
from experiments.participant.board_texts import board_texts
from experiments.participant.pages import Visit, in_language, participant_page
from experiments.sessions import store
from experiments.studies.study import Study
from experiments.studies.treatments import Treatment
from experiments.trials.trial_progress import progress_of


@participant_page
def part(request: HttpRequest, token: str) -> JsonResponse:
    """Return the texts for a person's part in the open stage of one of their trials.

    They depend on no later stage. Someone who has no part gets none.
    """
    joined = Participant.objects.select_related("session").exclude(number=None)
    participant = get_object_or_404(joined, token=token)
    visit = Visit.of(participant, store.current(participant.session))
    if not (place := visit.person.place):
        return JsonResponse({})
    trials = {str(trial.number): trial for trial in visit.state.teams[place.team].trials}
    if not (scheduled := trials.get(request.GET.get("trial", "1"))):
        raise Http404
    treatment, seat = visit.seats[scheduled.number - 1]
    stage = progress_of(visit.trial(scheduled)).snapshot.state.stage
    if seat not in stage.players:
        return JsonResponse({})
    with in_language(visit.study.file.language):
        return JsonResponse(_texts(visit.study, _as_played_in(stage, treatment), seat))


def _as_played_in(stage: Stage, treatment: Treatment) -> Treatment:
    people = tuple(seat for seat in treatment.people if seat in stage.players)
    return dataclasses.replace(treatment, structure=stage.structure, people=people)


def _texts(study: Study, treatment: Treatment, seat: int) -> dict[str, object]:
    with use_words(treatment.words):
        summary = list(sentences.sight(treatment, seat))
    with use_words(treatment.words, swapped=treatment.structure.direction == "reverse"):
        summary += sentences.turn(treatment, seat)
    context = {"instructions": instructions(study, [(treatment, seat)], False)}
    hints = board_texts(treatment)
    return {
        "summary": summary,
        "rules": render_to_string("participant/explanation.html", context),
        "hints": {
            "priceRule": hints.price_rule,
            "biddingAdvice": hints.bidding_advice,
            "offeringAdvice": hints.offering_advice,
        },
    }
