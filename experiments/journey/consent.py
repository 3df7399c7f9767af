"""The page on which someone agrees to take part, or declines."""

from collections.abc import Mapping

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from experiments.journey.instructions import own_page
from experiments.journey.wording import money, public_title
from experiments.studies.study import Study


def has_agreed(request: HttpRequest) -> bool:
    return request.POST.get("consent") == "yes"


def consent_page(
    request: HttpRequest, study: Study, extras: Mapping[str, object] | None = None
) -> HttpResponse:
    """It comes before any treatment is given, so it is the same for everyone."""
    file, arm = study.file, study.arms[0]
    service = {"prolific": "Prolific", "sona": "SONA"}.get(file.recruiting.service)
    context: dict[str, object] = {
        "title": public_title(study),
        "service": service,
        **(extras or {}),
    }
    if request.POST.get("consent") == "no":
        return render(request, "participant/refused.html", context | {"reason": "declined"})
    trials = [arm[0]] * arm[0].file.game.practice_trials
    trials += [treatment for treatment in arm for _ in range(treatment.file.game.trials)]
    page = file.pages.consent
    context |= {
        "asked": bool(page),
        "own": isinstance(page, str) and own_page(study, page, [(t, 0) for t in trials]),
        "fee": file.pay.fee and money(file.pay.purse, file.pay.fee),
    }
    return render(request, "participant/consent.html", context)
