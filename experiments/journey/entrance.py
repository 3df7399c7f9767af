"""Joining a session by its link or through a room. Until someone agrees, nothing is stored."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import islice

from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation

from experiments.journey import recruiting
from experiments.journey.consent import consent_page, has_agreed
from experiments.journey.pages import participant_page
from experiments.journey.wording import public_title
from experiments.models import Participant, Recruit, Room, Session
from experiments.models.tokens import new_token
from experiments.sessions import store
from experiments.sessions.participants import admit
from experiments.sessions.state import Place

MOST_PARTICIPANTS = 20_000
_REMEMBERED = timedelta(days=7)
_SIGNER = signing.Signer(salt="entrance")


@dataclass(frozen=True)
class _Newcomer:
    identity: recruiting.Identity
    desk: str | None
    desk_number: int

    @property
    def known_by(self) -> str:
        return "desk" if self.desk else "id"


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
    with translation.override(language or translation.get_language_from_request(request)):
        return render(request, "participant/room.html", {"room": found, "desk": label})


def _enter(
    request: HttpRequest, session: Session, desk: str | None = None, desk_number: int = 0
) -> HttpResponse:
    study = store.frozen_study(session)
    rules, posted = study.file.recruiting, request.method == "POST"
    identity = recruiting.identity(rules, {**request.GET.dict(), **request.POST.dict()})
    newcomer, cookie = (
        _Newcomer(identity, desk, desk_number),
        f"bidboard-{session.code}-{desk_number}",
    )
    with translation.override(study.file.language):
        if known := _recognised(session, newcomer, request.COOKIES.get(cookie, "")):
            return redirect("play", known.token)
        if store.current(session).ended or study.file.lobby.grouping == "links":
            return refusal(request, session, "closed")
        # A form may be one that was sent twice, which `_admit` knows by its ticket.
        if not posted and (holder := _holder(session, newcomer)) and not holder.may_return:
            return refusal(request, session, newcomer.known_by)
        unnamed = rules.service != "none" and not identity.identifier and not desk
        if not (posted and has_agreed(request)) or unnamed:
            extras = {"ticket": _SIGNER.sign(new_token()), "ask_id": unnamed, "desk": desk}
            return consent_page(request, study, extras | {"lacks_id": posted and unnamed})
        entered = _admit(session, newcomer, _ticket(request))
        if isinstance(entered, str):
            return refusal(request, session, entered)
    response = redirect("play", entered.token)
    path = request.path if desk else "/"
    response.set_cookie(
        cookie,
        entered.token,
        _REMEMBERED,
        path=path,
        secure=request.is_secure(),
        httponly=True,
        samesite="Lax",
    )
    return response


def _recognised(session: Session, newcomer: _Newcomer, token: str) -> Participant | None:
    """Someone who has joined before: in this browser, or with the same Prolific submission."""
    (identifier, submission), known = (
        newcomer.identity,
        session.participants.filter(desk=newcomer.desk),
    )
    if identifier:
        known = known.filter(recruit__identifier=identifier)
    again = (
        known.filter(recruit__submission=submission).first() if identifier and submission else None
    )
    return again or (known.filter(token=token).first() if token.isalnum() else None)


def _ticket(request: HttpRequest) -> str:
    """The token that came with the form, so that one sent twice makes one participant."""
    try:
        return _SIGNER.unsign(request.POST.get("ticket", ""))
    except signing.BadSignature:
        return new_token()


def _admit(session: Session, newcomer: _Newcomer, token: str) -> Participant | str:
    """The participant, or the reason for refusing them."""
    study, (identifier, submission) = store.frozen_study(session), newcomer.identity
    with store.writing(session) as scribe:
        if again := Participant.objects.filter(token=token).first():
            return again if again.session_id == session.pk else "closed"
        holder = _holder(session, newcomer)
        if holder and not holder.may_return:
            return newcomer.known_by
        if holder:
            holder.may_return = False
            holder.save(update_fields=["may_return"])
            return holder
        if len(scribe.state.people) >= MOST_PARTICIPANTS:
            return "closed"
        place = Place(0, 0)
        if newcomer.desk and study.file.lobby.seat_by_desk:
            place = next(islice(scribe.state.places(), newcomer.desk_number, None), place)
        participant = Participant.objects.create(
            session=session, token=token, desk=newcomer.desk, team=place.team, member=place.member
        )
        if identifier:
            Recruit.objects.create(
                session=session,
                participant=participant,
                identifier=identifier,
                submission=submission,
            )
        admit(scribe, study, participant)
        return participant


def _holder(session: Session, newcomer: _Newcomer) -> Participant | None:
    """Whoever has the desk or the id already. Neither is a secret, so neither lets anyone in."""
    desk, identifier = newcomer.desk, newcomer.identity.identifier
    by_desk = session.participants.filter(desk=desk).first() if desk else None
    if by_desk or not identifier:
        return by_desk
    return session.participants.filter(recruit__identifier=identifier).first()


def refusal(request: HttpRequest, session: Session, reason: str) -> HttpResponse:
    context = {"title": public_title(store.frozen_study(session)), "reason": reason}
    return render(request, "participant/refused.html", context, status=403)
