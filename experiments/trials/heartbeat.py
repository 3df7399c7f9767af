"""Each web process's heartbeat, which reveals outages, dead servers and clock changes.

All processes write the time several times a second. If the time jumps from one heartbeat to the
next, in either direction, then no server ran, the computer slept, or its clock was changed. The
first process to notice moves every running clock by as much, so that nobody gains or loses time.
"""

import asyncio
from collections.abc import Callable, Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F
from django.dispatch import Signal

from experiments.models import Server
from experiments.trials import store
from experiments.trials.database import Database

INTERVAL = timedelta(seconds=0.4)
JUMP = timedelta(seconds=1.5)
"""If no server writes a heartbeat for longer than this, all deadlines move by the gap."""
DEAD_AFTER = timedelta(seconds=5)
"""After this much silence from one server, its connections count as lost."""
time_jumped = Signal()
"""It is sent with `since` and `now`, inside the transaction that accounts for a jump."""


class Heartbeat:
    """Writes this process's heartbeat, and tells the time once any jump has been accounted for."""

    def __init__(self, name: str, database: Database, read_clock: Callable[[], datetime]) -> None:
        self._name, self._database, self._read_clock = name, database, read_clock
        self._written_at: datetime | None = None
        self._writing: asyncio.Task[datetime] | None = None
        self.dead_servers: list[str] = []

    async def now(self, max_age: timedelta = JUMP) -> datetime:
        """Return the time. First write a heartbeat, unless the last one is newer than `max_age`."""
        now = self._read_clock()
        if self._written_at and abs(now - self._written_at) < max_age:
            return now
        if self._writing is None or self._writing.done():
            self._writing = asyncio.create_task(self._database.run(self._write))
        return await asyncio.shield(self._writing)

    def _write(self) -> datetime:
        with transaction.atomic():
            # The lock makes one server alone account for a jump, however many notice it at once.
            list(Server.objects.select_for_update().order_by("name"))
            now = self._read_clock()
            self.dead_servers = beat(self._name, now)
        self._written_at = now
        return now


@transaction.atomic
def beat(name: str, now: datetime) -> list[str]:
    """Record that the server `name` is running, and return the names of the dead servers."""
    latest = max(Server.objects.values_list("seen_at", flat=True), default=now)
    if abs(now - latest) > JUMP:
        time_jumped.send(None, since=latest, now=now)
        store.record_time_jump(latest, now)
        # The other servers may have been cut off by the same cause. Their silence starts anew.
        Server.objects.update(seen_at=F("seen_at") + (now - latest))
    Server.objects.update_or_create(name=name, defaults={"seen_at": now})
    return list(Server.objects.filter(seen_at__lt=now - DEAD_AFTER).values_list("name", flat=True))


def is_fresh(now: datetime) -> bool:
    """Whether any server has written a heartbeat recently. That also shows a working database."""
    return Server.objects.filter(seen_at__gte=now - DEAD_AFTER).exists()


def forget(names: Collection[str], now: datetime) -> None:
    Server.objects.filter(name__in=names, seen_at__lt=now - DEAD_AFTER).delete()
