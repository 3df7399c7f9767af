"""Each web process's sign of life, from which the others learn of outages and deaths."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F

from experiments.live import store
from experiments.models import Server
from experiments.sessions import gathering

OUTAGE = timedelta(seconds=1.5)
"""Silence from all servers for longer than this is given back to the participants."""
DEATH = timedelta(seconds=5)
"""After this much silence from one server, its connections count as lost."""


@transaction.atomic
def beat(name: str, now: datetime) -> list[str]:
    """Record that the server `name` runs. Returns the servers that have died."""
    # The lock makes one server alone account for an outage, however many come back at once.
    seen = [server.seen_at for server in Server.objects.select_for_update().order_by("name")]
    if seen and now - max(seen) > OUTAGE:
        gathering.give_back(max(seen), now)
        store.give_back(max(seen), now)
        # The others may have been cut off by the same cause. Their silence starts anew.
        Server.objects.update(seen_at=F("seen_at") + (now - max(seen)))
    Server.objects.update_or_create(name=name, defaults={"seen_at": now})
    return list(Server.objects.filter(seen_at__lt=now - DEATH).values_list("name", flat=True))


def is_fresh(now: datetime) -> bool:
    """Whether a server is keeping time, which takes a database that can be written to."""
    return Server.objects.filter(seen_at__gte=now - DEATH).exists()


def bury(names: Collection[str], now: datetime) -> None:
    Server.objects.filter(name__in=names, seen_at__lt=now - DEATH).delete()
