"""The page on which someone agrees to take part, or declines."""

from collections.abc import Mapping

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from experiments.instructions.own_pages import own_page
from experiments.instructions.wording import money, public_title
from experiments.participant.survey_layout import attention_notice
from experiments.studies.study import Study


def has_agreed(request: HttpRequest) -> bool:
    return request.POST.get("consent") == "yes"


def service_name(study: Study) -> str | None:
    return {"prolific": "Prolific", "sona": "SONA"}.get(study.file.recruiting.service)


def consent_page(
    request: HttpRequest, study: Study, extras: Mapping[str, object] | None = None
) -> HttpResponse:
    """Render the consent page. It comes before any treatment, so it is the same for everyone."""
    file = study.file
    context: dict[str, object] = {
        "title": public_title(study),
        "service": service_name(study),
        **(extras or {}),
    }
    if request.POST.get("consent") == "no":
        return render(request, "participant/refused.html", context | {"reason": "declined"})
    page = file.pages.consent
    context |= {
        "asked": bool(page),
        "own": isinstance(page, str) and own_page(study, page, study.treatments),
        "attention": attention_notice(file.surveys),
        "chat_goes_to_a_model": study.sends_chat_to_a_model,
        "fee": file.pay.fee and money(file.pay.purse, file.pay.fee),
    }
    return render(request, "participant/consent.html", context)
