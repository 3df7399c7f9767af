"""Tracking who has a page open.

Presence is a lease that must be renewed, so it expires by itself if a server is killed.
"""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db.models import F

from experiments.models import Participant, Session
from experiments.sessions.lobby import Connected
from experiments.studies.treatments import Treatment

LEASE = timedelta(seconds=8)
AROUND = timedelta(seconds=30)
"""How long a place is kept for someone who has closed the page."""
_LEAST_PATIENCE = timedelta(seconds=10)
"""A shorter absence may be no more than a page that is being loaded."""


def absence_timeout(treatment: Treatment) -> timedelta:
    """Return how long a person's page may be closed or silent before they count as absent."""
    return max(timedelta(seconds=treatment.file.game.grace), _LEAST_PATIENCE)


def mark_present(participants: Collection[int], now: datetime) -> None:
    Participant.objects.filter(pk__in=participants).update(present_until=now + LEASE)


def mark_absent(participants: Collection[int], now: datetime) -> None:
    Participant.objects.filter(pk__in=participants).update(present_until=now)


def last_seen(session: Session) -> dict[int, datetime]:
    """Return when each participant was last present. For those still here, it is in the future."""
    seen = session.participants.exclude(number=None).exclude(present_until=None)
    return {n: at for n, at in seen.values_list("number", "present_until") if n and at}


def who_is_connected(session: Session, now: datetime) -> Connected:
    seen = last_seen(session).items()
    return Connected({n for n, at in seen if at > now}, {n for n, at in seen if at > now - AROUND})


def shift_after_time_jump(since: datetime, now: datetime) -> None:
    """Correct presence after a jump in time, so that an outage does not count as an absence."""
    if now < since:  # The clock was set back, so that recent visits would lie in the future.
        recent = Participant.objects.filter(present_until__gt=now - AROUND)
        recent.update(present_until=F("present_until") + (now - since))
    else:
        Participant.objects.filter(present_until__gte=since - LEASE).update(present_until=now)
