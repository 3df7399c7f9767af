"""Joining a session by its link or through a room. Until someone agrees, nothing is stored."""

from datetime import timedelta

from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation

from experiments.instructions.wording import public_title
from experiments.models import Room, Session
from experiments.models.tokens import new_token
from experiments.participant import newcomers, recruiting
from experiments.participant.consent import consent_page, has_agreed, service_name
from experiments.participant.pages import in_language, participant_page
from experiments.sessions import store

_REMEMBERED = timedelta(days=7)


@participant_page
def join(request: HttpRequest, token: str) -> HttpResponse:
    return _enter(request, get_object_or_404(Session, token=token, purpose="study"))


@participant_page
def room(request: HttpRequest, name: str, desk: str | None = None) -> HttpResponse:
    found = get_object_or_404(Room, name=name.lower())
    desks = {label.lower(): label for label in found.desks}
    if desk and desk.lower() not in desks:
        raise Http404
    label = desks[desk.lower()] if desk else None
    if found.session and (label or not desks):
        return _enter(request, found.session, label, found.desks.index(label) if label else 0)
    language = store.frozen_study(found.session).file.language if found.session else None
    with in_language(language or translation.get_language_from_request(request)):
        return render(request, "participant/room.html", {"room": found, "desk": label})


def _enter(
    request: HttpRequest, session: Session, desk: str | None = None, desk_number: int = 0
) -> HttpResponse:
    study, state = store.frozen_study(session), store.current(session)
    cookie, ticket = f"bidboard-{session.code}-{desk_number}", _sent_ticket(request, session)
    # Without cookies, a browser is known by the ticket of a consent form that it has sent before.
    tokens = [token for token in (request.COOKIES.get(cookie, ""), ticket) if token.isalnum()]
    last = session.participants.filter(token__in=tokens).exclude(number=None).last()
    identity = recruiting.identity(study.file.recruiting, request.GET, request.POST.get("id", ""))
    newcomer = newcomers.Newcomer(identity, desk, desk_number, last)
    with in_language(study.file.language):
        if known := newcomers.recognise(session, newcomer):
            return redirect("play", known.token)
        if state.ended or study.file.lobby.grouping == "links":
            return refusal(request, session, "closed")
        # A form may be one that was sent twice at once, which `let_in` knows by its ticket.
        if not has_agreed(request) and (reason := newcomers.refusal_of(session, state, newcomer)):
            return refusal(request, session, reason)
        is_spent = bool(ticket) and session.participants.filter(token=ticket).exists()
        token = ticket if ticket and not is_spent else new_token()
        unnamed = study.file.recruiting.service != "none" and not identity.identifier and not desk
        if not has_agreed(request) or unnamed or is_spent:
            return _consent_form(request, session, newcomer, token, ask_id=unnamed)
        entered = newcomers.let_in(session, newcomer, token)
        if isinstance(entered, str):
            return refusal(request, session, entered)
    response = redirect("play", entered.token)
    response.set_cookie(
        cookie,
        entered.token,
        _REMEMBERED,
        path=request.path if desk else "/",
        secure=request.is_secure(),
        httponly=True,
        samesite="Lax",
    )
    return response


def _consent_form(
    request: HttpRequest, session: Session, newcomer: newcomers.Newcomer, token: str, ask_id: bool
) -> HttpResponse:
    """Render the consent form with a ticket, which is the token of the participant's future link.

    Someone who goes back and agrees again must send the same ticket. So the browser may keep this
    page, and the form goes to another address, because sending it would drop the kept copy.
    """
    query = request.GET.copy()
    query["sent"] = "1"
    extras = {
        "ticket": _signer(session).sign(token),
        "action": f"?{query.urlencode()}",
        "desk": newcomer.desk,
        "ask_id": ask_id,
        "typed_id": request.POST.get("id", "")[:100],
        "lacks_id": ask_id and has_agreed(request),
        "browser_was_used": bool(newcomer.last_in_browser),
    }
    response = consent_page(request, store.frozen_study(session), extras)
    response["Cache-Control"] = "private, no-cache"
    return response


def _sent_ticket(request: HttpRequest, session: Session) -> str:
    try:
        return _signer(session).unsign(request.POST.get("ticket", ""))
    except signing.BadSignature:
        return ""


def _signer(session: Session) -> signing.Signer:
    return signing.Signer(salt=f"entrance {session.code}")


def refusal(request: HttpRequest, session: Session, reason: newcomers.EntryRefusal) -> HttpResponse:
    study = store.frozen_study(session)
    context = {"title": public_title(study), "reason": reason, "service": service_name(study)}
    return render(request, "participant/refused.html", context, status=403)
