"""Deciding who someone at a session's entrance is: a new participant, a known one, or neither."""

from dataclasses import dataclass
from itertools import islice
from typing import Literal

from experiments.eventlog.session_state import Place, SessionState
from experiments.models import Participant, Recruit, Session
from experiments.participant.recruiting import Identity
from experiments.sessions import store
from experiments.sessions.participants import admit
from experiments.sessions.repeats import has_joined_before

MOST_PARTICIPANTS = 20_000
EntryRefusal = Literal["closed", "desk", "id", "repeat"]


@dataclass(frozen=True)
class Newcomer:
    identity: Identity
    desk: str | None
    desk_number: int
    last_in_browser: Participant | None
    """Whoever joined this session from the same browser before."""


def recognise(session: Session, newcomer: Newcomer) -> Participant | None:
    """Return the known participant with the newcomer's Prolific submission or browser, if any."""
    (identifier, submission), last = newcomer.identity, newcomer.last_in_browser
    if not identifier:
        # Once someone has finished, the next person at the computer is somebody else.
        return last if last and not _has_finished(store.current(session), last) else None
    same_id = session.participants.filter(recruit__identifier__iexact=identifier)
    resumed = same_id.filter(recruit__submission=submission).first() if submission else None
    return resumed or (same_id.filter(pk=last.pk).first() if last else None)


def refusal_of(session: Session, state: SessionState, newcomer: Newcomer) -> EntryRefusal | None:
    """Return the reason why the newcomer cannot join, or None."""
    if holder := _holder(session, state, newcomer):
        return None if holder.may_return else "desk" if newcomer.desk else "id"
    rules, identifier = store.frozen_study(session).file.recruiting, newcomer.identity.identifier
    if identifier and rules.repeats == "refuse" and has_joined_before(session, identifier):
        return "repeat"
    return "closed" if len(state.people) >= MOST_PARTICIPANTS else None


def let_in(session: Session, newcomer: Newcomer, token: str) -> Participant | EntryRefusal:
    """Make a participant with this token, unless a form that was sent twice has made one."""
    study, (identifier, submission) = store.frozen_study(session), newcomer.identity
    with store.writing(session) as writer:
        if again := session.participants.filter(token=token).first():
            return again
        if refusal := refusal_of(session, writer.state, newcomer):
            return refusal
        if holder := _holder(session, writer.state, newcomer):
            holder.may_return = False
            holder.save(update_fields=["may_return"])
            return holder
        place = Place(0, 0)
        if newcomer.desk:
            # Someone who has finished at this desk gives it up. The log still says where they sat.
            session.participants.filter(desk=newcomer.desk).update(desk=None, team=0, member=0)
            if study.file.lobby.seat_by_desk:
                place = next(islice(writer.state.places(), newcomer.desk_number, None), place)
        participant = Participant.objects.create(
            session=session,
            token=token,
            desk=newcomer.desk,
            team=place.team,
            member=place.member,
            follows=newcomer.last_in_browser.number if newcomer.last_in_browser else None,
        )
        if identifier:
            Recruit.objects.create(
                session=session,
                participant=participant,
                identifier=identifier,
                submission=submission,
            )
        admit(writer, study, participant)
        return participant


def _holder(session: Session, state: SessionState, newcomer: Newcomer) -> Participant | None:
    """Return the participant who already has the newcomer's desk or recruiting id.

    Neither of these is a secret, so knowing one does not give access to that participant's link.
    """
    desk, identifier = newcomer.desk, newcomer.identity.identifier
    at_desk = session.participants.filter(desk=desk).first() if desk else None
    if at_desk and not _has_finished(state, at_desk):
        return at_desk
    same_id = session.participants.filter(recruit__identifier__iexact=identifier)
    return same_id.first() if identifier else None


def _has_finished(state: SessionState, participant: Participant) -> bool:
    person = state.people.get(participant.number or 0)
    return bool(person and person.finished)
