"""Recruiting ids that have joined more than one session of a study."""

from django.db.models import QuerySet

from experiments.models import Recruit, Session


def has_joined_before(session: Session, identifier: str) -> bool:
    return _in_other_sessions(session).filter(identifier__iexact=identifier).exists()


def earlier_sessions(session: Session) -> dict[int, str]:
    """Map each participant who had joined an earlier session to that session's code."""
    own = Recruit.objects.filter(session=session).exclude(participant__number=None)
    joined = {
        identifier.lower(): (key, number)
        for key, identifier, number in own.values_list("pk", "identifier", "participant__number")
    }
    others = _in_other_sessions(session).values_list("pk", "identifier", "session__code")
    found = {}
    for key, identifier, code in others.order_by("pk") if joined else ():
        own_key, number = joined.get(identifier.lower(), (0, None))
        if number and key < own_key:
            found[number] = code
    return found


def _in_other_sessions(session: Session) -> QuerySet[Recruit]:
    """Return the recruits of the study's other sessions, which are those with the same title."""
    alike = Recruit.objects.filter(session__title=session.title, session__purpose="study")
    return alike.exclude(session=session)
