"""Who has a page open. It is a lease, so a killed server's participants lapse by themselves."""

from collections.abc import Collection
from datetime import datetime, timedelta

from experiments.models import Participant, Session
from experiments.sessions.lobby import Company

LEASE = timedelta(seconds=8)
AROUND = timedelta(seconds=30)
"""How long a place is kept for someone who has closed the page."""


def came(participants: Collection[int], now: datetime) -> None:
    Participant.objects.filter(pk__in=participants).update(present_until=now + LEASE)


def went(participants: Collection[int], now: datetime) -> None:
    Participant.objects.filter(pk__in=participants).update(present_until=now)


def last_seen(session: Session) -> dict[int, datetime]:
    """For each participant who has been here. It lies ahead for those who still are."""
    seen = session.participants.exclude(number=None).exclude(present_until=None)
    return {n: at for n, at in seen.values_list("number", "present_until") if n and at}


def company(session: Session, now: datetime) -> Company:
    seen = last_seen(session).items()
    return Company({n for n, at in seen if at > now}, {n for n, at in seen if at > now - AROUND})


def excuse(since: datetime, now: datetime) -> None:
    """Those who were there when the servers went down have only just left."""
    Participant.objects.filter(present_until__gte=since - LEASE).update(present_until=now)
